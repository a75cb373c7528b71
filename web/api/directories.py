"""People, concepts and institutions as JSON, for anyone."""

from typing import Any

from flask import Blueprint, request

from store.search.directories import build_tree, concepts_by_kind, list_institutions, list_people
from store.search.json_results import offset_of
from store.search.json_summaries import SummaryWriter
from store.search.summaries import get_concept, get_person, summarise_concept, summarise_institution, summarise_person
from store.search.union_index import MAX_HITS
from store.search.works import page_of_works
from web.api.union import open_to_other_sites
from web.context import enricher, home, site
from web.directory_arguments import requested_kind, requested_people, requested_works
from web.languages import language
from web.search_arguments import whole_number

blueprint = Blueprint("directories_api", __name__, url_prefix="/api")
blueprint.after_request(open_to_other_sites)


@blueprint.get("/people")
def people() -> dict[str, Any]:
    offset, limit = _requested_slice()
    directory = list_people(home().index, enricher(), requested_people())
    writer = _writer()
    return {
        "total": len(directory.people),
        "people": [writer.counted(counted) for counted in directory.people[offset : offset + limit]],
        "periods": [writer.counted(counted) for counted in directory.periods],
        "next": _next_cursor(offset, limit, len(directory.people)),
    }


@blueprint.get("/people/<path:id>")
def person(id: str) -> dict[str, Any]:
    found = get_person(home().index, enricher(), id)
    works = requested_works(found)
    if works is None:
        return _writer().person(summarise_person(home().index, enricher(), found))
    offset, limit = _requested_slice()
    total, hits = page_of_works(home().index, works, offset, limit)
    return {"total": total, "hits": _writer().hits(hits), "next": _next_cursor(offset, limit, total)}


@blueprint.get("/concepts")
def concepts() -> dict[str, Any]:
    by_kind = concepts_by_kind(home().index, enricher())
    kind = requested_kind(by_kind)
    tree = build_tree(by_kind.get(kind, ()), enricher().vocabulary)
    writer = _writer()
    return {
        "kind": kind.value,
        "kinds": {present.value: len(counted) for present, counted in by_kind.items()},
        "concepts": [writer.branch(branch) for branch in tree],
    }


@blueprint.get("/concepts/<path:id>")
def concept(id: str) -> dict[str, Any]:
    found = get_concept(home().index, enricher(), id)
    return _writer().concept(summarise_concept(home().index, enricher(), found))


@blueprint.get("/institutions")
def institutions() -> dict[str, Any]:
    writer = _writer()
    buckets = list_institutions(home().index)
    return {"institutions": [writer.counted_institution(bucket.label, bucket.count) for bucket in buckets]}


@blueprint.get("/institutions/<key:name>")
def institution(name: str) -> dict[str, Any]:
    return _writer().institution(summarise_institution(home().index, enricher(), name))


def _writer() -> SummaryWriter:
    return SummaryWriter(enricher(), site(), language())


def _requested_slice() -> tuple[int, int]:
    return offset_of(request.args.get("cursor")), whole_number("limit", 20, 0, MAX_HITS)


def _next_cursor(offset: int, limit: int, total: int) -> str | None:
    if limit and offset + limit < total:
        return f"o{offset + limit}"
    return None
