"""A request's arguments in, the response's bytes out. Every error is rendered here."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from provider import responses
from provider.arguments import check_syntax
from provider.errors import BadArgument, BadVerb, OaiError
from provider.verbs import VERBS, OaiRequest
from store.database import ReadTransaction
from store.home import Home
from store.publications.repository import Publications, collection_id
from store.repository import Repository

Arguments = Sequence[tuple[str, str]]

# Tells a harvester that no change will ever turn up under a datestamp older than a responseDate it has seen.
EXACT_DATESTAMPS = {"X-Lianmu-Datestamps": "exact"}

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?!//)([\w\-.~!*'();/?:@&=+$,]|%[0-9A-Fa-f]{2})+|[\w\-.~]+", re.ASCII)


@dataclass(frozen=True)
class Endpoint:
    path: str
    open: Callable[[ReadTransaction], Repository]


def own_endpoint(home: Home, collection: str | None = None) -> Endpoint | None:
    """/oai, or /oai/<collection> where there is or was such a collection."""
    if collection is None:
        return Endpoint("/oai", Publications)
    with home.database.reading() as reading:
        found = collection_id(reading, collection)
    return Endpoint(f"/oai/{collection}", lambda reading: Publications(reading, found)) if found else None


def respond(home: Home, endpoint: Endpoint, site: str, pairs: Arguments) -> bytes:
    # The date is taken before the snapshot, so all that is stamped before it is in the snapshot.
    now, arguments = home.database.clock.now(), dict(pairs)
    try:
        _check(pairs)
        with home.database.reading() as reading:
            repository = endpoint.open(reading)
            request = OaiRequest(arguments, repository, home.settings, home.repository_id, site, endpoint.path, now)
            body = responses.answer(arguments["verb"], VERBS[arguments["verb"]].answer(request), site)
    except OaiError as error:
        arguments = {} if isinstance(error, BadVerb | BadArgument) else arguments
        body = [responses.element("error", str(error), {"code": error.code})]
    return responses.envelope(now, site + endpoint.path, _echoed(arguments), body)


def _check(pairs: Arguments) -> None:
    counts, arguments = Counter(name for name, _ in pairs), dict(pairs)
    if counts.pop("verb", 0) != 1 or arguments["verb"] not in VERBS:
        raise BadVerb(f"Give verb once, as one of: {', '.join(VERBS)}.")
    verb = VERBS[arguments["verb"]]
    is_resumed = verb.resumable and "resumptionToken" in counts
    required = ("resumptionToken",) if is_resumed else verb.required
    allowed = required if is_resumed else (*required, *verb.optional)
    if unknown := [name[:40] for name in counts if name not in allowed]:
        takes = f"only {', '.join(allowed)}" if allowed else "no arguments"
        raise BadArgument(f"{unknown[0]} is not allowed: this request takes {takes}.")
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise BadArgument(f"{repeated[0]} is given more than once.")
    if missing := [name for name in required if name not in counts]:
        raise BadArgument(f"{missing[0]} is missing.")
    if empty := [name for name in counts if not arguments[name] and not is_resumed]:
        raise BadArgument(f"{empty[0]} is empty.")
    check_syntax(arguments)


def _echoed(arguments: Mapping[str, str]) -> dict[str, str]:
    """The schema wants a URI in the identifier attribute, so anything else is not repeated."""
    return {name: value for name, value in arguments.items() if name != "identifier" or _URI.fullmatch(value)}
