"""The end of a full pass, which removes the records that it did not see unless there is reason to doubt it."""

import time
from dataclasses import replace

from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError
from harvester.runs.audit import Auditor
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.list_walker import ListWalker
from mappings.messages import Message
from store.union import pages
from store.union.bulk_changes import remove_records
from store.union.sources import HarvestState, Source, save_harvest_state


def count_unseen(checkpointer: Checkpointer) -> int:
    with checkpointer.home.database.reading() as reading:
        return pages.count_live(reading, checkpointer.source, unseen_since=_first_walk_of_pass(checkpointer.state))


def find_removal_objection(
    checkpointer: Checkpointer, client: Client, walkers: list[ListWalker], *, may_be_truncated: bool
) -> Message | None:
    """Why the unseen records should stay until the operator says otherwise."""
    unseen = count_unseen(checkpointer)
    if not unseen:
        return None
    state = checkpointer.state
    held = state.held_before or 0
    if unseen * 2 > held:
        return Message(
            "harvest.over_half_unlisted",
            "The source no longer lists %(unseen)s of its %(held)s records, which is over half.",
            unseen=unseen,
            held=max(held, unseen),
        )
    if may_be_truncated:
        return Message(
            "harvest.list_ended_early",
            "The list ended with noRecordsMatch in answer to a token, with %(unseen)s records not met.",
            unseen=unseen,
        )
    first_walk = _first_walk_of_pass(state)
    with checkpointer.home.database.reading() as reading:
        if pages.count_without_identifier(
            reading, checkpointer.source, walk=first_walk, first_met_since=state.last_pass_at
        ):
            return Message(
                "harvest.nameless_record",
                "A record came without an identifier, and may be one of the %(unseen)s that were not met.",
                unseen=unseen,
            )
    # A list that is paged by offset skips a record whenever an earlier one goes during the run.
    for walker in walkers:
        if Auditor(checkpointer, client, walker).lists_unseen_record(first_walk, held):
            return Message(
                "harvest.headers_disagree",
                "ListRecords left out %(unseen)s records, but ListIdentifiers still has some of them.",
                unseen=unseen,
            )
    return None


def removal_error(reason: Message, source: Source) -> HarvestError:
    return HarvestError(
        Message(
            "harvest.removal_refused",
            '%(reason)s Nothing was removed. If that is right, run "lianmu harvest %(name)s --allow-removal".',
            reason=reason,
            name=source.name,
        )
    )


def end_pass(checkpointer: Checkpointer) -> int:
    """Removes the unseen records, and returns how many there were."""
    source = checkpointer.source
    ended = replace(source.state, owes_pass=False, held_before=None, passed={}, last_pass_at=int(time.time()))
    removed = remove_records(checkpointer.home.database, source, unseen_since=_first_walk_of_pass(source.state))
    with checkpointer.home.database.writing_batch() as writing:
        save_harvest_state(writing, source, ended)
    return removed


def _first_walk_of_pass(state: HarvestState) -> int:
    return min(state.passed.values())
