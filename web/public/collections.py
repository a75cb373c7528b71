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
from store.database import ReadTransaction
from store.media.access import may_download
from store.media.images import Image, find_image
from store.publications.links import Link, LinkEnd, LinkGraph
from store.publications.published_records import PublishedRecord, find_published, find_published_by_id
from web.access import actor, require
from web.collection_search import PAGE_SIZES, brief_fields, requested_collection_search, search_tabs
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
        collection = _check_readable(get_collection(reading, name))
    if not (collection.has_published or collection.is_restricted):
        abort(404)
    profile = collection.profile
    flags = profile.public_search_flags
    asked = requested_collection_search(profile, flags)
    results = home().public_index.search(collection, asked)
    with home().database.reading() as reading:
        rows = [_brief_row(published) for published in find_published_by_id(reading, collection, results.numbers)]
    return render_template(
        "collections/catalogue.html",
        collection=collection,
        search=asked,
        tabs=search_tabs(profile, flags),
        results=results,
        columns=[field for field in brief_fields(profile, flags) if _adds_to_titles(field, rows)],
        rows=rows,
        paging=Pagination(requested_page(), asked.limit, results.total),
        sizes=PAGE_SIZES,
    )


def _check_readable(collection: Collection) -> Collection:
    if collection.is_restricted:
        require(Right.READ_RESTRICTED, collection.name)
        after_this_request(_forbid_caching)
    return collection


def _forbid_caching(response: Response) -> Response:
    response.headers["Cache-Control"] = "private, no-store"
    return response


def _brief_row(published: PublishedRecord) -> BriefRow:
    picture = None
    for _, thumbnail in Description(published.view).pictures:
        picture = thumbnail.text.replace(SITE, request.script_root)
        break
    cells = brief_cells(public_entries(published.view, language(), "brief"))
    return BriefRow(published.view.key, published.title, picture, cells)


def _adds_to_titles(field: Field, rows: list[BriefRow]) -> bool:
    """A column that is empty, or only repeats the titles, is left out."""
    return any(field in row.cells and row.cells[field] != row.title for row in rows)


@blueprint.get("/<name>/<key:key>")
def record(name: str, key: str) -> str:
    with home().database.reading() as reading:
        collection = _check_readable(get_collection(reading, name))
        published = find_published(reading, collection, key)
        if published is None:
            abort(404)
        attachments = _downloadable_attachments(reading, published)
        graph = LinkGraph(reading, collection)
        this_end = next(end for end in graph.find_ends([key]) if end.collection.id == collection.id)
        leaving = graph.outgoing(this_end)
        arriving = graph.incoming(this_end)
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


def _downloadable_attachments(reading: ReadTransaction, published: PublishedRecord) -> list[Image]:
    attachments = []
    for picture in published.view.pictures:
        # A file that is no picture has no width.
        if picture.width:
            continue
        attachment = find_image(reading, picture.id)
        if attachment and may_download(actor(), attachment):
            attachments.append(attachment)
    return attachments


def _related(leaving: list[Link], arriving: list[Link]) -> dict[str, list[LinkEnd]]:
    """Linked records by the name of the link, as seen from this end. Two that name each other are listed once."""
    labelled: dict[int, tuple[LinkEnd, str]] = {}
    for link in arriving:
        label = link.field.spec.link.inverse.label(language()) or gettext("Related")
        labelled[link.start.id] = (link.start, label)
    for link in leaving:
        labelled[link.target.id] = (link.target, link.field.lineage[0].spec.label(language()))
    related: dict[str, list[LinkEnd]] = {}
    for end, label in labelled.values():
        related.setdefault(label, []).append(end)
    return related
