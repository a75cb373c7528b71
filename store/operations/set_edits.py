"""Checks a supervisor's set before it is published."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from mappings.markup import clean
from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.queries import QueryLimits, QueryTooLong, parse_query
from mappings.refusal import Refusal
from store.collections.collections import Collection
from store.collections.records import with_keys
from store.database import ReadTransaction, WriteTransaction, batched
from store.publications.curated_sets import CuratedSet, SavedQuery, can_decide, curated_sets_of, store_curated_set

MAX_KEYS = 10_000
_LONGEST = {"title": 100, "description": 2000}
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


class InvalidCuratedSet(Refusal):
    """`problems` is by attribute; those of the query are under `q` and `f.<path>`, as in a search's address."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(Message("form.not_saved", "It was not saved. Correct what is marked, and save it again."))
        self.problems = problems


def save_curated_set(
    writing: WriteTransaction,
    collection: Collection,
    selection: CuratedSet,
    *,
    is_new: bool,
    limits: QueryLimits = QueryLimits(),
) -> CuratedSet:
    if collection.is_restricted:
        raise Refusal(Message("set.restricted", "A restricted collection is not harvested, so it has no sets."))
    selection, stored = _tidied(selection), {each.name: each for each in curated_sets_of(writing, collection)}
    problems = dict(_faults_of_naming(selection, stored, is_new))
    if selection.query:
        problems.update(_faults_of_query(collection.profile, selection.query, limits))
    else:
        problems.update(_faults_of_keys(writing, collection, selection, stored.get(selection.name, CuratedSet())))
    if problems:
        raise InvalidCuratedSet(problems)
    saved = replace(selection, name=selection.name or _spare_name(writing, collection, stored))
    store_curated_set(writing, collection, saved)
    return saved


def _tidied(selection: CuratedSet) -> CuratedSet:
    keys = () if selection.query else tuple(dict.fromkeys(filter(None, map(str.strip, selection.keys))))
    title, description = " ".join(clean(selection.title).split()), clean(selection.description).strip()
    return CuratedSet(selection.name.strip(), title, description.replace("\r\n", "\n"), keys, selection.query)


def _spare_name(writing: WriteTransaction, collection: Collection, stored: Mapping[str, CuratedSet]) -> str:
    """Never that of a withdrawn set, whose harvesters would be sent another's records."""
    fact = f"set serial {collection.name}"
    name = next(each for each in map(str, count(int(writing.fact(fact) or 0) + 1)) if each not in stored)
    writing.set_fact(fact, name)
    return name


def _faults_of_naming(
    selection: CuratedSet, stored: Mapping[str, CuratedSet], is_new: bool
) -> Iterator[tuple[str, str]]:
    if selection.name and not _NAME.fullmatch(selection.name):
        yield (
            "name",
            Message(
                "set.bad_name", "Use up to 64 English letters, digits, hyphens and underscores, like best-bronzes."
            ),
        )
    if is_new and selection.name in stored:
        yield "name", Message("set.taken", "Another set has this. Choose another.")
    if not selection.title:
        yield "title", Message("form.no_name", "Give a name, with at least one character, letter or digit.")
    if any(each.title == selection.title and each.name != selection.name for each in stored.values()):
        yield "title", Message("set.taken", "Another set has this. Choose another.")
    for box, most in _LONGEST.items():
        if len(getattr(selection, box)) > most:
            yield box, Message("form.too_long", "Shorten it to %(most)s characters.", most=most)


def _faults_of_keys(
    reading: ReadTransaction, collection: Collection, selection: CuratedSet, earlier: CuratedSet
) -> Iterator[tuple[str, str]]:
    if not 0 < len(selection.keys) <= MAX_KEYS:
        yield (
            "keys",
            Message(
                "set.key_count", "Give from 1 to %(most)s records. For more, make the set from a search.", most=MAX_KEYS
            ),
        )
        return
    added = set(selection.keys) - set(earlier.keys)
    unknown = sorted(added - {key for some in batched(added) for key in with_keys(reading, collection, some)})
    if unknown:
        yield (
            "keys",
            Message("set.unknown_keys", "The collection has no record %(keys)s.", keys=", ".join(unknown[:5])[:200]),
        )


def _faults_of_query(profile: Profile, query: SavedQuery, limits: QueryLimits) -> Iterator[tuple[str, str]]:
    if not (query.text or query.by_field):
        yield "q", Message("set.empty_query", "Type something to search for.")
    for box, text in {"q": query.text, **{f"f.{path}": text for path, text in query.by_field.items()}}.items():
        try:
            if parse_query(text, limits, fields={}).is_void:
                yield box, Message("set.empty_query", "Type something to search for.")
        except QueryTooLong:
            yield box, Message("set.long_query", "This is too long for a search. Use fewer words.")
    for path in query.by_field:
        if not ((field := profile.root.below(path)) and can_decide(field)):
            yield (
                f"f.{path}",
                Message(
                    "set.private_field", "This field is not public, and the set would give it away. Leave it empty."
                ),
            )
