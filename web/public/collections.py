"""Each collection's own catalogue, laid out by its profile."""

from collections.abc import Mapping
from dataclasses import dataclass

from flask import Blueprint, Response, abort, after_this_request, render_template, request
from flask_babel import gettext

from mappings.formats.description import Description
from mappings.markup import SITE
from mappings.records.display import brief_cells, public_entries
from mappings.schema.fields import Field
from store.accounts.rights import Right
from store.collections.collections import Collection, get_collection
from store.media.access import may_download
from store.media.images import find_image
from store.publications.links import Link, LinkEnd, Links
from store.publications.published_records import PublishedRecord, find_published, published_numbered
from web.access import actor, require
from web.collection_search import PAGE_SIZES, brief_fields, requested_catalogue_search, search_tabs
from web.context import home
from web.languages import language
from web.pagination import Pagination, requested_page

blueprint = Blueprint("collections", __name__, url_prefix="/c")


@dataclass(frozen=True)
class BriefRow:
    key: str
    title: str
    picture: str | None
    cells: Mapping[Field, str]


@blueprint.get("/<name>")
def catalogue(name: str) -> str:
    with home().database.reading() as reading:
        collection = _readable(get_collection(reading, name))
    if not (collection.has_published or collection.is_restricted):
        abort(404)
    profile, flags = collection.profile, collection.profile.public_search_flags
    asked = requested_catalogue_search(profile, flags)
    results = home().public_index.search(collection, asked)
    with home().database.reading() as reading:
        rows = [_brief(each) for each in published_numbered(reading, collection, results.numbers)]
    return render_template(
        "collections/catalogue.html",
        collection=collection,
        search=asked,
        tabs=search_tabs(profile, flags),
        results=results,
        columns=[
            each
            for each in brief_fields(profile, flags)
            if any(row.cells.get(each, row.title) != row.title for row in rows)
        ],
        rows=rows,
        paging=Pagination(requested_page(), asked.limit, results.total),
        sizes=PAGE_SIZES,
    )


def _readable(collection: Collection) -> Collection:
    if collection.is_restricted:
        require(Right.READ_RESTRICTED, collection.name)
        after_this_request(_privately)
    return collection


def _privately(response: Response) -> Response:
    response.headers["Cache-Control"] = "private, no-store"
    return response


def _brief(published: PublishedRecord) -> BriefRow:
    picture = next(
        (each.text.replace(SITE, request.script_root) for _, each in Description(published.view).pictures), None
    )
    return BriefRow(
        published.view.key, published.title, picture, brief_cells(public_entries(published.view, language(), "brief"))
    )


@blueprint.get("/<name>/<key:key>")
def record(name: str, key: str) -> str:
    with home().database.reading() as reading:
        collection = _readable(get_collection(reading, name))
        published = find_published(reading, collection, key) or abort(404)
        files = (find_image(reading, each.id) for each in published.view.pictures if not each.width)
        attachments = [each for each in files if each and may_download(actor(), each)]
        graph = Links(reading, collection)
        this = next(end for end in graph.ends([key]) if end.collection.id == collection.id)
        leaving, arriving = graph.leaving(this), graph.arriving(this)
    return render_template(
        "collections/record.html",
        collection=collection,
        description=Description(published.view),
        entries=public_entries(published.view, language()),
        targets={(link.field, link.target.key): link.target for link in leaving},
        attachments=attachments,
        related=_related(leaving, arriving),
        oai_identifier=published.oai_identifier,
    )


def _related(leaving: list[Link], arriving: list[Link]) -> dict[str, list[LinkEnd]]:
    """Linked records by the name of the link, as seen from this end. Two that name each other are listed once."""
    related: dict[str, list[LinkEnd]] = {}
    named = [(link.target, link.field.lineage[0].spec.label(language())) for link in leaving]
    inverse = [(link.start, link.field.spec.link.inverse.label(language()) or gettext("Related")) for link in arriving]
    for end, label in {end.id: (end, label) for end, label in [*inverse, *named]}.values():
        related.setdefault(label, []).append(end)
    return related
