"""How templates name concepts, and say what was inferred."""

from flask import Blueprint, request
from flask_babel import gettext

from mappings.enrichment.findings import ConceptLink, Enrichment
from mappings.enrichment.gloss import english_gloss
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import BUILT_IN, Concept, ConceptKind
from store.search.json_enrichment import concept_path
from store.search.json_results import inferred_makers
from store.search.works import has_page
from store.union.records import HarvestedRecord
from store.vocabularies.entry_terms import AUTHORITY_FILES
from web.authority_kinds import concept_kind_labels
from web.context import home
from web.languages import language
from web.template_filters import years

blueprint = Blueprint("enrichment", __name__)
blueprint.add_app_template_global(inferred_makers)


@blueprint.app_template_global()
def concept_url(concept: Concept) -> str:
    return request.script_root + concept_path(concept)


@blueprint.app_template_test("with_a_page")
def is_with_a_page(concept: Concept) -> bool:
    return has_page(home().index, concept)


@blueprint.app_template_test("built_in")
def is_built_in(concept: Concept) -> bool:
    return concept.vocabulary == BUILT_IN


@blueprint.app_template_test("from_authority_files")
def is_from_authority_files(concept: Concept) -> bool:
    return concept.vocabulary == AUTHORITY_FILES


@blueprint.app_template_filter()
def own_label(concept: Concept) -> str:
    return concept.label(language())


@blueprint.app_template_filter()
def other_label(concept: Concept) -> str:
    """In the language that the reader did not choose, if it has one."""
    other = concept.label("zh" if language() == "en" else "en")
    if other == own_label(concept):
        return ""
    return other


@blueprint.app_template_filter()
def life_or_span(concept: Concept) -> str:
    if concept.years is None:
        return ""
    span = years(concept.years.first, concept.years.last)
    if concept.are_years_approximate:
        return str(gettext("c. %(years)s", years=span))
    return span


@blueprint.app_template_global()
def gloss_of(harvested: HarvestedRecord) -> str | None:
    if language() != "en":
        return None
    return english_gloss(harvested.record, harvested.enrichment)


@blueprint.app_template_global()
def links_by_kind(enrichment: Enrichment) -> dict[ConceptKind, list[ConceptLink]]:
    """People first."""
    by_kind: dict[ConceptKind, list[ConceptLink]] = {kind: [] for kind in (ConceptKind.PERSON, *ConceptKind)}
    for link in enrichment.shown():
        by_kind[link.concept.kind].append(link)
    return {kind: links for kind, links in by_kind.items() if links}


@blueprint.app_template_filter()
def kind_label(kind: ConceptKind) -> str:
    return concept_kind_labels()[kind]


@blueprint.app_template_filter()
def qualifier_label(qualifier: Qualifier) -> str:
    """As it stands before a name."""
    labels: dict[Qualifier, str] = {
        Qualifier.MAKER: gettext("by"),
        Qualifier.ATTRIBUTED: gettext("attributed to"),
        Qualifier.AFTER: gettext("after"),
        Qualifier.CONTRIBUTOR: gettext("with a part by"),
        Qualifier.SUBJECT: gettext("about"),
    }
    return labels[qualifier]


@blueprint.app_template_filter()
def works_heading(qualifier: Qualifier) -> str:
    headings: dict[Qualifier, str] = {
        Qualifier.MAKER: gettext("Own works"),
        Qualifier.ATTRIBUTED: gettext("Attributed works"),
        Qualifier.AFTER: gettext("Copies and works in this manner"),
        Qualifier.CONTRIBUTOR: gettext("Contributions"),
        Qualifier.SUBJECT: gettext("Works that show or name this person"),
    }
    return headings[qualifier]


@blueprint.app_template_filter()
def origin_label(field: str) -> str:
    """For the attribute of `UnionRecord` that something was found in."""
    labels: dict[str, str] = {
        "titles": gettext("from the title"),
        "creators": gettext("from the creator"),
        "contributors": gettext("from the contributor"),
        "types": gettext("from the type"),
        "materials": gettext("from the material"),
        "subjects": gettext("from the subject"),
        "places": gettext("from the place"),
        "periods": gettext("from the period"),
        "dates": gettext("from the date"),
        "correction": gettext("added by the union catalogue's staff"),
    }
    return labels.get(field, "")
