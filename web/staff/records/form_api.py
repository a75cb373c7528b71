"""What a form asks while it is being filled in: dependent menus, Western years, a key that is taken, and pickers."""

from collections.abc import Iterator, Mapping
from typing import Any

from flask_babel import gettext

from mappings.dates import read_years
from mappings.formats.description import Description
from mappings.profiles.date_fields import dated_fields
from mappings.queries import quoted
from mappings.records.completion import completed
from mappings.records.public_view import public_view
from mappings.schema.fields import Field
from mappings.schema.tree import Scope, Tree, pruned
from store.accounts.rights import Right
from store.authorities.entries import Authority, search_authorities
from store.collections.collections import Collection, all_collections
from store.collections.records import RecordState, records_numbered, with_keys, with_prefix
from store.index.collection_queries import CollectionSearch
from store.search.staff_feed import title_of
from web.access import actor
from web.context import home
from web.staff.records.controls import name_of, typed_tree
from web.template_filters import years

_MAX_PICKS = 15


def assistance(collection: Collection, form: Mapping[str, str]) -> dict[str, Any]:
    """`choices` and `years` are by control, in the order that the controls have on the page."""
    profile, typed = collection.profile, typed_tree(form, collection.profile)
    places = list(_places(profile.root, (typed,), ()))
    depending = {field: codes for field, codes in profile.code_lists.items() if codes.master}
    whole = completed(pruned(typed), profile)
    span = Description(public_view("", "", whole, profile)).years
    return {
        "choices": {
            name: depending[field].choices(_filled(scope)) for field, name, scope, _ in places if field in depending
        },
        "years": {name: _years(text) for field, name, _, text in places if field in dated_fields(profile)},
        "dated": years(span.first, span.last) if span else "",
        "key": _why_taken(collection, profile.key_of(whole)) if "revision" not in form else "",
    }


def _places(group: Field, scope: Scope, above: tuple[int, ...]) -> Iterator[tuple[Field, str, Scope, str]]:
    for field in group.children.values():
        for at, entry in enumerate(scope[-1].get(field.id, ())):
            if field.children:
                yield from _places(field, (*scope, entry), (*above, at))
            else:
                yield field, name_of(field, (*above, at)), scope, entry


def _filled(scope: Scope) -> tuple[Tree, ...]:
    return tuple(map(pruned, scope))


def _years(text: str) -> str:
    found = read_years(text) if text else None
    shown = years(found.first, found.last) if found else ""
    return "" if text.startswith(shown) else shown


def _why_taken(collection: Collection, key: str | None) -> str:
    with home().database.reading() as reading:
        found = with_keys(reading, collection, [key]).get(key) if key else None
    if found is None or found.state is RecordState.DELETED:
        return ""
    return gettext("%(key)s is taken, by %(title)s.", key=found.key, title=title_of(collection, found))


def picks(collection: Collection, field: Field, typed: str) -> list[dict[str, str]]:
    """Values for a link or authority field, each with a label."""
    if field.spec.type == "link":
        return _records(collection, field, typed) if typed.strip() else []
    if not field.spec.authority:
        return []
    with home().database.reading() as reading:
        _, entries = search_authorities(reading, field.spec.authority, typed, 0, _MAX_PICKS)
    named = {each.name: _label(each, typed.strip()) for each in entries}
    codes = collection.profile.code_lists[field].choices() if field in collection.profile.code_lists else []
    labels = named | {each: each for each in codes if each not in named}
    return [{"value": value, "label": label} for value, label in labels.items()]


def _label(entry: Authority, typed: str) -> str:
    """A browser hides an option unless it has the very characters that were typed."""
    names = " · ".join(entry.names)
    return names if typed.lower() in names.lower() else f"{typed} → {names}"


def _records(collection: Collection, field: Field, typed: str) -> list[dict[str, str]]:
    with home().database.reading() as reading:
        others = [
            each for each in all_collections(reading) if each.profile_name in field.spec.link.to and each != collection
        ]
    offered = []
    for each in (collection, *(other for other in others if actor().may(Right.VIEW, other.name))):
        found = home().staff_index.search(each, CollectionSearch(quoted(typed), limit=_MAX_PICKS))
        with home().database.reading() as reading:
            records = with_prefix(reading, each, typed, _MAX_PICKS) + records_numbered(reading, each, found.numbers)
        offered += [
            (record.key, title_of(each, record)) for record in records if record.state is not RecordState.DELETED
        ]
    # A browser hides an option unless it has the very characters that were typed.
    labels = {
        key: title if typed.lower() in f"{key} {title}".lower() else f"{typed} → {title}" for key, title in offered
    }
    return [{"value": key, "label": label} for key, label in labels.items()][:_MAX_PICKS]
