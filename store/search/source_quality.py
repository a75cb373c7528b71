"""How complete a source's records are. The counts come from the index, so each is also a search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from store.index.engine import Bucket
from store.search.union_documents import ESSENTIALS
from store.search.union_index import Search, UnionIndex

_COMMONEST = ("type", "creator", "subject", "material", "place", "period", "institution")


@dataclass(frozen=True)
class Quality:
    source: str
    records: int
    lacking: Mapping[str, int]
    commonest: Mapping[str, Sequence[Bucket]]

    def share(self, essential: str) -> float | None:
        return 1 - self.lacking[essential] / self.records if self.records else None

    def summary(self, site: str) -> dict[str, Any]:
        fields = {
            name: {
                "share": self.share(name),
                "lacking": count,
                "lacking_url": f"{site}/search?{urlencode({'source': self.source, 'lacks': name})}",
            }
            for name, count in self.lacking.items()
        }
        commonest = {name: [each.summary() for each in buckets] for name, buckets in self.commonest.items()}
        return {"records": self.records, "fields": fields, "commonest": commonest}


def quality_of(index: UnionIndex, source: str) -> Quality:
    results = index.search(Search(filters={"source": [source]}, limit=0, facets=("lacks", *_COMMONEST)))
    lacking = dict.fromkeys(ESSENTIALS, 0) | {each.key: each.count for each in results.facets["lacks"]}
    return Quality(source, results.total, lacking, {name: results.facets[name] for name in _COMMONEST})
