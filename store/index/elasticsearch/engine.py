"""Elasticsearch as the engine. An alias names the current index, whose mapping notes how far it has got."""

import re
import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from store.index.elasticsearch import documents, queries
from store.index.elasticsearch.cluster import GLANCE, SEARCH, WRITE, Cluster, Json, NoSuchIndex
from store.index.engine import (
    TEXT_FIELDS,
    Bucket,
    Changes,
    Position,
    Replacement,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)

# Elasticsearch gives no hit beyond this by `from` and `size`.
_WINDOW = 10_000
_KEEP_ALIVE = "1m"
_MAX_LABELS_KEPT = 50_000


class ElasticsearchEngine:
    def __init__(self, cluster: Cluster, alias: str, facets: Sequence[str]) -> None:
        self._cluster = cluster
        self._alias = alias
        self._facets = facets
        # Of the current index, when it was last looked at.
        self._seen_position: Position | None = None
        self._seen_facets: frozenset[str] = frozenset()
        # The commonest spelling of each facet's key, for as long as the index stays where it is.
        self._labels: dict[tuple[str, str], str] = {}
        self._replacement_name = ""

    def position(self) -> Position | None:
        mapping = self._read_mapping(self._alias)
        if mapping is None:
            return None
        self._seen_facets = documents.facets_in(mapping)
        position = Position(mapping["_meta"]["version"], mapping["_meta"]["change"])
        self._note_position(position)
        return position

    def has_facets(self, names: Iterable[str]) -> bool:
        wanted = set(names)
        # Another process may have put a newer index in place. Where there is none, the search itself says so.
        return wanted <= self._seen_facets or self.position() is None or wanted <= self._seen_facets

    def update(self, changes: Changes, position: Position) -> None:
        if not self.has_facets(self._facets):
            changes = documents.with_only_facets(changes, self._seen_facets)
        # Else, had the index just been deleted, Elasticsearch would make one of that name with a mapping of its own.
        documents.send_changes(self._cluster, self._alias, changes, require_alias="true")
        self._cluster.send(WRITE, "POST", f"/{self._alias}/_refresh")
        self._cluster.send(WRITE, "PUT", f"/{self._alias}/_mapping", _meta(Replacement(position)))
        self._note_position(position)

    def verify(self) -> None:
        """The cluster tests its own checksums, and mends a shard from its replica."""

    def is_damaged(self) -> bool:
        return False

    def replacement(self) -> Replacement | None:
        _, unfinished = self._list_indexes()
        if len(unfinished) != 1:
            return None
        mapping = self._read_mapping(unfinished[0])
        # Release 0.1.0 noted no checkpoint.
        if mapping is None or "filled_through" not in mapping["_meta"]:
            return None
        self._replacement_name = unfinished[0]
        meta = mapping["_meta"]
        return Replacement(Position(meta["version"], meta["change"]), meta["filled_through"])

    def begin_replacement(self, replacement: Replacement) -> None:
        _, unfinished = self._list_indexes()
        for name in unfinished:
            self._cluster.send(WRITE, "DELETE", f"/{name}")
        self._replacement_name = f"{self._alias}-{secrets.token_hex(6)}"
        mapping = documents.build_mapping(self._facets) | _meta(replacement)
        self._cluster.send(WRITE, "PUT", f"/{self._replacement_name}", {"mappings": mapping})

    def update_replacement(self, changes: Changes, replacement: Replacement) -> None:
        documents.send_changes(self._cluster, self._replacement_name, changes)
        self._cluster.send(WRITE, "PUT", f"/{self._replacement_name}/_mapping", _meta(replacement))

    def adopt_replacement(self) -> None:
        current, _ = self._list_indexes()
        actions: list[Json] = [{"add": {"index": self._replacement_name, "alias": self._alias}}]
        actions += [{"remove_index": {"index": name}} for name in current]
        self._cluster.send(WRITE, "POST", f"/{self._replacement_name}/_refresh")
        self._cluster.send(WRITE, "POST", "/_aliases", {"actions": actions})
        self._seen_facets = frozenset(self._facets)
        self._labels = {}

    def search(self, request: SearchRequest) -> SearchResponse:
        body = queries.hits(request) | queries.counts(request)
        if request.offset + request.limit <= _WINDOW:
            found = self._send_search(body | {"from": request.offset, "size": request.limit})
            hits = found["hits"]["hits"]
        else:
            found = self._send_search(body | {"size": 0})
            hits = self._far_hits(request, found["hits"]["total"]["value"])
        counted = found.get("aggregations", {})
        buckets = {facet: counted[facet]["buckets"][: request.facet_size] for facet in request.facets}
        return SearchResponse(
            total=found["hits"]["total"]["value"],
            numbers=[queries.number_of(hit, request) for hit in hits],
            facets=self._with_labels(buckets),
            first_years=_by_year(counted, "year_from"),
            last_years=_by_year(counted, "year_to"),
        )

    def _read_mapping(self, name: str) -> Json | None:
        """None where there is no such index, or none that this version can use."""
        try:
            indexes = self._cluster.send(GLANCE, "GET", f"/{name}/_mapping")
        except NoSuchIndex:
            return None
        if len(indexes) != 1:
            return None
        (index,) = indexes.values()
        mapping: Json = index["mappings"]
        if mapping.get("_meta", {}).get("mapping") != documents.MAPPING_VERSION:
            return None
        if not mapping["properties"].keys() >= set(TEXT_FIELDS):
            return None
        return mapping

    def _note_position(self, position: Position) -> None:
        if position != self._seen_position:
            self._seen_position = position
            self._labels = {}

    def _list_indexes(self) -> tuple[list[str], list[str]]:
        """What the alias stands for, and the replacements that were never finished."""
        current = []
        unfinished = []
        for name, index in self._cluster.send(WRITE, "GET", f"/{self._alias}-*/_alias").items():
            if self._alias in index.get("aliases", ()):
                current.append(name)
            # Another installation's prefix may start as this alias does.
            elif re.fullmatch(f"{self._alias}-[0-9a-f]{{12}}", name):
                unfinished.append(name)
        return current, unfinished

    def _send_search(self, body: Json) -> Json:
        path = "/_search" if "pit" in body else f"/{self._alias}/_search"
        limited = body | {"timeout": f"{SEARCH.seconds:.0f}s"}
        return self._cluster.send(SEARCH, "POST", path, limited, allow_partial_search_results="false")

    def _far_hits(self, request: SearchRequest, total: int) -> Iterator[Json]:
        end = min(request.offset + request.limit, total)
        if end <= request.offset:
            return
        body = queries.hits(request)
        passed = 0
        with self._point_in_time() as point:
            while passed < end:
                found = self._send_search(body | {"pit": point, "size": min(_WINDOW, end - passed)})
                point["id"] = found.get("pit_id", point["id"])
                hits = found["hits"]["hits"]
                if not hits:
                    return
                yield from hits[max(request.offset - passed, 0) :]
                passed += len(hits)
                body["search_after"] = hits[-1]["sort"]

    @contextmanager
    def _point_in_time(self) -> Iterator[Json]:
        opened = self._cluster.send(SEARCH, "POST", f"/{self._alias}/_pit", keep_alive=_KEEP_ALIVE)
        point = {"id": opened["id"], "keep_alive": _KEEP_ALIVE}
        try:
            yield point
        finally:
            # It lapses by itself.
            with suppress(SearchUnavailable):
                self._cluster.send(GLANCE, "DELETE", "/_pit", {"id": point["id"]})

    def _with_labels(self, counted: Mapping[str, Sequence[Json]]) -> dict[str, list[Bucket]]:
        if len(self._labels) > _MAX_LABELS_KEPT:
            self._labels = {}
        # Another thread may put a new dict in its place meanwhile.
        labels = self._labels
        unlabelled = {}
        for facet, values in counted.items():
            keys = [value["key"] for value in values if (facet, value["key"]) not in labels]
            if keys:
                unlabelled[facet] = keys
        if unlabelled:
            labels.update(self._commonest_spellings(unlabelled))
        buckets = {}
        for facet, values in counted.items():
            buckets[facet] = [Bucket(value["key"], labels[facet, value["key"]], value["doc_count"]) for value in values]
        return buckets

    def _commonest_spellings(self, keys: Mapping[str, Sequence[str]]) -> dict[tuple[str, str], str]:
        by_mark: dict[tuple[str, str], str] = {}
        for name, counted in self._send_search(queries.spellings(keys))["aggregations"].items():
            facet = name.partition("-")[0]
            # The commonest comes first.
            for spelling in counted["buckets"]:
                mark = spelling["key"][: documents.MARK_LENGTH]
                by_mark.setdefault((facet, mark), spelling["key"].removeprefix(mark))
        labels = {}
        for facet, wanted in keys.items():
            for key in wanted:
                labels[facet, key] = by_mark.get((facet, documents.mark_of(key)), key)
        return labels


def _meta(reached: Replacement) -> Json:
    meta = {
        "mapping": documents.MAPPING_VERSION,
        "version": reached.position.version,
        "change": reached.position.change,
        "filled_through": reached.filled_through,
    }
    return {"_meta": meta}


def _by_year(counted: Json, field: str) -> dict[int, int]:
    if field not in counted:
        return {}
    return {int(year["key"]): year["doc_count"] for year in counted[field]["buckets"]}
