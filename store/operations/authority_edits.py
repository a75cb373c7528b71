"""Checks and saves authority entries. A set whose query names one follows the change."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from mappings.markup import clean, web_link
from mappings.messages import Message
from mappings.refusal import Refusal
from store.authorities.entries import (
    Authority,
    AuthorityKind,
    erase_authority,
    get_authority,
    name_key,
    store_authority,
    with_keys,
)
from store.database import ReadTransaction, WriteTransaction
from store.publications.curated_sets import following_names

MAX_VARIANTS, LONGEST_NAME = 30, 100
MAX_LINKS, LONGEST_TEXT = 20, 2000
_FURTHEST = {"latitude": 90, "longitude": 180}
_SERIAL = "authority_serial"


class InvalidEntry(Refusal):
    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(Message("form.not_saved", "It was not saved. Correct what is marked, and save it again."))
        self.problems = problems


def save_authority(writing: WriteTransaction, entry: Authority) -> Authority:
    entry = _tidied(entry)
    if entry.id:
        get_authority(writing, entry.id)
    if problems := dict([*_faults_of_names(writing, entry), *_faults_of_details(entry), *_faults_of_place(entry)]):
        raise InvalidEntry(problems)
    saved = replace(entry, id=entry.id or _next_id(writing), links=tuple(filter(None, map(web_link, entry.links))))
    with following_names(writing):
        store_authority(writing, saved)
    return saved


def remove_authority(writing: WriteTransaction, id: int) -> None:
    with following_names(writing):
        erase_authority(writing, get_authority(writing, id).id)


def _next_id(writing: WriteTransaction) -> int:
    """An id is in a public address, so that of a removed entry is never given again."""
    id = int(writing.fact(_SERIAL) or 0) + 1
    writing.set_fact(_SERIAL, str(id))
    return id


def _tidied(entry: Authority) -> Authority:
    name = clean(entry.name).strip()
    variants = tuple(each for each in _lines(entry.variants) if each != name)
    return replace(entry, name=name, variants=variants, links=_lines(entry.links), note=clean(entry.note).strip())


def _lines(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(line for each in texts if (line := clean(each).strip())))


def _faults_of_names(reading: ReadTransaction, entry: Authority) -> Iterator[tuple[str, str]]:
    for box, name in (("name", entry.name), *(("variants", each) for each in entry.variants)):
        if len(name) > LONGEST_NAME:
            yield box, Message("form.too_long", "Shorten it to %(most)s characters.", most=LONGEST_NAME)
        elif not name_key(name):
            yield box, Message("form.no_name", "Give a name, with at least one character, letter or digit.")
    if len(entry.variants) > MAX_VARIANTS:
        yield "variants", Message("form.too_many", "Give at most %(most)s.", most=MAX_VARIANTS)
    namesakes = with_keys(reading, [key := name_key(entry.name[:LONGEST_NAME])]).get(key, ())
    if any((each.kind, each.name) == (entry.kind, entry.name) and each.id != entry.id for each in namesakes):
        yield (
            "name",
            Message(
                "authority.name_taken",
                "This file has that name already. Edit that entry, or add years or a place to this name.",
            ),
        )


def _faults_of_details(entry: Authority) -> Iterator[tuple[str, str]]:
    for link in entry.links:
        if not web_link(link) or len(link) > LONGEST_TEXT:
            yield (
                "links",
                Message(
                    "authority.bad_link",
                    "“%(link)s” is not a web address. Start it with https:// or http://.",
                    link=link[:60],
                ),
            )
    if len(entry.links) > MAX_LINKS:
        yield "links", Message("form.too_many", "Give at most %(most)s.", most=MAX_LINKS)
    if len(entry.note) > LONGEST_TEXT:
        yield "note", Message("form.too_long", "Shorten it to %(most)s characters.", most=LONGEST_TEXT)


def _faults_of_place(entry: Authority) -> Iterator[tuple[str, str]]:
    if entry.latitude is None and entry.longitude is None:
        return
    for box, most in _FURTHEST.items():
        degrees = getattr(entry, box)
        if entry.kind is not AuthorityKind.PLACES and degrees is not None:
            yield box, Message("authority.not_a_place", "Only a place has coordinates. Leave this empty.")
        elif entry.kind is AuthorityKind.PLACES and (degrees is None or not abs(degrees) <= most):
            yield (
                box,
                Message(
                    "authority.bad_degrees",
                    "Write degrees as a number from -%(most)s to %(most)s, like 28.07.",
                    most=most,
                ),
            )
