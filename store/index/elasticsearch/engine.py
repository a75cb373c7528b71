"""Elasticsearch as the engine. An alias names the current index, whose mapping notes how far it has got."""

import re
import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict

from store.index.elasticsearch import queries
from store.index.elasticsearch.cluster import GLANCE, SEARCH, WRITE, Cluster, Json, NoSuchIndex
from store.index.elasticsearch.documents import MAPPING, MAPPING_VERSION, MARK_LENGTH, mark_of, send_changes
from store.index.engine import Bucket, Changes, Position, SearchRequest, SearchResponse, SearchUnavailable

# Elasticsearch gives no hit beyond this by `from` and `size`.
_WINDOW = 10_000
_KEEP_ALIVE = "1m"
_MAX_LABELS_KEPT = 50_000


class ElasticsearchEngine:
    def __init__(self, cluster: Cluster, alias: str) -> None:
        self._cluster, self._alias = cluster, alias
        self._seen: Position | None = None
        self._labels: dict[tuple[str, str], str] = {}

    def position(self) -> Position | None:
        try:
            indexes = self._cluster.send(GLANCE, "GET", f"/{self._alias}/_mapping")
        except NoSuchIndex:
            return None
        notes = [each["mappings"].get("_meta", {}) for each in indexes.values()]
        if len(notes) != 1 or notes[0].get("mapping") != MAPPING_VERSION:
            return None
        return self._reached(Position(notes[0]["version"], notes[0]["change"]))

    def update(self, changes: Changes, position: Position) -> None:
        # Else, had the index just been deleted, Elasticsearch would make one of that name with a mapping of its own.
        send_changes(self._cluster, self._alias, changes, require_alias="true")
        self._cluster.send(WRITE, "POST", f"/{self._alias}/_refresh")
        self._cluster.send(WRITE, "PUT", f"/{self._alias}/_mapping", _note(position))
        self._reached(position)

    def rebuild(self, changes: Changes, position: Position) -> None:
        current, index = self._clear_abandoned(), f"{self._alias}-{secrets.token_hex(6)}"
        self._cluster.send(WRITE, "PUT", f"/{index}", {"mappings": MAPPING | _note(position)})
        send_changes(self._cluster, index, changes)
        self._cluster.send(WRITE, "POST", f"/{index}/_refresh")
        swap = [{"add": {"index": index, "alias": self._alias}}, *({"remove_index": {"index": i}} for i in current)]
        self._cluster.send(WRITE, "POST", "/_aliases", {"actions": swap})
        self._seen, self._labels = position, {}

    def search(self, request: SearchRequest) -> SearchResponse:
        is_near = request.offset + request.limit <= _WINDOW
        page = {"from": request.offset, "size": request.limit} if is_near else {"size": 0}
        found = self._ask(queries.hits(request) | queries.counts(request) | page)
        total, counted = found["hits"]["total"]["value"], found.get("aggregations", {})
        hits = found["hits"]["hits"] if is_near else self._far_hits(request, total)
        numbers = [queries.number_of(each, request) for each in hits]
        facets = self._labelled({facet: counted[facet]["buckets"][: request.facet_size] for facet in request.facets})
        years = [_by_year(counted[name]) for name in queries.YEARS if request.with_years]
        return SearchResponse(total, numbers, facets, *years)

    def _reached(self, position: Position) -> Position:
        if position != self._seen:
            self._seen, self._labels = position, {}
        return position

    def _clear_abandoned(self) -> list[str]:
        """Delete what rebuilds that were cut short left behind, and name what the alias stands for."""
        indexes = self._cluster.send(WRITE, "GET", f"/{self._alias}-*/_alias")
        current = [name for name, each in indexes.items() if self._alias in each.get("aliases", ())]
        for name in indexes:
            # Another installation's prefix may start as this alias does.
            if name not in current and re.fullmatch(f"{self._alias}-[0-9a-f]{{12}}", name):
                self._cluster.send(WRITE, "DELETE", f"/{name}")
        return current

    def _ask(self, body: Json) -> Json:
        path = "/_search" if "pit" in body else f"/{self._alias}/_search"
        limited = body | {"timeout": f"{SEARCH.seconds:.0f}s"}
        return self._cluster.send(SEARCH, "POST", path, limited, allow_partial_search_results="false")

    def _far_hits(self, request: SearchRequest, total: int) -> Iterator[Json]:
        end, passed, body = min(request.offset + request.limit, total), 0, queries.hits(request)
        if end <= request.offset:
            return
        with self._point_in_time() as point:
            while passed < end:
                found = self._ask(body | {"pit": point, "size": min(_WINDOW, end - passed)})
                point["id"] = found.get("pit_id", point["id"])
                if not (hits := found["hits"]["hits"]):
                    return
                yield from hits[max(request.offset - passed, 0) :]
                passed, body["search_after"] = passed + len(hits), hits[-1]["sort"]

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

    def _labelled(self, counted: Mapping[str, Sequence[Json]]) -> dict[str, list[Bucket]]:
        if len(self._labels) > _MAX_LABELS_KEPT:
            self._labels = {}
        labels = self._labels
        unknown = {
            facet: keys
            for facet, buckets in counted.items()
            if (keys := [each["key"] for each in buckets if (facet, each["key"]) not in labels])
        }
        labels.update(self._commonest_spellings(unknown) if unknown else {})
        return {
            facet: [Bucket(each["key"], labels[facet, each["key"]], each["doc_count"]) for each in buckets]
            for facet, buckets in counted.items()
        }

    def _commonest_spellings(self, keys: Mapping[str, Sequence[str]]) -> dict[tuple[str, str], str]:
        commonest: dict[tuple[str, str], str] = {}
        for name, counted in self._ask(queries.spellings(keys))["aggregations"].items():
            for marked in (each["key"] for each in counted["buckets"]):
                commonest.setdefault((name.partition("-")[0], marked[:MARK_LENGTH]), marked[MARK_LENGTH:])
        return {(facet, key): commonest.get((facet, mark_of(key)), key) for facet in keys for key in keys[facet]}


def _note(position: Position) -> Json:
    return {"_meta": {"mapping": MAPPING_VERSION, **asdict(position)}}


def _by_year(counted: Json) -> dict[int, int]:
    return {int(each["key"]): each["doc_count"] for each in counted["buckets"]}
