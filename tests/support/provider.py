"""A provider on loopback that keeps to the protocol until it is told to misbehave. It shares no code with ours."""

import json
import re
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass, field
from datetime import UTC, datetime
from xml.sax.saxutils import escape, quoteattr

from tests.support.wire import Answer, Server

OAI = "http://www.openarchives.org/OAI/2.0/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
DC = "http://purl.org/dc/elements/1.1/"
DAY = 86_400
FORMATS = {
    "oai_dc": (f"{OAI}oai_dc/", f"{OAI}oai_dc.xsd"),
    "cdwalite": (
        "http://www.getty.edu/CDWA/CDWALite",
        "http://www.getty.edu/CDWA/CDWALite/CDWALite-xsd-public-v1-1.xsd",
    ),
}
_SELECTORS = {"from", "until", "set"}
# Each verb's required and optional arguments, and whether it takes a token in their place.
_VERBS = {
    "Identify": (set(), set(), False),
    "ListMetadataFormats": (set(), {"identifier"}, False),
    "ListSets": (set(), set(), True),
    "GetRecord": ({"identifier", "metadataPrefix"}, set(), False),
    "ListIdentifiers": ({"metadataPrefix"}, _SELECTORS, True),
    "ListRecords": ({"metadataPrefix"}, _SELECTORS, True),
}


class OaiError(Exception):
    pass


@dataclass
class Item:
    identifier: str
    title: str
    stamp: int
    sets: tuple = ()
    # More elements for its oai_dc, as XML.
    more: str = ""
    # The only formats that it is offered in, where that is not all of them.
    only: tuple = ()
    is_deleted: bool = False


