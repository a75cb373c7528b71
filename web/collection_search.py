"""A collection's search by field, as its profile lays it out, for the public and for staff."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flask import request
from flask_babel import gettext

from mappings.markup import clean
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from store.index.collection_documents import Flags
from store.index.collection_queries import CollectionSearch
from web.languages import language
from web.pagination import requested_page
from web.search_arguments import whole_number

PAGE_SIZES = (10, 20, 50, 100)
_FIELD = "f."
_MAX_MENU_LENGTH = 150


@dataclass(frozen=True)
class SearchBox:
    name: str
    label: str
    value: str
    choices: Sequence[str]
    # Where any text may be typed, the choices are only offered.
    is_menu: bool


@dataclass(frozen=True)
class Tab:
    id: str
    label: str
    boxes: Sequence[SearchBox]
    is_current: bool = False


def requested_collection_search(profile: Profile, flags: Flags) -> CollectionSearch:
    """A field that this audience may not search by is ignored, just as one that does not exist."""
    size = whole_number("size", 20, 1, max(PAGE_SIZES))
    by_field = {field: _typed(field) for field in _searchable_fields(profile, flags) if _typed(field)}
    return CollectionSearch(
        text=clean(request.args.get("q", "")).strip(),
        by_field=by_field,
        offset=(requested_page() - 1) * size,
        limit=size,
    )


def _searchable_fields(profile: Profile, flags: Flags) -> list[Field]:
    return [field for field in profile.leaves if "advanced" in flags(field)]


def _typed(field: Field) -> str:
    return clean(request.args.get(_FIELD + field.path, "")).strip()


def search_tabs(profile: Profile, flags: Flags) -> list[Tab]:
    searchable = _searchable_fields(profile, flags)
    tabs = []
    in_a_tab: set[Field] = set()
    for spec, fields in profile.search_tabs:
        boxes = [_search_box(profile, field) for field in fields if field in searchable]
        tabs.append(Tab(spec.id, spec.label(language()), boxes))
        in_a_tab.update(fields)
    other_boxes = [_search_box(profile, field) for field in searchable if field not in in_a_tab]
    tabs.append(Tab("other", gettext("Other fields"), other_boxes))
    tabs = [tab for tab in tabs if tab.boxes]
    current = request.args.get("tab")
    if tabs and all(tab.id != current for tab in tabs):
        current = tabs[0].id
    return [replace(tab, is_current=tab.id == current) for tab in tabs]


def _search_box(profile: Profile, field: Field) -> SearchBox:
    typed = _typed(field)
    choices: Sequence[str] = []
    if field in profile.code_lists:
        choices = profile.code_lists[field].searchable()
    is_menu = 0 < len(choices) <= _MAX_MENU_LENGTH and not field.spec.open and typed in ("", *choices)
    return SearchBox(_FIELD + field.path, short_label(field), typed, choices, is_menu)


def short_label(field: Field) -> str:
    labels = [level.spec.label(language()) for level in field.lineage]
    return " · ".join(dict.fromkeys(labels))


def brief_fields(profile: Profile, flags: Flags) -> list[Field]:
    """The groups and fields that head the brief list's columns."""
    return [top for top in profile.root.children.values() if any("brief" in flags(leaf) for leaf in top.leaves())]
