"""The latest harvests of an own collection, which tell how much of it the union catalogue and its index have."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import func, select

from store.database import WriteTransaction
from store.database.tables import changes, union_records
from store.union.sources import OwnHarvest, Source, save_harvest_state

_MAX_HARVESTS_KEPT = 20
# Stands in where no harvest is remembered, so nothing is known to be current.
_NO_HARVEST = OwnHarvest(walk=0, change=0, ended_at_change=0)


def note_harvest_begun(writing: WriteTransaction, source: Source) -> Source:
    harvests = _own_harvests(source)
    begun = OwnHarvest(
        walk=source.state.walks + 1,
        change=writing.number(select(func.max(changes.c.id))),
    )
    is_retry = harvests[-1].ended_at_change is None and harvests[-1].change == begun.change
    if is_retry:
        return source
    kept = [*harvests, begun]
    if len(kept) > _MAX_HARVESTS_KEPT:
        # The latest baseline must outlast any number of harvests that fail.
        baseline = find_baseline(source)
        kept.remove(next(harvest for harvest in kept if harvest != baseline))
    return save_harvest_state(writing, source, replace(source.state, own_harvests=tuple(kept)))


def note_harvest_ended(writing: WriteTransaction, source: Source, collection_change: int) -> None:
    *earlier, begun = source.state.own_harvests
    ended = replace(begun, ended_at_change=writing.number(select(func.max(union_records.c.change_id))))
    state = replace(source.state, own_change=collection_change, own_harvests=(*earlier, ended))
    save_harvest_state(writing, source, state)


def find_baseline(source: Source, indexed_change: int | None = None) -> OwnHarvest:
    """The last complete harvest; with `indexed_change`, the last that an index which has got that far has whole."""
    for harvest in reversed(_own_harvests(source)):
        if harvest.ended_at_change is None:
            continue
        if indexed_change is None or harvest.ended_at_change <= indexed_change:
            return harvest
    return _NO_HARVEST


def was_harvested(source: Source, walk: int, change: int) -> bool:
    """Whether a record that this walk met has that change: it has if the walk began after the change."""
    for harvest in reversed(source.state.own_harvests):
        if harvest.walk <= walk:
            return change <= harvest.change
    return False


def _own_harvests(source: Source) -> Sequence[OwnHarvest]:
    state = source.state
    if state.own_harvests:
        return state.own_harvests
    if not state.walks:
        return [_NO_HARVEST]
    # Release 0.1.0 noted only the change that it had reached.
    return [replace(_NO_HARVEST, change=state.own_change)]
