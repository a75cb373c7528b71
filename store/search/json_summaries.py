"""People, concepts and institutions as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from mappings.enrichment.enricher import Enricher
from mappings.vocabulary.concepts import Concept
from store.search.directories import Branch
from store.search.facet_values import bucket_as_json
from store.search.json_enrichment import concept_as_json, concept_path
from store.search.json_results import hit_as_json
from store.search.summaries import Commonest, ConceptSummary, CountedConcept, InstitutionSummary, PersonSummary
from store.search.works import Works
from store.union.records import HarvestedRecord

Json = dict[str, Any]


@dataclass(frozen=True)
class SummaryWriter:
    enricher: Enricher
    site: str
    language: str

    def person(self, summary: PersonSummary) -> Json:
        person = summary.person
        return self._described(person, summary.total, summary.context) | {
            "courtesy_names": list(person.courtesy_names),
            "art_names": list(person.art_names),
            "works": {qualifier.value: self._works(works) for qualifier, works in summary.works.items()},
            "facets": self._facets(summary.commonest),
        }

    def concept(self, summary: ConceptSummary) -> Json:
        return self._described(summary.concept, summary.works.total, summary.context) | {
            "broader": [self.counted(counted) for counted in summary.broader],
            "narrower": [self.counted(counted) for counted in summary.narrower],
            "works": self._works(summary.works),
            "facets": self._facets(summary.commonest),
        }

    def institution(self, summary: InstitutionSummary) -> Json:
        return self.counted_institution(summary.name, summary.total) | {
            "hits": self.hits(summary.preview),
            "facets": self._facets(summary.commonest),
        }

    def counted(self, counted: CountedConcept) -> Json:
        return self._named(counted.concept) | {"count": counted.total}

    def counted_institution(self, name: str, count: int) -> Json:
        return {"name": name, "count": count, "page": f"{self.site}/institutions/{quote(name, safe='')}"}

    def branch(self, branch: Branch) -> Json:
        narrower = [self.branch(twig) for twig in branch.narrower]
        return self._named(branch.concept) | {"count": branch.total, "narrower": narrower}

    def hits(self, hits: Sequence[HarvestedRecord]) -> list[Json]:
        return [hit_as_json(hit, self.site) for hit in hits]

    def _named(self, concept: Concept) -> Json:
        years = concept.years
        return concept_as_json(concept, self.language) | {
            "year_from": years.first if years else None,
            "year_to": years.last if years else None,
            "page": self.site + concept_path(concept),
        }

    def _described(self, concept: Concept, total: int, context: Sequence[Concept]) -> Json:
        all_labels: dict[str, list[str]] = {}
        for label in concept.labels:
            all_labels.setdefault(label.language, []).append(label.text)
        return self._named(concept) | {
            "count": total,
            "all_labels": all_labels,
            "are_years_approximate": concept.are_years_approximate,
            "vocabulary": concept.vocabulary or None,
            "context": [self._named(member) for member in context],
        }

    def _works(self, works: Works) -> Json:
        institutions = []
        for holding in works.holdings:
            described = self.counted_institution(holding.institution, holding.count)
            institutions.append(described | {"hits": self.hits(holding.preview)})
        return {"count": works.total, "institutions": institutions}

    def _facets(self, commonest: Commonest) -> Json:
        facets = {}
        for name, buckets in commonest.items():
            facets[name] = [bucket_as_json(name, bucket, self.enricher, self.language) for bucket in buckets]
        return facets
