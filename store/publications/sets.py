"""Sets that are not collections. Joining or leaving one changes a record's header, and so its datestamp."""

from collections.abc import Iterable, Mapping

from sqlalchemy import ColumnElement, exists, func, select

from store.collections.collections import mark_collections_changed
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import collections, publications, renderings, set_members, sets
from store.names import PARENT_SET


def define_set(
    writing: WriteTransaction, name: str, title: str, members: Iterable[int], description: bytes | None = None
) -> str:
    """Make the set hold these publications, and return its setSpec. Its tombstones stay in it."""
    spec = _spec_of(name)
    list_set(writing, name, title, description)
    wanted = set(members)
    present = _member_ids(writing, spec)
    live = _member_ids(writing, spec, publications.c.fields.is_not(None))
    _set_membership(writing, spec, wanted - present, is_member=True)
    _set_membership(writing, spec, live - wanted, is_member=False)
    return spec


def list_set(writing: WriteTransaction, name: str, title: str, description: bytes | None) -> None:
    """Have ListSets name it so. Its members stay as they are."""
    spec = _spec_of(name)
    old_title = writing.execute(sets.delete().where(sets.c.spec == spec).returning(sets.c.name)).scalar()
    if old_title is not None and old_title != title:
        _mark_collections_of_members(writing, spec)
    writing.insert(sets, [{"spec": spec, "name": title, "description": description}])


def unlist_set(writing: WriteTransaction, name: str) -> None:
    """Its members are still to be taken out."""
    _mark_collections_of_members(writing, _spec_of(name))
    writing.execute(sets.delete().where(sets.c.spec == _spec_of(name)))


def _mark_collections_of_members(writing: WriteTransaction, spec: str) -> None:
    members = select(publications.c.id).join(set_members).where(set_members.c.spec == spec)
    mark_collections_changed(writing, members.where(publications.c.collection_id == collections.c.id).exists())


def update_members(writing: WriteTransaction, name: str, belongs: Mapping[int, bool]) -> None:
    """Have each of these publications join or leave the set, where it must. The other members stay."""
    spec = _spec_of(name)
    present = _member_ids(writing, spec, set_members.c.publication_id.in_(list(belongs)))
    wanted = {publication_id for publication_id, is_member in belongs.items() if is_member}
    _set_membership(writing, spec, wanted - present, is_member=True)
    _set_membership(writing, spec, present - wanted, is_member=False)


def is_defined(reading: ReadTransaction, name: str) -> bool:
    return reading.scalar(select(sets.c.spec).filter_by(spec=_spec_of(name))) is not None


def is_member_of(name: str) -> ColumnElement[bool]:
    """A condition on `publications`."""
    return exists().where(set_members.c.spec == _spec_of(name), set_members.c.publication_id == publications.c.id)


def count_members(reading: ReadTransaction, spec: str) -> int:
    """Tombstones are not counted."""
    query = select(func.count()).select_from(set_members.join(publications))
    return reading.number(query.where(set_members.c.spec == spec, publications.c.title != ""))


def remove_set(writing: WriteTransaction, name: str) -> None:
    spec = _spec_of(name)
    _set_membership(writing, spec, _member_ids(writing, spec), is_member=False)
    writing.execute(sets.delete().where(sets.c.spec == spec))


def _spec_of(name: str) -> str:
    return f"{PARENT_SET}:{name}"


def _member_ids(reading: ReadTransaction, spec: str, *conditions: ColumnElement[bool]) -> set[int]:
    query = select(publications.c.id).join(set_members).where(set_members.c.spec == spec, *conditions)
    return set(reading.execute(query).scalars())


def _set_membership(writing: WriteTransaction, spec: str, publication_ids: set[int], *, is_member: bool) -> None:
    for ids in batched(sorted(publication_ids)):
        headers = []
        memberships = []
        for row in writing.execute(select(publications.c.id, publications.c.sets).where(publications.c.id.in_(ids))):
            # A header's sets: the collection, then the others in order.
            collection_spec, *old_specs = row.sets.split()
            specs = set(old_specs)
            if is_member:
                specs.add(spec)
            else:
                specs.discard(spec)
            headers.append({"id": row.id, "sets": " ".join([collection_spec, *sorted(specs)])})
            memberships.extend(_membership_rows(row.id, specs))
        writing.update(publications, headers)
        writing.execute(set_members.delete().where(set_members.c.publication_id.in_(ids)))
        writing.insert(set_members, memberships)
        _move_datestamps(writing, ids)


def _membership_rows(publication_id: int, specs: set[str]) -> list[dict[str, object]]:
    """A member of any of these sets is a member of their parent too."""
    if not specs:
        return []
    return [{"publication_id": publication_id, "spec": spec} for spec in [*sorted(specs), PARENT_SET]]


def _move_datestamps(writing: WriteTransaction, publication_ids: list[int]) -> None:
    update = renderings.update().where(renderings.c.publication_id.in_(publication_ids))
    writing.execute(update.values(change_id=writing.change_id))
    collection_ids = select(publications.c.collection_id).where(publications.c.id.in_(publication_ids))
    mark_collections_changed(writing, collections.c.id.in_(collection_ids))
