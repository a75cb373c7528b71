"""What the pages call each authority file, and each kind of concept."""

from flask_babel import gettext

from mappings.vocabulary.concepts import ConceptKind
from store.authorities.entries import AuthorityKind


def kind_labels() -> dict[AuthorityKind, str]:
    return {
        AuthorityKind.PEOPLE: gettext("People and bodies"),
        AuthorityKind.PLACES: gettext("Places and kilns"),
        AuthorityKind.PERIODS: gettext("Periods"),
        AuthorityKind.TERMS: gettext("Other terms"),
    }


def concept_kind_labels() -> dict[ConceptKind, str]:
    return {
        ConceptKind.OBJECT: gettext("Object"),
        ConceptKind.FORMAT: gettext("Format or mounting"),
        ConceptKind.MATERIAL: gettext("Material"),
        ConceptKind.TECHNIQUE: gettext("Technique"),
        ConceptKind.WARE: gettext("Ware"),
        ConceptKind.SCRIPT: gettext("Script"),
        ConceptKind.SUBJECT: gettext("Subject"),
        ConceptKind.PERIOD: gettext("Period"),
        ConceptKind.CULTURE: gettext("Culture"),
        ConceptKind.PLACE: gettext("Place"),
        ConceptKind.PERSON: gettext("Person"),
    }
