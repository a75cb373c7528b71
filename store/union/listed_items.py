"""What a harvested page brought, and the reading of it, which is done before the page's write turn."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import select

from mappings.markup import Element
from mappings.readers.payloads import UnreadablePayload
from mappings.republication import served_digest
from mappings.union_record import UnionRecord
from store.database import Database, batched
from store.database.tables import union_records
from store.union.public_ids import public_id
from store.union.sources import Source


class Content(NamedTuple):
    # A `UnionRecord`, as JSON.
    record: str
    served_digest: str


@dataclass(slots=True)
class ListedItem:
    """One item of a page. `read` is called only if the XML is new, and raises `UnreadablePayload`."""

    identifier: str
    datestamp: str
    sets: tuple[str, ...]
    is_deleted: bool
    xml: bytes
    read: Callable[[], UnionRecord]
    namespace: str = ""
    about: bytes | None = None
    # `xml`, parsed. An item that cannot be read has none.
    payload: Element | None = None
    _content: Content | None = field(default=None, init=False)

    @property
    def digest(self) -> str:
        return hashlib.blake2b(self.xml, digest_size=12).hexdigest()

    def content(self, source: Source) -> Content:
        """Raises `UnreadablePayload`."""
        if self._content is None:
            record = self.read()
            assert self.payload is not None
            digest = served_digest(self.payload, self.xml, record, has_rules=bool(source.options.rules))
            self._content = Content(record.to_json(), digest)
        return self._content


def read_changed(database: Database, source: Source, items: Sequence[ListedItem]) -> None:
    """Reading is most of a page's cost. A fault is left for `store_page`, which meets it again and quarantines."""
    live = {public_id(source.name, item.identifier): item for item in items if not item.is_deleted}
    stored = select(union_records.c.public_id, union_records.c.digest)
    digests: dict[str, str] = {}
    with database.reading() as reading:
        for ids in batched(live):
            for row in reading.execute(stored.where(union_records.c.public_id.in_(ids))):
                digests[row.public_id] = row.digest
    for item_id, item in live.items():
        if item_id not in digests or digests[item_id] != item.digest:
            with suppress(UnreadablePayload):
                item.content(source)
