"""The public page of an authority entry, and the links to it from records."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from flask import Blueprint, abort, render_template, request, url_for

from mappings.records.public_view import PublicView
from mappings.schema.fields import Field
from mappings.schema.tree import values
from store.authorities.entries import AuthorityKind, get_authority, resolve_names, unambiguous_names
from store.authorities.variants import query_for_name
from store.collections.collections import Collection
from store.publications.published_records import PublishedRecord, find_published_by_id
from store.vocabularies.entry_concepts import concept_of
from web.authority_kinds import kind_labels
from web.context import enricher, home
from web.pagination import Pagination, requested_page
from web.public.union import open_collections

blueprint = Blueprint("authorities", __name__)
blueprint.add_app_template_global(kind_labels)

# How many records are listed of each collection, and on a page of one collection.
_PREVIEW_SIZE = 10
_PAGE_SIZE = 50


@dataclass(frozen=True)
class Holding:
    """The published records of one collection that have the entry."""

    collection: Collection
    paging: Pagination
    records: list[PublishedRecord]


@blueprint.get("/authorities/<int:id>")
def entry(id: int) -> str:
    only = request.args.get("collection")
    with home().database.reading() as reading:
        authority = get_authority(reading, id)
        names = unambiguous_names(reading, authority)
        collections = open_collections(reading)
    page = 1
    size = _PREVIEW_SIZE
    if only:
        collections = [collection for collection in collections if collection.name == only]
        if not collections:
            abort(404)
        page = requested_page()
        size = _PAGE_SIZE
    holdings = []
    for collection in collections:
        if any(field.spec.authority == authority.kind for field in collection.profile.leaves):
            holdings.append(_find_holding(collection, authority.kind, names, page, size))
    return render_template(
        "authorities/entry.html",
        entry=authority,
        holdings=[holding for holding in holdings if holding.paging.total],
        only=only,
        concept=concept_of(authority, enricher().vocabulary),
        query=query_for_name(authority.name),
    )


def _find_holding(collection: Collection, kind: AuthorityKind, names: list[str], page: int, size: int) -> Holding:
    results = home().public_index.search_by_authority(collection, kind, names, (page - 1) * size, size)
    with home().database.reading() as reading:
        records = find_published_by_id(reading, collection, results.numbers)
    return Holding(collection, Pagination(page, size, results.total), records)


class _ControlledValue(NamedTuple):
    """A value of a field that has an authority file."""

    field: Field
    kind: str
    text: str


@blueprint.app_template_global()
def authority_pages(view: PublicView) -> Callable[[Field, str], str | None]:
    """Gives the address of the entry for a field's text as shown, which a display rule may have added to."""
    controlled: list[_ControlledValue] = []
    for field in view.profile.leaves:
        if field.spec.authority and "detail" in field.public_flags:
            controlled += [_ControlledValue(field, field.spec.authority, text) for text in values(view.tree, field)]
    with home().database.reading() as reading:
        entries = resolve_names(reading, [(value.kind, value.text) for value in controlled])

    def page_of(shown_field: Field, shown_text: str) -> str | None:
        inside = [value for value in controlled if shown_field in value.field.lineage and value.text in shown_text]
        if not inside:
            return None
        longest = max(inside, key=lambda value: len(value.text))
        authority = entries.get((longest.kind, longest.text))
        if authority is None:
            return None
        return url_for("authorities.entry", id=authority.id)

    return page_of
