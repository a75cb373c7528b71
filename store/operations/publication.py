"""Publishing and withdrawing stored records."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.collections.records import Record, RecordState, find_records_by_key, set_state
from store.database import WriteTransaction, batched
from store.publications import publisher
from store.publications.publisher import PublishResult, RenderedRecord


@dataclass
class PublicationReport:
    """How many records were dealt with, how many of them changed what is served, and which the profile barred."""

    records: int = 0
    changed: int = 0
    held_back: list[str] = field(default_factory=list)
    # Not published, because someone changed them after it was asked for.
    changed_meanwhile: list[str] = field(default_factory=list)

    def __add__(self, other: "PublicationReport") -> "PublicationReport":
        return PublicationReport(
            records=self.records + other.records,
            changed=self.changed + other.changed,
            held_back=self.held_back + other.held_back,
            changed_meanwhile=self.changed_meanwhile + other.changed_meanwhile,
        )

    def count(self, batch_size: int, result: PublishResult) -> None:
        self.records += batch_size - len(result.held_back)
        self.changed += len(result.changed)
        self.held_back += result.held_back


def publish_records(
    writing: WriteTransaction,
    collection: Collection,
    records: Iterable[Record],
    prepared: Sequence[RenderedRecord] = (),
) -> PublicationReport:
    report = PublicationReport()
    for batch in batched(records):
        result = publisher.publish(writing, collection, {record.key: record.tree for record in batch}, prepared)
        public = [record for record in batch if record.key not in result.held_back]
        held_back = [record for record in batch if record.key in result.held_back]
        set_state(writing, public, RecordState.PUBLISHED, is_public=True, is_withheld=False)
        _mark_not_public(writing, held_back, RecordState.DRAFT)
        report.count(len(batch), result)
    return report


def withdraw_records(writing: WriteTransaction, collection: Collection, records: Iterable[Record]) -> PublicationReport:
    report = PublicationReport()
    for batch in batched(records):
        withdrawn = publisher.withdraw(writing, collection, [record.key for record in batch])
        _mark_not_public(writing, batch, RecordState.WITHDRAWN, is_withheld=True)
        report.records += len(batch)
        report.changed += len(withdrawn)
    return report


def republish(
    writing: WriteTransaction,
    collection: Collection,
    approved: Mapping[str, Tree],
    prepared: Iterable[RenderedRecord] = (),
) -> PublishResult:
    """Publish versions that were approved before. A draft of a later version stays a draft."""
    result = publisher.publish(writing, collection, approved, prepared)
    held_back = find_records_by_key(writing, collection, result.held_back)
    _mark_not_public(writing, list(held_back.values()), RecordState.DRAFT)
    return result


def take_down(writing: WriteTransaction, collection: Collection, keys: Iterable[str]) -> None:
    """Unlike a withdrawal, this is nobody's decision, so the records become drafts that an import may publish."""
    records = find_records_by_key(writing, collection, keys)
    publisher.withdraw(writing, collection, records)
    _mark_not_public(writing, list(records.values()), RecordState.DRAFT)


def _mark_not_public(writing: WriteTransaction, records: list[Record], state: RecordState, **flags: bool) -> None:
    """A correction that is on its way through the workflow stays where it is."""
    set_state(writing, records, None, is_public=False, **flags)
    set_state(writing, [record for record in records if record.state is RecordState.PUBLISHED], state)
