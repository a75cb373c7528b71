"""Facets as the results page offers them: each value with the address that turns it on or off."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from store.index.engine import Bucket
from store.search.facets import FACETS, Facet, facet_key
from store.search.union_index import Search
from web.languages import translated
from web.template_filters import url_with

_SHOWN_AT_FIRST = 6


@dataclass(frozen=True)
class FacetChoice:
    label: str
    count: int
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


def facet_lists(search: Search, counted: Mapping[str, Sequence[Bucket]], expanded: str | None) -> list[FacetList]:
    lists = []
    for facet in FACETS:
        chosen_values = list(search.filters.get(facet.name, ()))
        facet_list = _build_list(facet, chosen_values, counted.get(facet.name, ()), facet.name == expanded)
        if facet_list.chosen or facet_list.offered:
            lists.append(facet_list)
    return lists


def _build_list(facet: Facet, chosen_values: list[str], buckets: Sequence[Bucket], is_expanded: bool) -> FacetList:
    counts = {bucket.key: bucket.count for bucket in buckets}
    chosen = []
    for value in chosen_values:
        count = counts.get(facet_key(facet.name, value), 0)
        without_it = [other for other in chosen_values if other != value]
        chosen.append(FacetChoice(_value_label(facet, value), count, _link(facet, without_it), is_chosen=True))

    chosen_keys = {facet_key(facet.name, value) for value in chosen_values}
    others = [bucket for bucket in buckets if bucket.key not in chosen_keys]
    more_link = None
    if len(others) > _SHOWN_AT_FIRST and not is_expanded:
        others = others[:_SHOWN_AT_FIRST]
        more_link = f"{url_with(more=facet.name)}#facet-{facet.name}"
    offered = []
    for bucket in others:
        link = _link(facet, [*chosen_values, bucket.label])
        offered.append(FacetChoice(_value_label(facet, bucket.label), bucket.count, link, is_chosen=False))
    return FacetList(facet.name, translated(facet.label), facet.is_listed, chosen, offered, more_link)


def _value_label(facet: Facet, value: str) -> str:
    return translated(facet.value_labels.get(value, value))


def _link(facet: Facet, values: list[str]) -> str:
    return url_with(page=None, more=None, **{facet.name: values})
