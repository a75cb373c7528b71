"""What a form asks while it is being filled in: dependent menus, Western years, a key that is taken, and pickers."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from flask_babel import gettext

from mappings.dates import read_years
from mappings.formats.description import Description
from mappings.profiles.date_fields import find_date_fields
from mappings.profiles.profile import Profile
from mappings.queries import quote_phrase
from mappings.records.completion import complete_record
from mappings.records.public_view import public_view
from mappings.schema.fields import Field
from mappings.schema.tree import Place, Scope, Tree, prune_tree
from store.accounts.rights import Right
from store.authorities.entries import search_authorities
from store.collections.collections import Collection, all_collections
from store.collections.records import (
    Record,
    RecordState,
    find_records_by_id,
    find_records_by_key,
    find_records_by_key_prefix,
)
from store.index.collection_queries import CollectionSearch
from store.search.staff_feed import title_of
from web.access import actor
from web.context import home
from web.staff.records.controls import build_control_name, tree_from_form
from web.template_filters import years

_MAX_PICKS = 15


class _TypedValue(NamedTuple):
    field: Field
    control_name: str
    scope: Scope
    text: str


def build_hints(collection: Collection, form: Mapping[str, str]) -> dict[str, Any]:
    """`choices` and `years` are by control, in the order that the controls have on the page."""
    profile = collection.profile
    typed = tree_from_form(form, profile)
    choices = {}
    years_by_control = {}
    for value in _walk_values(profile.root, (typed,), above=()):
        codes = profile.code_lists.get(value.field)
        if codes and codes.master:
            filled_scope = tuple(prune_tree(node) for node in value.scope)
            choices[value.control_name] = codes.choices(filled_scope)
        if value.field in find_date_fields(profile):
            years_by_control[value.control_name] = _years_hint(value.text)

    tree = complete_record(prune_tree(typed), profile)
    key_warning = ""
    is_new_record = "revision" not in form
    if is_new_record:
        key_warning = _key_warning(collection, profile.key_of(tree))
    return {"choices": choices, "years": years_by_control, "dated": _record_years(tree, profile), "key": key_warning}


def _walk_values(group: Field, scope: Scope, above: Place) -> Iterator[_TypedValue]:
    for field in group.children.values():
        for repeat, entry in enumerate(scope[-1].get(field.id, ())):
            place = (*above, repeat)
            if field.children:
                yield from _walk_values(field, (*scope, entry), place)
            else:
                yield _TypedValue(field=field, control_name=build_control_name(field, place), scope=scope, text=entry)


def _years_hint(text: str) -> str:
    if not text:
        return ""
    span = read_years(text)
    if span is None:
        return ""
    hint = years(span.first, span.last)
    # A date that starts with its Western year needs no hint.
    if text.startswith(hint):
        return ""
    return hint


def _record_years(tree: Tree, profile: Profile) -> str:
    view = public_view(collection="", key="", record=tree, profile=profile)
    span = Description(view).years
    if span is None:
        return ""
    return years(span.first, span.last)


def _key_warning(collection: Collection, key: str | None) -> str:
    if not key:
        return ""
    with home().database.reading() as reading:
        record = find_records_by_key(reading, collection, [key]).get(key)
    if record is None or record.state is RecordState.DELETED:
        return ""
    return gettext("%(key)s is taken, by %(title)s.", key=record.key, title=title_of(collection, record))


def find_picks(collection: Collection, field: Field, typed: str) -> list[dict[str, str]]:
    """Values for a link or authority field, each with a label."""
    if field.type.is_record_link:
        labels = _record_labels(collection, field, typed)
    elif field.spec.authority:
        labels = _authority_labels(field.spec.authority, typed)
        if codes := collection.profile.code_lists.get(field):
            for code in codes.choices():
                labels.setdefault(code, code)
    else:
        labels = {}
    return [{"value": value, "label": label} for value, label in labels.items()]


def _authority_labels(authority: str, typed: str) -> dict[str, str]:
    with home().database.reading() as reading:
        _, entries = search_authorities(reading, authority, typed, 0, _MAX_PICKS)
    labels = {}
    for entry in entries:
        names = " · ".join(entry.names)
        labels[entry.name] = _option_label(names, typed.strip(), matched_against=names)
    return labels


def _record_labels(collection: Collection, field: Field, typed: str) -> dict[str, str]:
    if not typed.strip():
        return {}
    labels = {}
    for target in _link_targets(collection, field):
        for record in _search_records(target, typed):
            title = title_of(target, record)
            labels[record.key] = _option_label(title, typed, matched_against=f"{record.key} {title}")
    return dict(list(labels.items())[:_MAX_PICKS])


def _link_targets(collection: Collection, field: Field) -> list[Collection]:
    """The record's own collection, then those that the field links to and the user may view."""
    targets = [collection]
    with home().database.reading() as reading:
        collections = all_collections(reading)
    for other in collections:
        if other != collection and other.profile_name in field.spec.link.to and actor().may(Right.VIEW, other.name):
            targets.append(other)
    return targets


def _search_records(collection: Collection, typed: str) -> list[Record]:
    """Those whose key starts so, then those that the index finds."""
    results = home().staff_index.search(collection, CollectionSearch(quote_phrase(typed), limit=_MAX_PICKS))
    with home().database.reading() as reading:
        by_key = find_records_by_key_prefix(reading, collection, typed, _MAX_PICKS)
        by_text = find_records_by_id(reading, collection, results.numbers)
    return [record for record in by_key + by_text if record.state is not RecordState.DELETED]


def _option_label(label: str, typed: str, matched_against: str) -> str:
    """A browser hides an option unless it has the very characters that were typed."""
    if typed.lower() in matched_against.lower():
        return label
    return f"{typed} → {label}"
