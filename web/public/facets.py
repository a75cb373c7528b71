"""Facets as the results page offers them: each value with the address that turns it on or off."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flask_babel import gettext

from store.index.engine import Bucket
from store.search.union_documents import facet_key
from store.search.union_index import Search
from web.template_filters import here

_FIRST_SHOWN = 6


@dataclass(frozen=True)
class FacetChoice:
    label: str
    count: int
    link: str
    is_chosen: bool = False


@dataclass(frozen=True)
class FacetList:
    name: str
    label: str
    chosen: Sequence[FacetChoice]
    offered: Sequence[FacetChoice]
    more: str | None


def facet_labels() -> dict[str, str]:
    return {
        "institution": gettext("Institution"),
        "collection": gettext("Collection"),
        "type": gettext("Type"),
        "period": gettext("Period"),
        "creator": gettext("Creator"),
        "subject": gettext("Subject"),
        "material": gettext("Material"),
        "place": gettext("Place"),
        "image": gettext("Image"),
        "source": gettext("Source"),
        "lacks": gettext("Lacking"),
    }


def essential_labels() -> dict[str, str]:
    return {
        "title": gettext("Title"),
        "creator": gettext("Creator"),
        "date": gettext("Readable date"),
        "type": gettext("Type"),
        "rights": gettext("Rights"),
        "link": gettext("Link"),
        "image": gettext("Image"),
    }


def facet_lists(search: Search, counted: Mapping[str, Sequence[Bucket]], expanded: str | None) -> list[FacetList]:
    lists = [
        _list(name, label, search, counted.get(name, ()), name == expanded) for name, label in facet_labels().items()
    ]
    return [each for each in lists if each.chosen or each.offered]


def _list(name: str, label: str, search: Search, buckets: Sequence[Bucket], is_expanded: bool) -> FacetList:
    values = list(search.filters.get(name, ()))
    keys, counts = [facet_key(name, each) for each in values], {each.key: each.count for each in buckets}

    def choice(value: str, count: int, then: list[str]) -> FacetChoice:
        images = {"yes": gettext("With an image"), "no": gettext("Without an image")}
        shown = {"image": images, "lacks": essential_labels()}.get(name, {})
        return FacetChoice(shown.get(value, value), count, here(page=None, more=None, **{name: then}), value in values)

    chosen = [
        choice(each, counts.get(key, 0), [v for v in values if v != each])
        for each, key in zip(values, keys, strict=True)
    ]
    # A source is the operator's name for what readers know as an institution or a collection.
    others = [each for each in buckets if each.key not in keys and name != "source"]
    offered = [
        choice(each.label, each.count, [*values, each.label])
        for each in others[: None if is_expanded else _FIRST_SHOWN]
    ]
    return FacetList(
        name, label, chosen, offered, f"{here(more=name)}#facet-{name}" if len(offered) < len(others) else None
    )
