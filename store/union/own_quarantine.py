"""Own records that are published, but that the union catalogue cannot read, and so leaves out."""

from collections.abc import Mapping

from sqlalchemy import select

from mappings.messages import Message, from_json, joined
from mappings.refusal import Refusal
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import publications, quarantine, renderings, sources, union_records
from store.union.backlog import OWN_PREFIX
from store.union.pages import LIVE, make_tombstones
from store.union.public_ids import public_id
from store.union.quarantine import has_quarantine
from store.union.sources import Source

_MAX_NAMED = 5


class UnreadableRecords(Refusal):
    pass


def may_show_quarantined(reading: ReadTransaction, source: Source) -> bool:
    """Release 0.1.0, which noted no harvests, kept the earlier copy of a record that it quarantined."""
    return not source.state.own_harvests and has_quarantine(reading, source)


def remove_quarantined(writing: WriteTransaction, source: Source) -> None:
    if not may_show_quarantined(writing, source):
        return
    query = select(quarantine.c.oai_identifier).filter_by(source_id=source.id)
    for batch in batched(writing.execute(query).scalars().all()):
        ids = [public_id(source.name, identifier) for identifier in batch]
        make_tombstones(writing, union_records.c.public_id.in_(ids), union_records.c.state == LIVE)


def describe_unreadable(reading: ReadTransaction, changed_after: Mapping[str, int]) -> Message | None:
    """For each collection by name, its quarantined records that were published after that change."""
    sentences = []
    for name, change in changed_after.items():
        query = (
            select(publications.c.key, quarantine.c.reason)
            .select_from(quarantine.join(sources))
            .join(publications, publications.c.oai_identifier == quarantine.c.oai_identifier)
            .join(renderings, renderings.c.publication_id == publications.c.id)
            .where(sources.c.name == name, renderings.c.prefix == OWN_PREFIX, renderings.c.change_id + 0 > change)
        )
        rows = reading.execute(query.order_by(publications.c.key)).all()
        if rows:
            sentences.append(_describe(name, [row.key for row in rows], from_json(rows[0].reason)))
    if not sentences:
        return None
    return joined(sentences)


def _describe(name: str, keys: list[str], reason: str) -> Message:
    named = keys[:_MAX_NAMED]
    if len(keys) > _MAX_NAMED:
        named.append("…")
    return Message(
        "publication.unreadable",
        "Published, but left out of the union catalogue (%(count)s): %(keys)s. %(reason)s Correct that and publish "
        'again. "lianmu source quarantine %(name)s" lists them all.',
        count=len(keys),
        keys=", ".join(named),
        reason=reason,
        name=name,
    )
