"""The public page of an authority entry, and the links to it from records."""

from collections.abc import Callable
from dataclasses import dataclass

from flask import Blueprint, abort, render_template, request, url_for
from flask_babel import gettext

from mappings.records.public_view import PublicView
from mappings.schema.fields import Field
from mappings.schema.tree import values
from store.authorities.entries import AuthorityKind, get_authority, meant_by, own_names
from store.authorities.variants import query_for
from store.collections.collections import Collection, all_collections
from store.publications.published_records import PublishedRecord, published_numbered
from web.context import home
from web.pagination import Pagination, requested_page

blueprint = Blueprint("authorities", __name__)

_OF_EACH, _OF_ONE = 10, 50


@dataclass(frozen=True)
class Holding:
    """The published records of one collection that have the entry."""

    collection: Collection
    paging: Pagination
    records: list[PublishedRecord]


@blueprint.app_template_global()
def kind_labels() -> dict[AuthorityKind, str]:
    return {
        AuthorityKind.PEOPLE: gettext("People and bodies"),
        AuthorityKind.PLACES: gettext("Places and kilns"),
        AuthorityKind.PERIODS: gettext("Periods"),
        AuthorityKind.TERMS: gettext("Other terms"),
    }


@blueprint.get("/authorities/<int:id>")
def entry(id: int) -> str:
    only = request.args.get("collection")
    with home().database.reading() as reading:
        found = get_authority(reading, id)
        names = own_names(reading, found)
        listed = [each for each in all_collections(reading) if each.has_published and not each.is_restricted]
    if only:
        listed = [each for each in listed if each.name == only] or abort(404)
    page, size = (requested_page(), _OF_ONE) if only else (1, _OF_EACH)
    using = (each for each in listed if any(field.spec.authority == found.kind for field in each.profile.leaves))
    holdings = [each for owner in using if (each := _holding(owner, found.kind, names, page, size)).paging.total]
    return render_template(
        "authorities/entry.html", entry=found, holdings=holdings, only=only, query=query_for(found.name)
    )


def _holding(collection: Collection, kind: AuthorityKind, names: list[str], page: int, size: int) -> Holding:
    results = home().public_index.having(collection, kind, names, (page - 1) * size, size)
    with home().database.reading() as reading:
        records = published_numbered(reading, collection, results.numbers)
    return Holding(collection, Pagination(page, size, results.total), records)


@blueprint.app_template_global()
def authority_pages(view: PublicView) -> Callable[[Field, str], str | None]:
    """Gives the address of the entry for a field's text as shown, which a display rule may have added to."""
    held = [
        (field, (field.spec.authority, value))
        for field in view.profile.leaves
        if field.spec.authority and "detail" in field.public_flags
        for value in values(view.tree, field)
    ]
    with home().database.reading() as reading:
        meant = meant_by(reading, (each for _, each in held))

    def page_of(shown: Field, text: str) -> str | None:
        inside = [each for field, each in held if shown in field.lineage and each[1] in text]
        found = meant.get(max(inside, key=lambda each: len(each[1]))) if inside else None
        return url_for("authorities.entry", id=found.id) if found else None

    return page_of
