"""Checks a supervisor's set before it is published."""

import re
from collections.abc import Mapping
from dataclasses import replace

from mappings.markup import clean
from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.queries import QueryLimits, QueryTooLong, parse_query
from mappings.refusal import Refusal
from store.collections.collections import Collection
from store.collections.records import find_records_by_key
from store.database import ReadTransaction, WriteTransaction, batched
from store.operations.invalid_fields import InvalidFields
from store.publications.curated_sets import (
    CuratedSet,
    SavedQuery,
    is_queryable_field,
    list_curated_sets,
    store_curated_set,
)

MAX_KEYS = 10_000
MAX_TITLE_LENGTH = 100
MAX_DESCRIPTION_LENGTH = 2000

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")

_TAKEN = Message("set.taken", "Another set has this. Choose another.")
_EMPTY_QUERY = Message("set.empty_query", "Type something to search for.")


def save_curated_set(
    writing: WriteTransaction,
    collection: Collection,
    curated_set: CuratedSet,
    *,
    is_new: bool,
    limits: QueryLimits = QueryLimits(),
) -> CuratedSet:
    """In `InvalidFields`, the problems of the query are under `q` and `f.<path>`, as in a search's address."""
    if collection.is_restricted:
        raise Refusal(Message("set.restricted", "A restricted collection is not harvested, so it has no sets."))
    curated_set = _tidy(curated_set)
    stored_sets = {stored.name: stored for stored in list_curated_sets(writing, collection)}

    problems = _find_description_problems(curated_set, stored_sets, is_new)
    if curated_set.query:
        problems |= _find_query_problems(collection.profile, curated_set.query, limits)
    else:
        previous = stored_sets.get(curated_set.name, CuratedSet())
        problems |= _find_key_problems(writing, collection, curated_set.keys, previous.keys)
    if problems:
        raise InvalidFields(problems)

    if not curated_set.name:
        curated_set = replace(curated_set, name=_next_name(writing, collection, stored_sets))
    store_curated_set(writing, collection, curated_set)
    return curated_set


def _tidy(curated_set: CuratedSet) -> CuratedSet:
    keys = []
    if not curated_set.query:
        keys = [key.strip() for key in curated_set.keys if key.strip()]
    return CuratedSet(
        name=curated_set.name.strip(),
        title=" ".join(clean(curated_set.title).split()),
        description=clean(curated_set.description).strip().replace("\r\n", "\n"),
        keys=tuple(dict.fromkeys(keys)),
        query=curated_set.query,
    )


def _next_name(writing: WriteTransaction, collection: Collection, stored_sets: Mapping[str, CuratedSet]) -> str:
    """A serial number. That of a withdrawn set is not used again: its harvesters would get another set's records."""
    fact = f"set serial {collection.name}"
    serial = int(writing.fact(fact) or 0) + 1
    while str(serial) in stored_sets:
        serial += 1
    writing.set_fact(fact, str(serial))
    return str(serial)


def _find_description_problems(
    curated_set: CuratedSet, stored_sets: Mapping[str, CuratedSet], is_new: bool
) -> dict[str, Message]:
    problems = {}
    if is_new and curated_set.name in stored_sets:
        problems["name"] = _TAKEN
    elif curated_set.name and not _NAME.fullmatch(curated_set.name):
        problems["name"] = Message(
            "set.bad_name", "Use up to 64 English letters, digits, hyphens and underscores, like best-bronzes."
        )

    other_titles = {other.title for other in stored_sets.values() if other.name != curated_set.name}
    if not curated_set.title:
        problems["title"] = Message("form.no_name", "Give a name, with at least one character, letter or digit.")
    elif len(curated_set.title) > MAX_TITLE_LENGTH:
        problems["title"] = Message("form.too_long", "Shorten it to %(most)s characters.", most=MAX_TITLE_LENGTH)
    elif curated_set.title in other_titles:
        problems["title"] = _TAKEN

    if len(curated_set.description) > MAX_DESCRIPTION_LENGTH:
        problems["description"] = Message(
            "form.too_long", "Shorten it to %(most)s characters.", most=MAX_DESCRIPTION_LENGTH
        )
    return problems


def _find_key_problems(
    reading: ReadTransaction, collection: Collection, keys: tuple[str, ...], previous_keys: tuple[str, ...]
) -> dict[str, Message]:
    if not 0 < len(keys) <= MAX_KEYS:
        message = Message(
            "set.key_count", "Give from 1 to %(most)s records. For more, make the set from a search.", most=MAX_KEYS
        )
        return {"keys": message}

    added_keys = set(keys) - set(previous_keys)
    known_keys: set[str] = set()
    for batch in batched(added_keys):
        known_keys.update(find_records_by_key(reading, collection, batch))
    unknown_keys = sorted(added_keys - known_keys)
    if unknown_keys:
        examples = ", ".join(unknown_keys[:5])[:200]
        return {"keys": Message("set.unknown_keys", "The collection has no record %(keys)s.", keys=examples)}
    return {}


def _find_query_problems(profile: Profile, query: SavedQuery, limits: QueryLimits) -> dict[str, Message]:
    problems = {}
    if not query.text and not query.by_field:
        problems["q"] = _EMPTY_QUERY
    elif problem := _find_text_problem(query.text, limits):
        problems["q"] = problem

    for path, text in query.by_field.items():
        field = profile.root.below(path)
        if not field or not is_queryable_field(field):
            problems[f"f.{path}"] = Message(
                "set.private_field", "This field is not public, and the set would give it away. Leave it empty."
            )
        elif problem := _find_text_problem(text, limits):
            problems[f"f.{path}"] = problem
    return problems


def _find_text_problem(text: str, limits: QueryLimits) -> Message | None:
    try:
        parsed = parse_query(text, limits, fields={})
    except QueryTooLong:
        return Message("set.long_query", "This is too long for a search. Use fewer words.")
    if parsed.is_void:
        return _EMPTY_QUERY
    return None
