"""Facets as the results page offers them: each value with the address that turns it on or off."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mappings.vocabulary.concepts import Concept, ConceptKind
from store.index.engine import Bucket
from store.search.facet_values import broader_ids, value_label, values_meant, without_redundant
from store.search.facets import CONCEPT_FACET, FACETS, FACETS_BY_NAME, Facet, facet_key
from store.search.union_index import Search
from web.context import enricher
from web.languages import language, translated
from web.public.enrichment import kind_label, own_label
from web.template_filters import url_with

_SHOWN_AT_FIRST = 6
# These stand first, and the others follow in their own order.
_LEADING = ("institution", "object", "medium", "person", "period")
_UNFOLDED = len(_LEADING)


@dataclass(frozen=True)
class FacetChoice:
    label: str
    # None for a chosen value that is not among the commonest.
    count: int | None
    link: str
    is_chosen: bool


@dataclass(frozen=True)
class FacetList:
    name: str
    label: str
    # One that is not listed shows only its chosen values, among the filters in use.
    is_listed: bool
    chosen: Sequence[FacetChoice]
    offered: Sequence[FacetChoice]
    # The address that shows all of its values.
    more_link: str | None
    is_open: bool


def facet_lists(search: Search, counted: Mapping[str, Sequence[Bucket]], expanded: str | None) -> list[FacetList]:
    lists: list[FacetList] = []
    for name in dict.fromkeys([*_LEADING, *(facet.name for facet in FACETS)]):
        facet_list = _build_list(FACETS_BY_NAME[name], search, counted.get(name, ()), name == expanded)
        if len(lists) < _UNFOLDED:
            facet_list = replace(facet_list, is_open=True)
        if facet_list.chosen or facet_list.offered:
            lists.append(facet_list)
    return lists


def facet_label(name: str) -> str:
    return translated(FACETS_BY_NAME[name].label)


def facet_value_label(name: str, value: str) -> str:
    label = translated(value_label(name, value, enricher(), language()))
    kinds = FACETS_BY_NAME[name].concept_kinds
    concept = enricher().concept(value) if kinds else None
    if concept and _has_earlier_namesake(concept, kinds):
        return f"{label} ({kind_label(concept.kind).lower()})"
    return label


def _has_earlier_namesake(concept: Concept, kinds: Sequence[ConceptKind]) -> bool:
    """A fan is both an object and a format, and one facet lists both."""
    if concept.kind not in kinds:
        return False
    earlier_kinds = kinds[: kinds.index(concept.kind)]
    namesakes = enricher().vocabulary.labelled(own_label(concept))
    return any(other.kind in earlier_kinds and own_label(other) == own_label(concept) for other in namesakes)


def _build_list(facet: Facet, search: Search, buckets: Sequence[Bucket], is_expanded: bool) -> FacetList:
    chosen_values = _chosen_values(facet.name, search)
    counts = {bucket.key: bucket.count for bucket in buckets}
    chosen = []
    for value in chosen_values:
        count = counts.get(facet_key(facet.name, value))
        link = _link(facet.name, [other for other in chosen_values if other != value])
        chosen.append(FacetChoice(facet_value_label(facet.name, value), count, link, is_chosen=True))

    offered = _offered_choices(facet, search, buckets)
    may_have_more = len(offered) > _SHOWN_AT_FIRST or len(buckets) == search.facet_size
    more_link = None
    if may_have_more and not is_expanded:
        offered = offered[:_SHOWN_AT_FIRST]
        more_link = f"{url_with(more=facet.name)}#facet-{facet.name}"
    is_open = is_expanded or bool(chosen)
    return FacetList(facet.name, facet_label(facet.name), facet.is_listed, chosen, offered, more_link, is_open)


def _chosen_values(name: str, search: Search) -> list[str]:
    """With the ids that a label stands for."""
    meant = [value for written in search.filters.get(name, ()) for value in values_meant(name, written, enricher())]
    return list(dict.fromkeys(meant))


def _offered_choices(facet: Facet, search: Search, buckets: Sequence[Bucket]) -> list[FacetChoice]:
    chosen_values = _chosen_values(facet.name, search)
    chosen_concepts = _chosen_values(CONCEPT_FACET, search)
    chosen_keys = {facet_key(facet.name, value) for value in chosen_values}
    offered = []
    for bucket in without_redundant(facet.name, buckets, enricher()):
        if bucket.key in chosen_keys:
            continue
        if facet.concept_kinds:
            link = _narrowing_link(facet.name, bucket.label, chosen_values, chosen_concepts)
        else:
            link = _link(facet.name, [*chosen_values, bucket.label])
        if link:
            label = facet_value_label(facet.name, bucket.label)
            offered.append(FacetChoice(label, bucket.count, link, is_chosen=False))
    return offered


def _narrowing_link(name: str, id: str, chosen_ids: list[str], chosen_concepts: list[str]) -> str | None:
    """Two values of one facet find the records with either, which would be more than this one counts."""
    for chosen_id in (*chosen_ids, *chosen_concepts):
        if id == chosen_id or id in broader_ids(chosen_id, enricher()):
            return None
    is_narrower = any(broader in chosen_ids for broader in broader_ids(id, enricher()))
    if is_narrower or not chosen_ids:
        return _link(name, [id])
    return _link(CONCEPT_FACET, [*chosen_concepts, id])


def _link(name: str, values: list[str]) -> str:
    return url_with(page=None, more=None, **{name: values})
