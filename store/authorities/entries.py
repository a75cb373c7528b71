"""The entries that the staff make, found by any of their names. Loaded ones reach only the union catalogue."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from sqlalchemy import func, select

from mappings import characters
from mappings.characters.tokeniser import GAP
from mappings.messages import Message
from store.authorities.models import Authority as Authority
from store.authorities.models import AuthorityKind as AuthorityKind
from store.authorities.models import authority_from_row, row_from_authority
from store.authorities.models import name_key as name_key
from store.database import Database, ReadTransaction, WriteTransaction, batched
from store.database.tables import authorities, authority_names
from store.errors import NotFound

# The fact that says by which version of the character folding the names were stored.
_FOLDING_VERSION = "authority_name_rules"
# In place of the id of a loaded vocabulary.
STAFF = 0
_MAX_ID = 2**31 - 1
# Few enough that folding their names keeps no other writer waiting.
_ENTRIES_IN_A_TURN = 500


def get_authority(reading: ReadTransaction, id: int) -> Authority:
    # The id comes from an address, and may be more than the database can compare.
    if id <= _MAX_ID:
        row = reading.execute(select(authorities).filter_by(id=id, vocabulary_id=STAFF)).first()
        if row is not None:
            return authority_from_row(row)
    raise NotFound(
        Message("authority.not_found", "There is no authority entry %(id)s. It may have been removed.", id=id)
    )


def find_authorities_by_name_key(reading: ReadTransaction, keys: Iterable[str]) -> dict[str, list[Authority]]:
    """For each `name_key`, the entries that have such a name."""
    entries_by_key = defaultdict(list)
    query = select(authority_names.c.tokens, authorities).select_from(authority_names.join(authorities))
    for batch in batched(set(keys)):
        rows = reading.execute(query.where(authority_names.c.tokens.in_(batch)))
        for row in sorted(rows, key=lambda row: row.id):
            entries_by_key[row.tokens].append(authority_from_row(row))
    return dict(entries_by_key)


def resolve_names(reading: ReadTransaction, values: Iterable[tuple[str, str]]) -> dict[tuple[str, str], Authority]:
    """The entry for each kind and value. A name that several share means the one that prefers it, or else none."""
    keys = {(kind, value): name_key(value) for kind, value in values}
    entries_by_key = find_authorities_by_name_key(reading, keys.values())
    resolved = {}
    for (kind, value), key in keys.items():
        candidates = [entry for entry in entries_by_key.get(key, ()) if entry.kind == kind]
        best = _best_candidates(candidates, value, key)
        if len(best) == 1:
            resolved[kind, value] = best[0]
    return resolved


def _best_candidates(candidates: list[Authority], name: str, key: str) -> list[Authority]:
    """Those whose preferred name is spelt exactly so; else those whose preferred name it is; else all."""
    preferring = [entry for entry in candidates if name_key(entry.name) == key]
    exact = [entry for entry in preferring if entry.name == name]
    return exact or preferring or candidates


def unambiguous_names(reading: ReadTransaction, entry: Authority) -> list[str]:
    """Those of its names that do not mean another entry too."""
    preferred_key = name_key(entry.name)
    possible = []
    for name in entry.names:
        key = name_key(name)
        # A shared variant never means this entry, so the many that may share it need not be read.
        if key == preferred_key or not _is_shared(reading, entry, key):
            possible.append((entry.kind, name))
    resolved = resolve_names(reading, possible)
    return [name for (_, name), meant in resolved.items() if meant.id == entry.id]


def _is_shared(reading: ReadTransaction, entry: Authority, key: str) -> bool:
    """Whether another entry of its file has a name with that key."""
    # Not a join, which SQLite would start from all the entries of the kind.
    kind = select(authorities.c.kind).where(authorities.c.id == authority_names.c.authority_id).scalar_subquery()
    others = select(authority_names.c.authority_id).where(authority_names.c.authority_id != entry.id)
    namesakes = others.where(authority_names.c.tokens == key, kind == entry.kind.value)
    return reading.scalar(namesakes.limit(1)) is not None


def search_authorities(
    reading: ReadTransaction, kind: str | None, text: str, offset: int, limit: int
) -> tuple[int, list[Authority]]:
    """How many entries have the text in a name, and a page of them, with those that have it as a whole name first."""
    query = select(authorities).filter_by(vocabulary_id=STAFF)
    if kind:
        query = query.where(authorities.c.kind == kind)
    if text.strip():
        # Punctuation alone has an empty key, which every name would contain. No stored name has a GAP.
        key = name_key(text) or GAP
        ids = select(authority_names.c.authority_id)
        partial_matches = ids.where(authority_names.c.tokens.contains(key, autoescape=True))
        whole_matches = ids.where(authority_names.c.tokens == key)
        query = query.where(authorities.c.id.in_(partial_matches))
        query = query.order_by(authorities.c.id.in_(whole_matches).desc())
    total = reading.number(select(func.count()).select_from(query.subquery()))
    rows = reading.execute(query.order_by(authorities.c.name, authorities.c.id).offset(offset).limit(limit))
    return total, [authority_from_row(row) for row in rows]


def all_entries(reading: ReadTransaction, vocabulary_id: int) -> list[Authority]:
    rows = reading.execute(select(authorities).filter_by(vocabulary_id=vocabulary_id).order_by("id"))
    return [authority_from_row(row) for row in rows]


def store_authority(writing: WriteTransaction, entry: Authority) -> None:
    erase_authority(writing, entry.id)
    writing.insert(authorities, [row_from_authority(entry, STAFF)])
    _store_names(writing, [entry])
    # An older version stays on record until all the names have been folded again.
    if not writing.fact(_FOLDING_VERSION):
        writing.set_fact(_FOLDING_VERSION, characters.version())


def erase_authority(writing: WriteTransaction, id: int) -> None:
    writing.execute(authority_names.delete().filter_by(authority_id=id))
    writing.execute(authorities.delete().filter_by(id=id))


def refold_names_if_outdated(database: Database) -> None:
    """Names are stored folded, so a release that folds characters differently must store them again."""
    with database.reading() as reading:
        stored_version = reading.fact(_FOLDING_VERSION)
    if stored_version is None or stored_version == characters.version():
        return
    last_id = 0
    while True:
        with database.writing() as writing:
            following = select(authorities).filter_by(vocabulary_id=STAFF).where(authorities.c.id > last_id)
            following = following.order_by("id").limit(_ENTRIES_IN_A_TURN)
            entries = [authority_from_row(row) for row in writing.execute(following)]
            if not entries:
                # Noted last, so that a pass which was cut off is made again.
                writing.set_fact(_FOLDING_VERSION, characters.version())
                return
            ids = [entry.id for entry in entries]
            writing.execute(authority_names.delete().where(authority_names.c.authority_id.in_(ids)))
            _store_names(writing, entries)
        last_id = ids[-1]


def _store_names(writing: WriteTransaction, entries: Iterable[Authority]) -> None:
    rows: list[dict[str, Any]] = []
    for entry in entries:
        rows.extend({"tokens": key, "authority_id": entry.id} for key in entry.name_keys)
    writing.insert(authority_names, rows)
