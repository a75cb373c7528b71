"""The entries of the authority files, found by any of their names."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import Row, func, select

from mappings import characters
from mappings.characters.tokeniser import GAP
from store.database import Database, ReadTransaction, WriteTransaction, batched
from store.database.tables import authorities, authority_names
from store.errors import NotFound

_RULES = "authority_name_rules"
_LARGEST_ID = 2**31 - 1


class AuthorityKind(StrEnum):
    PEOPLE = "people"
    PLACES = "places"
    PERIODS = "periods"
    TERMS = "terms"


@dataclass(frozen=True)
class Authority:
    kind: AuthorityKind
    name: str
    variants: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    note: str = ""
    latitude: float | None = None
    longitude: float | None = None
    id: int = 0

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.variants)

    @property
    def map_link(self) -> str | None:
        if self.latitude is None or self.longitude is None:
            return None
        north, east = f"{self.latitude:.5f}", f"{self.longitude:.5f}"
        return f"https://www.openstreetmap.org/?mlat={north}&mlon={east}#map=11/{north}/{east}"


def name_key(name: str) -> str:
    """What the spellings of one name share, however it is spaced or punctuated."""
    return " ".join(each for each in characters.tokens(name) if each != GAP)


def _authority(row: Row[Any]) -> Authority:
    details = {name: tuple(each) if isinstance(each, list) else each for name, each in json.loads(row.details).items()}
    return Authority(AuthorityKind(row.kind), row.name, id=row.id, **details)  # type: ignore[arg-type]


def get_authority(reading: ReadTransaction, id: int) -> Authority:
    row = reading.execute(select(authorities).filter_by(id=id)).first() if id <= _LARGEST_ID else None
    if row is None:
        raise NotFound(f"There is no authority entry {id}. It may have been removed.")
    return _authority(row)


def with_keys(reading: ReadTransaction, keys: Iterable[str]) -> dict[str, list[Authority]]:
    """For each `name_key`, the entries that have such a name."""
    found = defaultdict(list)
    named = select(authority_names.c.tokens, authorities).select_from(authority_names.join(authorities))
    for some in batched(set(keys)):
        for row in sorted(reading.execute(named.where(authority_names.c.tokens.in_(some))), key=lambda row: row.id):
            found[row.tokens].append(_authority(row))
    return dict(found)


def meant_by(reading: ReadTransaction, values: Iterable[tuple[str, str]]) -> dict[tuple[str, str], Authority]:
    """The entry for each kind and value. A name that several share means the one that prefers it, or else none."""
    keys = {each: name_key(each[1]) for each in values}
    candidates, meant = with_keys(reading, keys.values()), {}
    for (kind, value), key in keys.items():
        alike = [each for each in candidates.get(key, ()) if each.kind == kind]
        preferring = [each for each in alike if name_key(each.name) == key]
        spelt_so = [each for each in preferring if each.name == value]
        if len(best := spelt_so or preferring or alike) == 1:
            meant[kind, value] = best[0]
    return meant


def own_names(reading: ReadTransaction, entry: Authority) -> list[str]:
    """Those of its names that do not mean another entry too."""
    meant = meant_by(reading, [(entry.kind, each) for each in entry.names])
    return [name for (_, name), found in meant.items() if found.id == entry.id]


def search_authorities(
    reading: ReadTransaction, kind: str | None, text: str, offset: int, limit: int
) -> tuple[int, list[Authority]]:
    """How many entries have the text in a name, and a page of them, with those that have it as a whole name first."""
    query, names = select(authorities), select(authority_names.c.authority_id)
    if kind:
        query = query.where(authorities.c.kind == kind)
    if text.strip():
        key, tokens = name_key(text) or GAP, authority_names.c.tokens
        query = query.where(authorities.c.id.in_(names.where(tokens.contains(key, autoescape=True))))
        query = query.order_by(authorities.c.id.in_(names.where(tokens == key)).desc())
    page = reading.execute(query.order_by(authorities.c.name, authorities.c.id).offset(offset).limit(limit))
    return reading.number(select(func.count()).select_from(query.subquery())), list(map(_authority, page))


def store_authority(writing: WriteTransaction, entry: Authority) -> None:
    erase_authority(writing, entry.id)
    details = {name: getattr(entry, name) for name in ("variants", "links", "note", "latitude", "longitude")}
    row = {"id": entry.id, "kind": entry.kind.value, "name": entry.name}
    writing.insert(authorities, [row | {"details": json.dumps(details, ensure_ascii=False)}])
    _store_names(writing, entry)
    writing.set_fact(_RULES, writing.fact(_RULES) or characters.version())


def erase_authority(writing: WriteTransaction, id: int) -> None:
    writing.execute(authority_names.delete().filter_by(authority_id=id))
    writing.execute(authorities.delete().filter_by(id=id))


def follow_folding(database: Database) -> None:
    """Names are stored folded, so a release that folds characters differently must store them again."""
    with database.reading() as reading:
        rules = reading.fact(_RULES)
    if rules is None or rules == characters.version():
        return
    with database.writing() as writing:
        writing.execute(authority_names.delete())
        for row in writing.execute(select(authorities)).all():
            _store_names(writing, _authority(row))
        writing.set_fact(_RULES, characters.version())


def _store_names(writing: WriteTransaction, entry: Authority) -> None:
    keys = set(map(name_key, entry.names))
    writing.insert(authority_names, [{"tokens": each, "authority_id": entry.id} for each in keys])
