"""How complete a source's records are. The counts come from the index, so each is also a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from store.index.engine import Bucket
from store.search.union_index import Search, UnionIndex

# The facets whose commonest values the report shows.
_REPORTED_FACETS = ("type", "creator", "subject", "material", "place", "period", "institution")
# The report is of what the source gives, and not of what is inferred. Each name has its value of the facet `lacks`.
REPORTED_ESSENTIALS = {
    "title": "title",
    "creator": "creator",
    "date": "given_date",
    "type": "type",
    "rights": "rights",
    "link": "link",
    "image": "image",
}


@dataclass(frozen=True)
class Quality:
    source: str
    records: int
    lacking: Mapping[str, int]
    commonest: Mapping[str, Sequence[Bucket]]

    def share(self, essential: str) -> float | None:
        if not self.records:
            return None
        return 1 - self.lacking[essential] / self.records

    def summary(self, site: str) -> dict[str, Any]:
        fields = {}
        for name, count in self.lacking.items():
            arguments = urlencode({"source": self.source, "lacks": REPORTED_ESSENTIALS[name]})
            fields[name] = {"share": self.share(name), "lacking": count, "lacking_url": f"{site}/search?{arguments}"}
        commonest = {}
        for name, buckets in self.commonest.items():
            commonest[name] = [bucket.summary() for bucket in buckets]
        return {"records": self.records, "fields": fields, "commonest": commonest}


def quality_of(index: UnionIndex, source: str) -> Quality:
    results = index.search(Search(filters={"source": [source]}, limit=0, facets=("lacks", *_REPORTED_FACETS)))
    counts = {bucket.key: bucket.count for bucket in results.facets["lacks"]}
    lacking = {name: counts.get(value, 0) for name, value in REPORTED_ESSENTIALS.items()}
    commonest = {name: results.facets[name] for name in _REPORTED_FACETS}
    return Quality(source, results.total, lacking, commonest)
