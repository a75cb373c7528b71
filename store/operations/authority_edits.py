"""Checks and saves authority entries. A set whose query names one follows the change, as the union index does."""

from collections.abc import Iterable
from dataclasses import replace

from mappings.markup import clean, web_link
from mappings.messages import Message
from store.authorities.entries import (
    Authority,
    AuthorityKind,
    erase_authority,
    find_authorities_by_name_key,
    get_authority,
    name_key,
    store_authority,
)
from store.authorities.models import CONCEPT_KINDS
from store.database import ReadTransaction, WriteTransaction
from store.operations.invalid_fields import InvalidFields
from store.publications.curated_sets import refilling_curated_sets
from store.vocabularies.entry_terms import staff_concept_id
from store.vocabularies.relinkings import Scope, queue_relinking
from store.vocabularies.revision import Part, note_revision

MAX_NAME_LENGTH = 100
MAX_VARIANTS = 30
MAX_LINKS = 20
MAX_BROADER = 10
MAX_TEXT_LENGTH = 2000
MAX_DEGREES = {"latitude": 90, "longitude": 180}

_SERIAL_FACT = "authority_serial"


def save_authority(writing: WriteTransaction, entry: Authority) -> Authority:
    entry = _tidy(entry)
    old = entry
    if entry.id:
        # Refuses an entry that has been removed meanwhile.
        old = get_authority(writing, entry.id)

    problems = _find_name_problems(writing, entry)
    problems |= _find_detail_problems(entry)
    problems |= _find_concept_problems(entry)
    problems |= _find_coordinate_problems(entry)
    if problems:
        raise InvalidFields(problems)

    links = [web_link(link) for link in entry.links]
    entry = replace(entry, links=tuple(link for link in links if link))
    if not entry.id:
        entry = replace(entry, id=_next_id(writing))
    with refilling_curated_sets(writing, old.name_keys | entry.name_keys):
        store_authority(writing, entry)
    _note_change(writing, entry, old)
    return entry


def remove_authority(writing: WriteTransaction, id: int) -> None:
    entry = get_authority(writing, id)
    with refilling_curated_sets(writing, entry.name_keys):
        erase_authority(writing, entry.id)
    _note_change(writing, entry, entry)


def _note_change(writing: WriteTransaction, entry: Authority, old: Authority) -> None:
    note_revision(writing, Part.STAFF_ENTRIES)
    names = tuple(dict.fromkeys(old.names + entry.names))
    queue_relinking(writing, Scope(labels=names, concept_ids=(staff_concept_id(entry.id),)))


def _next_id(writing: WriteTransaction) -> int:
    """An id is in a public address, so that of a removed entry is never given again."""
    id = int(writing.fact(_SERIAL_FACT) or 0) + 1
    writing.set_fact(_SERIAL_FACT, str(id))
    return id


def _tidy(entry: Authority) -> Authority:
    name = clean(entry.name).strip()
    return replace(
        entry,
        name=name,
        variants=tuple(variant for variant in _distinct_lines(entry.variants) if variant != name),
        links=_distinct_lines(entry.links),
        note=clean(entry.note).strip(),
    )


def _distinct_lines(texts: Iterable[str]) -> tuple[str, ...]:
    lines = [clean(text).strip() for text in texts]
    return tuple(dict.fromkeys(line for line in lines if line))


def _find_name_problems(reading: ReadTransaction, entry: Authority) -> dict[str, Message]:
    problems = {}
    if problem := _find_spelling_problem(entry.name):
        problems["name"] = problem
    elif _is_name_taken(reading, entry):
        problems["name"] = Message(
            "authority.name_taken",
            "This file has that name already. Edit that entry, or add years or a place to this name.",
        )

    for variant in entry.variants:
        if problem := _find_spelling_problem(variant):
            problems["variants"] = problem
    if len(entry.variants) > MAX_VARIANTS:
        problems["variants"] = Message("form.too_many", "Give at most %(most)s.", most=MAX_VARIANTS)
    return problems


def _find_spelling_problem(name: str) -> Message | None:
    if len(name) > MAX_NAME_LENGTH:
        return Message("form.too_long", "Shorten it to %(most)s characters.", most=MAX_NAME_LENGTH)
    if not name_key(name):
        return Message("form.no_name", "Give a name, with at least one character, letter or digit.")
    return None


def _is_name_taken(reading: ReadTransaction, entry: Authority) -> bool:
    key = name_key(entry.name)
    namesakes = find_authorities_by_name_key(reading, [key]).get(key, [])
    return any(other.id != entry.id and other.kind == entry.kind and other.name == entry.name for other in namesakes)


def _find_detail_problems(entry: Authority) -> dict[str, Message]:
    problems = {}
    for link in entry.links:
        if not web_link(link) or len(link) > MAX_TEXT_LENGTH:
            problems["links"] = Message(
                "authority.bad_link",
                "“%(link)s” is not a web address. Start it with https:// or http://.",
                link=link[:60],
            )
    if len(entry.links) > MAX_LINKS:
        problems["links"] = Message("form.too_many", "Give at most %(most)s.", most=MAX_LINKS)
    if len(entry.note) > MAX_TEXT_LENGTH:
        problems["note"] = Message("form.too_long", "Shorten it to %(most)s characters.", most=MAX_TEXT_LENGTH)
    return problems


def _find_concept_problems(entry: Authority) -> dict[str, Message]:
    problems = {}
    if entry.concept_kind and entry.concept_kind not in CONCEPT_KINDS[entry.kind]:
        problems["concept_kind"] = Message(
            "authority.wrong_kind", "This authority file has no such kind. Choose another kind, or another file."
        )
    if len(entry.broader) > MAX_BROADER:
        problems["broader"] = Message("form.too_many", "Give at most %(most)s.", most=MAX_BROADER)
    return problems


def _find_coordinate_problems(entry: Authority) -> dict[str, Message]:
    """A place has both coordinates or neither, and any other entry has neither."""
    if entry.latitude is None and entry.longitude is None:
        return {}
    problems = {}
    for attribute, limit in MAX_DEGREES.items():
        degrees = getattr(entry, attribute)
        if entry.kind is not AuthorityKind.PLACES:
            if degrees is not None:
                problems[attribute] = Message(
                    "authority.not_a_place", "Only a place has coordinates. Leave this empty."
                )
        # NaN is in no range, so it is refused here too.
        elif degrees is None or not -limit <= degrees <= limit:
            problems[attribute] = Message(
                "authority.bad_degrees", "Write degrees as a number from -%(most)s to %(most)s, like 28.07.", most=limit
            )
    return problems
