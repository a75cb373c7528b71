"""A request's arguments in, the response's bytes out. Every error is rendered here."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from provider import responses
from provider.arguments import check_syntax
from provider.errors import BadArgument, BadVerb, OaiError
from provider.verbs import VERBS, OaiRequest, Verb
from store.database import ReadTransaction
from store.home import Home
from store.publications.repository import PublicationRepository, find_collection_id
from store.repository import Repository
from store.settings import Settings

Arguments = Sequence[tuple[str, str]]

# Tells a harvester that no change will ever turn up under a datestamp older than a responseDate it has seen.
EXACT_DATESTAMPS = {"X-Lianmu-Datestamps": "exact"}

_MAX_SHOWN_NAME = 40
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)([\w\-.~!*'();/?:@&=+$,]|%[0-9A-Fa-f]{2})+|[\w\-.~]+", re.ASCII)


@dataclass(frozen=True)
class Endpoint:
    path: str
    open_repository: Callable[[ReadTransaction], Repository]
    # Where its pages must be shorter than the setting may have them.
    max_page_size: int | None = None


def own_endpoint(home: Home, collection: str | None = None) -> Endpoint | None:
    """/oai, or /oai/<collection> where there is or was such a collection."""
    if collection is None:
        return Endpoint("/oai", PublicationRepository)
    with home.database.reading() as reading:
        collection_id = find_collection_id(reading, collection)
    if collection_id is None:
        return None
    return Endpoint(f"/oai/{collection}", lambda reading: PublicationRepository(reading, collection_id))


def respond(home: Home, endpoint: Endpoint, site: str, pairs: Arguments) -> bytes:
    # The date is taken before the snapshot, so all that is stamped before it is in the snapshot.
    now = home.database.clock.now()
    arguments = dict(pairs)
    try:
        verb = _find_verb(pairs)
        _check_arguments(verb, pairs)
        with home.database.reading() as reading:
            request = OaiRequest(
                arguments=arguments,
                repository=endpoint.open_repository(reading),
                settings=_settings_for(home, endpoint),
                repository_id=home.repository_id,
                site=site,
                path=endpoint.path,
                now=now,
            )
            body = responses.verb_element(arguments["verb"], verb.answer(request), site)
    except OaiError as error:
        # The protocol forbids repeating the arguments with these two errors.
        if isinstance(error, BadVerb | BadArgument):
            arguments = {}
        body = [responses.element("error", str(error), {"code": error.code})]
    return responses.envelope(now, site + endpoint.path, _arguments_to_echo(arguments), body)


def _settings_for(home: Home, endpoint: Endpoint) -> Settings:
    if endpoint.max_page_size is None:
        return home.settings
    return replace(home.settings, page_size=min(home.settings.page_size, endpoint.max_page_size))


def _find_verb(pairs: Arguments) -> Verb:
    verb_names = [value for name, value in pairs if name == "verb"]
    if len(verb_names) != 1 or verb_names[0] not in VERBS:
        raise BadVerb(f"Give verb once, as one of: {', '.join(VERBS)}.")
    return VERBS[verb_names[0]]


def _check_arguments(verb: Verb, pairs: Arguments) -> None:
    counts = Counter(name for name, _ in pairs if name != "verb")
    if verb.resumable and "resumptionToken" in counts:
        # A token stands alone, and an empty one is a bad token, not a bad argument.
        _check_names(counts, required=("resumptionToken",), optional=())
        return
    _check_names(counts, verb.required, verb.optional)
    for name, value in pairs:
        if not value:
            raise BadArgument(f"{name} is empty.")
    check_syntax(dict(pairs))


def _check_names(counts: Counter[str], required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    allowed = required + optional
    for name in counts:
        if name in allowed:
            continue
        shown = name[:_MAX_SHOWN_NAME]
        if not allowed:
            raise BadArgument(f"{shown} is not allowed: this request takes no arguments.")
        raise BadArgument(f"{shown} is not allowed: this request takes only {', '.join(allowed)}.")
    for name, count in counts.items():
        if count > 1:
            raise BadArgument(f"{name} is given more than once.")
    for name in required:
        if name not in counts:
            raise BadArgument(f"{name} is missing.")


def _arguments_to_echo(arguments: Mapping[str, str]) -> dict[str, str]:
    """The schema wants a URI in the identifier attribute, so anything else is not repeated."""
    echoed = dict(arguments)
    if "identifier" in echoed and not _URI.fullmatch(echoed["identifier"]):
        del echoed["identifier"]
    return echoed