@dataclass
class Provider(Server):
    """`misbehave` and `requests` come from `Server`."""

    page_size: int = 10
    keeps_deletions: bool = True
    takes_seconds: bool = True
    pages_by_offset: bool = False
    announces_size: bool = True
    obeys_from: bool = True
    token_prefix: str = ""
    formats: dict = field(default_factory=lambda: {"oai_dc": FORMATS["oai_dc"]})
    sets: dict = field(default_factory=dict)
    items: dict = field(default_factory=dict)
    # How far its clock is ahead of this machine's.
    ahead: int = 0

    def __post_init__(self):
        super().__init__()

    @property
    def now(self):
        return int(time.time()) + self.ahead

    def put(self, key, title=None, *, age=0, **rest):
        identifier = key
        if isinstance(key, int):
            identifier = f"oai:mock.example.org:{key:04}"
        self.items[identifier] = Item(identifier, title or f"藏品 {key}", self.now - age, **rest)
        for spec in rest.get("sets", ()):
            self.sets.setdefault(spec, f"Set {spec}")
        return identifier

    def fill(self, count, *, first=0, **rest):
        """Records that are ten days old, so that an incremental run has no reason to see them."""
        return [self.put(number, age=10 * DAY, **rest) for number in range(first, first + count)]

    def delete(self, *identifiers):
        for identifier in identifiers:
            self.items[identifier].is_deleted = True
            self.items[identifier].stamp = self.now
            if not self.keeps_deletions:
                del self.items[identifier]

    def titles(self, sets=()):
        live = [item for item in self.items.values() if not item.is_deleted]
        if sets:
            live = [item for item in live if set(sets) & set(item.sets)]
        return {item.identifier: item.title for item in live}

    def answer(self, request):
        try:
            self._check(request)
            body = getattr(self, f"_{request.verb.lower()}")(request.arguments)
            return self.envelope(f"<{request.verb}>{body}</{request.verb}>", request.arguments)
        except OaiError as error:
            return self.error(*error.args, request.arguments)

    def error(self, code, arguments=None):
        # The protocol forbids echoing the arguments with these two.
        if code in ("badVerb", "badArgument"):
            arguments = None
        return self.envelope(f'<error code="{code}">No.</error>', arguments)

    def envelope(self, body, arguments=None):
        echoed = "".join(f" {name}={quoteattr(value)}" for name, value in (arguments or {}).items())
        return Answer(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}" xmlns:xsi="{XSI}" '
            f'xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd"><responseDate>{_format_time(self.now)}</responseDate>'
            f"<request{echoed}>{self.url}</request>{body}</OAI-PMH>".encode()
        )

    def _check(self, request):
        names = [name for name, _ in request.pairs]
        if request.verb not in _VERBS or names.count("verb") > 1:
            raise OaiError("badVerb")
        required, optional, is_resumable = _VERBS[request.verb]
        if len(names) > len(set(names)):
            raise OaiError("badArgument")
        given = set(names) - {"verb"}
        if is_resumable and given == {"resumptionToken"}:
            return
        if required - given or given - required - optional:
            raise OaiError("badArgument")

    def _datestamp(self, moment):
        datestamp = _format_time(moment)
        if self.takes_seconds:
            return datestamp
        return datestamp.partition("T")[0]

    def _identify(self, _):
        parts = {
            "repositoryName": "Mock Museum",
            "baseURL": self.url,
            "protocolVersion": "2.0",
            "adminEmail": "admin@mock.example.org",
            "earliestDatestamp": self._datestamp(946_684_800),
            "deletedRecord": "persistent" if self.keeps_deletions else "no",
            "granularity": "YYYY-MM-DDThh:mm:ssZ" if self.takes_seconds else "YYYY-MM-DD",
        }
        return "".join(f"<{name}>{text}</{name}>" for name, text in parts.items())

    def _listmetadataformats(self, arguments):
        only = ()
        if "identifier" in arguments:
            only = self._item(arguments).only
        return "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><schema>{schema}</schema>"
            f"<metadataNamespace>{name}</metadataNamespace></metadataFormat>"
            for prefix, (name, schema) in self.formats.items()
            if not only or prefix in only
        )

    def _listsets(self, arguments):
        query = self._query(arguments)
        if not self.sets:
            raise OaiError("noSetHierarchy")
        specs, token = self._page(sorted(self.sets), query)
        sets = (f"<set><setSpec>{spec}</setSpec><setName>{escape(self.sets[spec])}</setName></set>" for spec in specs)
        return "".join(sets) + token

    def _getrecord(self, arguments):
        item = self._item(arguments)
        prefix = arguments["metadataPrefix"]
        if prefix not in self.formats or prefix not in (item.only or self.formats):
            raise OaiError("cannotDisseminateFormat")
        return self.record(item, prefix)

    def _listidentifiers(self, arguments):
        query = self._query(arguments)
        identifiers, token = self._page(self._selected(query), query)
        return "".join(self.header(self.items[key]) for key in identifiers) + token

    def _listrecords(self, arguments):
        query = self._query(arguments)
        identifiers, token = self._page(self._selected(query), query)
        return "".join(self.record(self.items[key], query["metadataPrefix"]) for key in identifiers) + token

    def _item(self, arguments):
        if arguments["identifier"] not in self.items:
            raise OaiError("idDoesNotExist")
        return self.items[arguments["identifier"]]

    def _query(self, arguments):
        token = arguments.get("resumptionToken")
        if token is None:
            return arguments | {"after": "", "cursor": 0}
        try:
            query = json.loads(urlsafe_b64decode(token.partition(".")[2] + "=="))
            if token.startswith(f"{self.token_prefix}p") and query["verb"] == arguments["verb"]:
                return query
        except (ValueError, KeyError, TypeError):
            pass
        raise OaiError("badResumptionToken")

    def _selected(self, query):
        first, last = self._bounds(query)
        prefix = query["metadataPrefix"]
        spec = query.get("set")
        if prefix not in self.formats:
            raise OaiError("cannotDisseminateFormat")
        if spec and not self.sets:
            raise OaiError("noSetHierarchy")
        identifiers = []
        # A copy, since a test may add items while a request is being answered.
        for item in list(self.items.values()):
            if self.obeys_from and not first <= _format_time(item.stamp) <= last:
                continue
            if item.only and prefix not in item.only:
                continue
            if spec and not any(f"{own}:".startswith(f"{spec}:") for own in item.sets):
                continue
            identifiers.append(item.identifier)
        return sorted(identifiers)

    def _bounds(self, query):
        given = [query[name] for name in ("from", "until") if name in query]
        if not all(self._is_datestamp(text) for text in given):
            raise OaiError("badArgument")
        granularities = {len(text) for text in given}
        if len(granularities) > 1 or given != sorted(given):
            raise OaiError("badArgument")
        # "~" sorts after any time of day, so that `until` takes in its whole day.
        return query.get("from", ""), query.get("until", "9999") + "~"

    def _is_datestamp(self, text):
        pattern = r"\d{4}-\d\d-\d\d"
        if self.takes_seconds:
            pattern += r"(T\d\d:\d\d:\d\dZ)?"
        try:
            datetime.fromisoformat(text)
        except ValueError:
            return False
        return re.fullmatch(pattern, text) is not None

    def _page(self, keys, query):
        """The page's keys, and its resumptionToken element."""
        cursor = query["cursor"]
        remaining = self._remaining(keys, query)
        page = remaining[: self.page_size]
        if not page:
            raise OaiError("noRecordsMatch")
        is_last = len(remaining) == len(page)
        if is_last and not cursor:
            return page, ""
        size = ""
        if self.announces_size:
            size = f' completeListSize="{len(keys)}"'
        token = ""
        if not is_last:
            token = self._next_token(query, page)
        return page, f'<resumptionToken{size} cursor="{cursor}">{escape(token)}</resumptionToken>'

    def _remaining(self, keys, query):
        if self.pages_by_offset:
            return keys[query["cursor"] :]
        return [key for key in keys if key > query["after"]]

    def _next_token(self, query, page):
        cursor = query["cursor"]
        next_query = query | {"after": page[-1], "cursor": cursor + len(page)}
        encoded = urlsafe_b64encode(json.dumps(next_query).encode()).decode().rstrip("=")
        next_page_number = cursor // self.page_size + 2
        return f"{self.token_prefix}p{next_page_number}.{encoded}"

    def header(self, item):
        status = ' status="deleted"' if item.is_deleted else ""
        specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in item.sets)
        stamp = f"<datestamp>{self._datestamp(item.stamp)}</datestamp>"
        return f"<header{status}><identifier>{escape(item.identifier)}</identifier>{stamp}{specs}</header>"

    def record(self, item, prefix="oai_dc"):
        if item.is_deleted:
            return f"<record>{self.header(item)}</record>"
        payload = _payload(item, *self.formats[prefix])
        return f"<record>{self.header(item)}<metadata>{payload}</metadata></record>"


def _payload(item, name, schema):
    located = f'xsi:schemaLocation="{name} {schema}"'
    title = escape(item.title)
    if name == FORMATS["cdwalite"][0]:
        return (
            f'<cdwaliteWrap xmlns="{name}" {located}><cdwalite><descriptiveMetadata><titleWrap><titleSet>'
            f"<title>{title}</title></titleSet></titleWrap></descriptiveMetadata></cdwalite></cdwaliteWrap>"
        )
    declared = f'xmlns:oai_dc="{name}" xmlns:dc="{DC}"'
    return f"<oai_dc:dc {declared} {located}><dc:title>{title}</dc:title>{item.more}</oai_dc:dc>"


def _format_time(moment):
    return datetime.fromtimestamp(moment, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
