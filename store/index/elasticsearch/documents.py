"""Documents as Elasticsearch keeps them, and how they are sent in bulk."""

import json
from collections.abc import Iterator
from hashlib import blake2s

from store.index.elasticsearch.cluster import TOO_BUSY, WRITE, Cluster, Json, reason_of
from store.index.engine import FILTERS, TEXT_FIELDS, Changes, Document

# Raise it when the mapping changes, and every index builds itself again.
MAPPING_VERSION = 1

_TEXT = {"type": "text", "analyzer": "whitespace"}
MAPPING: Json = {
    "dynamic": "strict",
    # Hits are read from the database, so the cluster need keep no copy of the text.
    "_source": {"enabled": False},
    "properties": {
        **{name: {"type": "long"} for name in ("number", "year_from", "year_to", "title_order")},
        **dict.fromkeys(TEXT_FIELDS, _TEXT),
        "typed_characters": {**_TEXT, "index_options": "docs", "norms": False},
        **{f"facet_{facet}": {"type": "keyword"} for facet in FILTERS},
        **{f"label_{facet}": {"type": "keyword", "index": False} for facet in FILTERS},
    },
}

MARK_LENGTH = 12
_MAX_ITEMS, _MAX_BYTES = 2000, 5_000_000


def mark_of(key: str) -> str:
    """Starts each spelling of a facet's key. Unlike the key, it is short and safe in a regular expression."""
    return blake2s(key.encode(), digest_size=MARK_LENGTH // 2).hexdigest()


def send_changes(cluster: Cluster, target: str, changes: Changes, **params: str) -> None:
    for batch in _batches(target, changes):
        _send_batch(cluster, batch, params)


def _fields(document: Document) -> Json:
    fields: Json = {"number": document.number, "title_order": document.title_order}
    fields.update(document.texts.items())
    if document.year_from is not None:
        fields["year_from"], fields["year_to"] = document.year_from, document.year_to
    for facet, values in document.facets.items():
        fields[f"facet_{facet}"] = list(values)
        fields[f"label_{facet}"] = [mark_of(key) + label for key, label in values.items()]
    return fields


def _item(target: str, number: int, document: Document | None) -> bytes:
    named = {"_index": target, "_id": str(number)}
    lines = [{"index": named}, _fields(document)] if document else [{"delete": named}]
    return "".join(json.dumps(each, ensure_ascii=False) + "\n" for each in lines).encode(errors="replace")


def _batches(target: str, changes: Changes) -> Iterator[list[bytes]]:
    # One item for each number, so that an item which is sent again cannot undo a later one.
    batch: dict[int, bytes] = {}
    size = 0
    for number, document in changes:
        batch[number] = _item(target, number, document)
        size += len(batch[number])
        if len(batch) >= _MAX_ITEMS or size >= _MAX_BYTES:
            yield list(batch.values())
            batch, size = {}, 0
    if batch:
        yield list(batch.values())


def _send_batch(cluster: Cluster, items: list[bytes], params: dict[str, str]) -> None:
    for _ in WRITE.tries():
        outcomes = cluster.send(WRITE, "POST", "/_bulk", b"".join(items), **params).get("items", ())
        if len(outcomes) != len(items):
            raise cluster.outage("did only part of what was asked")
        items = [item for item, outcome in zip(items, outcomes, strict=True) if _is_put_off(cluster, outcome)]
        if not items:
            return
    raise cluster.outage("is too busy")


def _is_put_off(cluster: Cluster, outcome: Json) -> bool:
    (item,) = outcome.values()
    if item["status"] == TOO_BUSY:
        return True
    if item["status"] >= 500:
        raise cluster.outage(f"answers with status {item['status']}")
    # Deleting what was never there has the status 404, but no error.
    if "error" in item:
        cure = 'See the cluster\'s log, then run "lianmu reindex".'
        raise cluster.fault(f"refused document {item.get('_id')}: {reason_of(item['error'])}. {cure}")
    return False
