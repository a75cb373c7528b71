"""An OAI-PMH response, taken apart for a page."""

from dataclasses import dataclass, field

from lxml import etree

from mappings.markup import Element, local_name, namespace, parse, text_of
from mappings.namespaces import FORMATS

_RECORDS_WITH_XML = 50


@dataclass(frozen=True)
class ShownItem:
    identifier: str
    datestamp: str
    sets: list[str]
    is_deleted: bool
    title: str
    xml: str


@dataclass
class ShownResponse:
    verb: str
    prefix: str
    error: tuple[str, str] | None = None
    facts: list[dict[str, str]] = field(default_factory=list)
    items: list[ShownItem] = field(default_factory=list)
    token: str = ""
    size: int = 0
    cursor: int = 0


def readable(response: bytes) -> ShownResponse:
    _, asked, body = parse(response, huge=True)
    answer = ShownResponse(local_name(body), asked.get("metadataPrefix") or _prefix_in(body))
    if answer.verb == "error":
        answer.error = body.get("code", ""), text_of(body)
    for group in [body] if answer.verb == "Identify" else body.iterchildren("{*}metadataFormat", "{*}set"):
        answer.facts.append({local_name(each): text_of(each) for each in group if len(each) == 0})
    for number, header in enumerate(body.xpath("*[local-name()='header'] | */*[local-name()='header']")):
        answer.items.append(_item(header, with_xml=number < _RECORDS_WITH_XML))
    if (token := body.find("{*}resumptionToken")) is not None:
        answer.token, answer.cursor = text_of(token), int(token.get("cursor", 0))
        answer.size = int(token.get("completeListSize", 0))
    return answer


def _prefix_in(body: Element) -> str:
    """A page that was asked for by its token does not name its format."""
    used = {namespace(each) for each in body.iterfind("{*}record/{*}metadata/*")}
    return next((each.prefix for each in FORMATS.values() if each.namespace in used), "oai_dc")


def _item(header: Element, *, with_xml: bool) -> ShownItem:
    payload = next((each[0] for each in header.itersiblings("{*}metadata")), None)
    title = "" if payload is None else text_of(next(payload.iter("{*}title", "{*}appellationValue"), None))
    xml = etree.tostring(payload, encoding="unicode", pretty_print=True) if payload is not None and with_xml else ""
    identifier, datestamp, *sets = map(text_of, header)
    return ShownItem(identifier, datestamp, sets, header.get("status") == "deleted", title, xml)
