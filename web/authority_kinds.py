"""What the pages call each authority file."""

from flask_babel import gettext

from store.authorities.entries import AuthorityKind


def kind_labels() -> dict[AuthorityKind, str]:
    return {
        AuthorityKind.PEOPLE: gettext("People and bodies"),
        AuthorityKind.PLACES: gettext("Places and kilns"),
        AuthorityKind.PERIODS: gettext("Periods"),
        AuthorityKind.TERMS: gettext("Other terms"),
    }
