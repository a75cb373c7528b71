"""A collection's search by field, as its profile lays it out, for the public and for staff."""

from collections.abc import Sequence
from dataclasses import dataclass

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
_LONGEST_MENU = 150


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
    is_current: bool


def requested_catalogue_search(profile: Profile, flags: Flags) -> CollectionSearch:
    """A field that this audience may not search by is ignored, just as one that does not exist."""
    size = whole_number("size", 20, 1, max(PAGE_SIZES))
    typed = {field: _typed(field) for field in profile.leaves if "advanced" in flags(field)}
    by_field = {field: text for field, text in typed.items() if text}
    return CollectionSearch(clean(request.args.get("q", "")).strip(), by_field, {}, (requested_page() - 1) * size, size)


def _typed(field: Field) -> str:
    return clean(request.args.get(_FIELD + field.path, "")).strip()


def search_tabs(profile: Profile, flags: Flags) -> list[Tab]:
    searchable = [field for field in profile.leaves if "advanced" in flags(field)]
    listed = [
        (tab.id, tab.label(language()), [field for field in fields if field in searchable])
        for tab, fields in profile.search_tabs
    ]
    rest = [field for field in searchable if not any(field in fields for _, _, fields in listed)]
    groups = [each for each in (*listed, ("other", gettext("Other fields"), rest)) if each[2]]
    current = next((id for id, _, _ in groups if id == request.args.get("tab")), groups[0][0] if groups else "")
    return [Tab(id, label, [_box(profile, each) for each in fields], id == current) for id, label, fields in groups]


def _box(profile: Profile, field: Field) -> SearchBox:
    choices = profile.code_lists[field].searchable() if field in profile.code_lists else []
    is_menu = (
        bool(choices) and not field.spec.open and len(choices) <= _LONGEST_MENU and _typed(field) in ("", *choices)
    )
    return SearchBox(_FIELD + field.path, short_label(field), _typed(field), choices, is_menu)


def short_label(field: Field) -> str:
    return " · ".join(dict.fromkeys(each.spec.label(language()) for each in field.lineage))


def brief_fields(profile: Profile, flags: Flags) -> list[Field]:
    """The groups and fields that head the brief list's columns."""
    return [top for top in profile.root.children.values() if any("brief" in flags(each) for each in top.leaves())]
