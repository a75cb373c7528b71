"""Documents as Elasticsearch keeps them, and how they are sent in bulk."""

import json
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from hashlib import blake2s

from store.index.elasticsearch.cluster import TOO_BUSY, WRITE, Cluster, Json, reason_of
from store.index.engine import TEXT_FIELDS, Changes, Document

# Raise it when an index with the old mapping can no longer be asked or written to, even while it is being replaced.
MAPPING_VERSION = 1

MARK_LENGTH = 12
_MAX_BATCH_ITEMS = 2000
_MAX_BATCH_BYTES = 5_000_000


def build_mapping(facets: Sequence[str]) -> Json:
    properties: Json = {}
    for name in ("number", "year_from", "year_to", "title_order"):
        properties[name] = {"type": "long"}
    for name in TEXT_FIELDS:
        properties[name] = {"type": "text", "analyzer": "whitespace"}
    properties["typed_characters"] |= {"index_options": "docs", "norms": False}
    for facet in facets:
        properties[f"facet_{facet}"] = {"type": "keyword"}
        properties[f"label_{facet}"] = {"type": "keyword", "index": False}
    # Hits are read from the database, so the cluster need keep no copy of the text.
    return {"dynamic": "strict", "_source": {"enabled": False}, "properties": properties}


def facets_in(mapping: Json) -> frozenset[str]:
    return frozenset(name.removeprefix("facet_") for name in mapping["properties"] if name.startswith("facet_"))


def with_only_facets(changes: Changes, facets: Container[str]) -> Changes:
    """For an outdated index, whose strict mapping would refuse a document with a facet that was added since."""
    for number, document in changes:
        if document:
            kept = {name: values for name, values in document.facets.items() if name in facets}
            document = replace(document, facets=kept)
        yield number, document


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
        fields["year_from"] = document.year_from
        fields["year_to"] = document.year_to
    for facet, values in document.facets.items():
        fields[f"facet_{facet}"] = list(values)
        fields[f"label_{facet}"] = [mark_of(key) + label for key, label in values.items()]
    return fields


def _bulk_item(target: str, number: int, document: Document | None) -> bytes:
    address = {"_index": target, "_id": str(number)}
    if document is None:
        return _line({"delete": address})
    return _line({"index": address}) + _line(_fields(document))


def _line(content: Json) -> bytes:
    return json.dumps(content, ensure_ascii=False).encode(errors="replace") + b"\n"


def _batches(target: str, changes: Changes) -> Iterator[list[bytes]]:
    # One item for each number, so that an item which is sent again cannot undo a later one.
    batch: dict[int, bytes] = {}
    size = 0
    for number, document in changes:
        batch[number] = _bulk_item(target, number, document)
        size += len(batch[number])
        if len(batch) >= _MAX_BATCH_ITEMS or size >= _MAX_BATCH_BYTES:
            yield list(batch.values())
            batch = {}
            size = 0
    if batch:
        yield list(batch.values())


def _send_batch(cluster: Cluster, items: list[bytes], params: dict[str, str]) -> None:
    for _ in WRITE.tries():
        outcomes = cluster.send(WRITE, "POST", "/_bulk", b"".join(items), **params).get("items", ())
        if len(outcomes) != len(items):
            raise cluster.outage("did only part of what was asked")
        items = [item for item, outcome in zip(items, outcomes, strict=True) if _must_be_sent_again(cluster, outcome)]
        if not items:
            return
    raise cluster.outage("is too busy")


def _must_be_sent_again(cluster: Cluster, outcome: Json) -> bool:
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
