"""Publishing and withdrawing stored records."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from store.collections.collections import Collection
from store.collections.records import Record, RecordState, set_state, with_keys
from store.database import WriteTransaction, batched
from store.database.tables import collections
from store.publications import publisher


@dataclass
class PublicationReport:
    """How many records were dealt with, how many of them changed what is served, and which the profile barred."""

    records: int = 0
    changed: int = 0
    held_back: list[str] = field(default_factory=list)

    def __add__(self, other: "PublicationReport") -> "PublicationReport":
        return PublicationReport(
            self.records + other.records, self.changed + other.changed, self.held_back + other.held_back
        )


def publish_records(writing: WriteTransaction, collection: Collection, records: Iterable[Record]) -> PublicationReport:
    release = PublicationReport()
    for batch in batched(records):
        outcome = publisher.publish(writing, collection, {each.key: each.tree for each in batch})
        public = (each for each in batch if each.key not in outcome.held_back)
        set_state(writing, public, RecordState.PUBLISHED, is_public=True, is_withheld=False)
        _take_down(writing, [each for each in batch if each.key in outcome.held_back], RecordState.DRAFT)
        release.records += len(batch) - len(outcome.held_back)
        release.changed += len(outcome.changed)
        release.held_back += outcome.held_back
    return release


def withdraw_records(writing: WriteTransaction, collection: Collection, records: Iterable[Record]) -> PublicationReport:
    release = PublicationReport()
    for batch in batched(records):
        release.records += len(batch)
        release.changed += len(publisher.withdraw(writing, collection, [each.key for each in batch]))
        _take_down(writing, batch, RecordState.WITHDRAWN, is_withheld=True)
    return release


def render_again(writing: WriteTransaction, collection: Collection) -> PublicationReport:
    """After a change of profile: each public record, as it was approved, under the new rules."""
    release = PublicationReport()
    for approved in publisher.approved_records(writing, collection):
        outcome = publisher.publish(writing, collection, approved)
        _take_down(writing, list(with_keys(writing, collection, outcome.held_back).values()), RecordState.DRAFT)
        release.records += len(approved) - len(outcome.held_back)
        release.changed += len(outcome.changed)
        release.held_back += outcome.held_back
    return release


def _take_down(writing: WriteTransaction, records: list[Record], state: RecordState, **flags: bool) -> None:
    """A correction that is on its way through the workflow stays where it is."""
    set_state(writing, records, None, is_public=False, **flags)
    set_state(writing, (each for each in records if each.state is RecordState.PUBLISHED), state)


def restrict(writing: WriteTransaction, collection: Collection, is_restricted: bool) -> Collection:
    """Keep what is published for registered readers, or open it to all. Harvesters see deletions, or new records."""
    writing.update(collections, [{"id": collection.id, "is_restricted": is_restricted}])
    render_again(writing, changed := replace(collection, is_restricted=is_restricted))
    return changed
