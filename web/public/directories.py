"""The pages of people, concepts and institutions, and the lists of each."""

from flask import Blueprint, render_template

from mappings.vocabulary.concepts import Concept
from store.authorities.entries import Authority
from store.authorities.variants import query_for_name
from store.index.engine import SearchRequest
from store.search.directories import build_tree, concepts_by_kind, list_institutions, list_people
from store.search.summaries import get_concept, get_person, summarise_concept, summarise_institution, summarise_person
from store.search.works import page_of_works
from store.vocabularies.entry_concepts import entries_of
from web.context import enricher, home
from web.directory_arguments import requested_kind, requested_people, requested_works
from web.languages import language
from web.pagination import Pagination, requested_page
from web.public.union import PAGE_SIZE

blueprint = Blueprint("directories", __name__)

_PEOPLE_PAGE_SIZE = 90


@blueprint.get("/people")
def people() -> str:
    selection = requested_people()
    directory = list_people(home().index, enricher(), selection)
    paging = Pagination(requested_page(), _PEOPLE_PAGE_SIZE, len(directory.people))
    shown = directory.people[paging.first_item - 1 :][: paging.size]
    return render_template(
        "directories/people.html", directory=directory, selection=selection, people=shown, paging=paging
    )


@blueprint.get("/people/<path:id>")
def person(id: str) -> str:
    found = get_person(home().index, enricher(), id)
    works = requested_works(found)
    if works:
        return _render_works(found, works)
    return render_template(
        "directories/person.html",
        summary=summarise_person(home().index, enricher(), found),
        entries=_authority_entries(found),
        query=query_for_name(found.label(language())),
    )


def _render_works(person: Concept, works: SearchRequest) -> str:
    page = requested_page()
    total, hits = page_of_works(home().index, works, (page - 1) * PAGE_SIZE, PAGE_SIZE)
    paging = Pagination(page, PAGE_SIZE, total)
    return render_template("directories/works.html", person=person, hits=hits, paging=paging)


@blueprint.get("/concepts")
def concepts() -> str:
    by_kind = concepts_by_kind(home().index, enricher())
    kind = requested_kind(by_kind)
    tree = build_tree(by_kind.get(kind, ()), enricher().vocabulary)
    return render_template("directories/concepts.html", kinds=list(by_kind), chosen_kind=kind, tree=tree)


@blueprint.get("/concepts/<path:id>")
def concept(id: str) -> str:
    found = get_concept(home().index, enricher(), id)
    return render_template(
        "directories/concept.html",
        summary=summarise_concept(home().index, enricher(), found),
        entries=_authority_entries(found),
        query=query_for_name(found.label(language())),
    )


@blueprint.get("/institutions")
def institutions() -> str:
    return render_template("directories/institutions.html", institutions=list_institutions(home().index))


@blueprint.get("/institutions/<key:name>")
def institution(name: str) -> str:
    summary = summarise_institution(home().index, enricher(), name)
    return render_template("directories/institution.html", summary=summary)


def _authority_entries(concept: Concept) -> list[Authority]:
    vocabulary = enricher().vocabulary
    with home().database.reading() as reading:
        return entries_of(reading, concept, vocabulary)
