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
        identifier = f"oai:mock.example.org:{key:04}" if isinstance(key, int) else key
        self.items[identifier] = Item(identifier, title or f"藏品 {key}", self.now - age, **rest)
        self.sets |= {spec: f"Set {spec}" for spec in rest.get("sets", ()) if spec not in self.sets}
        return identifier

    def fill(self, count, *, first=0, **rest):
        """Records that are ten days old, so that an incremental run has no reason to see them."""
        return [self.put(number, age=10 * DAY, **rest) for number in range(first, first + count)]

    def delete(self, *identifiers):
        for identifier in identifiers:
            self.items[identifier].is_deleted, self.items[identifier].stamp = True, self.now
            if not self.keeps_deletions:
                del self.items[identifier]

    def titles(self, sets=()):
        live = (each for each in self.items.values() if not each.is_deleted)
        return {each.identifier: each.title for each in live if not sets or {*sets} & {*each.sets}}

    def answer(self, request):
        try:
            self._check(request)
            body = getattr(self, f"_{request.verb.lower()}")(request.arguments)
            return self.envelope(f"<{request.verb}>{body}</{request.verb}>", request.arguments)
        except OaiError as error:
            return self.error(*error.args, request.arguments)

    def error(self, code, arguments=None):
        return self.envelope(
            f'<error code="{code}">No.</error>', None if code in ("badVerb", "badArgument") else arguments
        )

    def envelope(self, body, arguments=None):
        echoed = "".join(f" {name}={quoteattr(value)}" for name, value in (arguments or {}).items())
        return Answer(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{OAI}" xmlns:xsi="{XSI}" '
            f'xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd"><responseDate>{_written(self.now)}</responseDate>'
            f"<request{echoed}>{self.url}</request>{body}</OAI-PMH>".encode()
        )

    def _check(self, request):
        names = [name for name, _ in request.pairs]
        if request.verb not in _VERBS or names.count("verb") > 1:
            raise OaiError("badVerb")
        required, optional, is_resumable = _VERBS[request.verb]
        given = {*names} - {"verb"}
        is_sound = required <= given <= required | optional or (is_resumable and given == {"resumptionToken"})
        if not is_sound or len(names) > len({*names}):
            raise OaiError("badArgument")

    def _datestamp(self, moment):
        return _written(moment)[: 20 if self.takes_seconds else 10]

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
        only = self._item(arguments).only if "identifier" in arguments else ()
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
        sets = (f"<set><setSpec>{each}</setSpec><setName>{escape(self.sets[each])}</setName></set>" for each in specs)
        return "".join(sets) + token

    def _getrecord(self, arguments):
        item, prefix = self._item(arguments), arguments["metadataPrefix"]
        if prefix not in self.formats or prefix not in (item.only or self.formats):
            raise OaiError("cannotDisseminateFormat")
        return self.record(item, prefix)

    def _listidentifiers(self, arguments):
        identifiers, token = self._page(self._selected(query := self._query(arguments)), query)
        return "".join(self.header(self.items[each]) for each in identifiers) + token

    def _listrecords(self, arguments):
        identifiers, token = self._page(self._selected(query := self._query(arguments)), query)
        return "".join(self.record(self.items[each], query["metadataPrefix"]) for each in identifiers) + token

    def _item(self, arguments):
        if arguments["identifier"] not in self.items:
            raise OaiError("idDoesNotExist")
        return self.items[arguments["identifier"]]

    def _query(self, arguments):
        if (token := arguments.get("resumptionToken")) is None:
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
        prefix, spec = query["metadataPrefix"], query.get("set")
        if prefix not in self.formats:
            raise OaiError("cannotDisseminateFormat")
        if spec and not self.sets:
            raise OaiError("noSetHierarchy")
        return sorted(
            each.identifier
            for each in list(self.items.values())
            if (first <= _written(each.stamp) <= last or not self.obeys_from)
            and prefix in (each.only or self.formats)
            and (not spec or any(f"{own}:".startswith(f"{spec}:") for own in each.sets))
        )

    def _bounds(self, query):
        given = [query[name] for name in ("from", "until") if name in query]
        shape = r"\d{4}-\d\d-\d\d" + r"(T\d\d:\d\d:\d\dZ)?" * self.takes_seconds
        try:
            is_sound = all(re.fullmatch(shape, each) and datetime.fromisoformat(each) for each in given)
        except ValueError:
            is_sound = False
        if not is_sound or len({*map(len, given)}) > 1 or given != sorted(given):
            raise OaiError("badArgument")
        return query.get("from", ""), query.get("until", "9999") + "~"

    def _page(self, keys, query):
        cursor = query["cursor"]
        rest = keys[cursor:] if self.pages_by_offset else [each for each in keys if each > query["after"]]
        if not (page := rest[: self.page_size]):
            raise OaiError("noRecordsMatch")
        if len(rest) == len(page) and not cursor:
            return page, ""
        following = json.dumps(query | {"after": page[-1], "cursor": cursor + len(page)}).encode()
        token = f"{self.token_prefix}p{cursor // self.page_size + 2}.{urlsafe_b64encode(following).decode()}"
        size = f' completeListSize="{len(keys)}"' * self.announces_size
        text = escape(token.rstrip("=")) * (len(rest) > len(page))
        return page, f'<resumptionToken{size} cursor="{cursor}">{text}</resumptionToken>'

    def header(self, item):
        status = ' status="deleted"' * item.is_deleted
        specs = "".join(f"<setSpec>{each}</setSpec>" for each in item.sets)
        stamp = f"<datestamp>{self._datestamp(item.stamp)}</datestamp>"
        return f"<header{status}><identifier>{escape(item.identifier)}</identifier>{stamp}{specs}</header>"

    def record(self, item, prefix="oai_dc"):
        metadata = "" if item.is_deleted else f"<metadata>{_payload(item, *self.formats[prefix])}</metadata>"
        return f"<record>{self.header(item)}{metadata}</record>"


def _payload(item, name, schema):
    located, title = f'xsi:schemaLocation="{name} {schema}"', escape(item.title)
    if name == FORMATS["cdwalite"][0]:
        return (
            f'<cdwaliteWrap xmlns="{name}" {located}><cdwalite><descriptiveMetadata><titleWrap><titleSet>'
            f"<title>{title}</title></titleSet></titleWrap></descriptiveMetadata></cdwalite></cdwaliteWrap>"
        )
    declared = f'xmlns:oai_dc="{name}" xmlns:dc="{DC}"'
    return f"<oai_dc:dc {declared} {located}><dc:title>{title}</dc:title>{item.more}</oai_dc:dc>"


def _written(moment):
    return datetime.fromtimestamp(moment, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
