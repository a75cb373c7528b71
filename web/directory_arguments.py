"""What an address asks of the pages of people and concepts, and of their JSON."""

from collections.abc import Collection, Sequence

from flask import abort, request
from flask_babel import gettext

from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind
from store.index.engine import SearchRequest
from store.search.directories import PeopleSelection
from store.search.summaries import with_qualifier
from store.search.works import held_by

_KINDS = [kind for kind in ConceptKind if kind is not ConceptKind.PERSON]


def requested_people() -> PeopleSelection:
    return PeopleSelection(
        period=request.args.get("period", ""),
        letter=request.args.get("letter", ""),
        is_by_name=_requested_choice("sort", ("count", "name")) == "name",
    )


def requested_kind(present: Collection[ConceptKind]) -> ConceptKind:
    """By default, the first that some record has."""
    return ConceptKind(_requested_choice("kind", _KINDS) or next(iter(present), ConceptKind.OBJECT))


def requested_works(person: Concept) -> SearchRequest | None:
    """Those with one qualifier, perhaps of one institution. None where no qualifier is named."""
    qualifier = _requested_choice("qualifier", list(Qualifier))
    if qualifier is None:
        return None
    works = with_qualifier(person, Qualifier(qualifier))
    institution = request.args.get("institution")
    if institution:
        return held_by(works, institution)
    return works


def _requested_choice(name: str, choices: Sequence[str]) -> str | None:
    value = request.args.get(name) or None
    if value is not None and value not in choices:
        abort(400, gettext("%(name)s should be one of: %(choices)s.", name=name, choices=", ".join(choices)))
    return value
