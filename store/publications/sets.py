"""Sets that are not collections. Joining or leaving one changes a record's header, and so its datestamp."""

from collections.abc import Iterable, Mapping

from sqlalchemy import func, select

from store.collections.collections import note_change
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import collections, publications, renderings, set_members, sets
from store.names import SETS


def define_set(
    writing: WriteTransaction, name: str, title: str, members: Iterable[int], description: bytes | None = None
) -> str:
    """Make the set hold these publications, and return its setSpec. Its tombstones stay in it."""
    spec = f"{SETS}:{name}"
    earlier = writing.execute(sets.delete().where(sets.c.spec == spec).returning(sets.c.name)).scalar()
    if earlier not in (None, title):
        owners = select(publications.c.collection_id).join(set_members).where(set_members.c.spec == spec)
        note_change(writing, collections.c.id.in_(owners))
    writing.insert(sets, [{"spec": spec, "name": title, "description": description}])
    wanted, present = set(members), _members(writing, spec)
    _move(writing, spec, wanted - set(present), joins=True)
    _move(writing, spec, {id for id, is_live in present.items() if is_live} - wanted, joins=False)
    return spec


def settle_members(writing: WriteTransaction, name: str, belongs: Mapping[int, bool]) -> None:
    """Have each of these publications join or leave the set, where it must. The other members stay."""
    spec = f"{SETS}:{name}"
    among = select(set_members.c.publication_id).filter_by(spec=spec)
    present = set(writing.execute(among.where(set_members.c.publication_id.in_(list(belongs)))).scalars())
    wanted = {id for id, does in belongs.items() if does}
    _move(writing, spec, wanted - present, joins=True)
    _move(writing, spec, present - wanted, joins=False)


def is_defined(reading: ReadTransaction, name: str) -> bool:
    return reading.scalar(select(sets.c.spec).filter_by(spec=f"{SETS}:{name}")) is not None


def count_members(reading: ReadTransaction, spec: str) -> int:
    """Tombstones are not counted."""
    members = select(func.count()).select_from(set_members.join(publications))
    return reading.number(members.where(set_members.c.spec == spec, publications.c.title != ""))


def remove_set(writing: WriteTransaction, name: str) -> None:
    spec = f"{SETS}:{name}"
    _move(writing, spec, set(_members(writing, spec)), joins=False)
    writing.execute(sets.delete().where(sets.c.spec == spec))


def _members(writing: WriteTransaction, spec: str) -> dict[int, bool]:
    query = select(publications.c.id, publications.c.fields.is_not(None)).join(set_members)
    return dict(writing.execute(query.where(set_members.c.spec == spec)).all())


def _move(writing: WriteTransaction, spec: str, ids: set[int], *, joins: bool) -> None:
    for some in batched(sorted(ids)):
        rows = writing.execute(select(publications.c.id, publications.c.sets).where(publications.c.id.in_(some)))
        headers = {id: _with_set(header.split(), spec, joins) for id, header in rows}
        writing.update(publications, [{"id": id, "sets": " ".join(specs)} for id, specs in headers.items()])
        writing.execute(set_members.delete().where(set_members.c.publication_id.in_(some)))
        memberships = [(id, each) for id, specs in headers.items() for each in (*specs[1:], SETS) if specs[1:]]
        writing.insert(set_members, [{"publication_id": id, "spec": each} for id, each in memberships])
        moved = renderings.update().where(renderings.c.publication_id.in_(some))
        writing.execute(moved.values(change_id=writing.change_id))
        owners = select(publications.c.collection_id).where(publications.c.id.in_(some))
        note_change(writing, collections.c.id.in_(owners))


def _with_set(specs: list[str], spec: str, joins: bool) -> list[str]:
    """A header's sets: the collection, then the others in order."""
    return [specs[0], *sorted({*specs[1:], spec} if joins else set(specs[1:]) - {spec})]
