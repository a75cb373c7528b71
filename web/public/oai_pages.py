"""An OAI-PMH response, taken apart for a page."""

from dataclasses import dataclass, field

from lxml import etree

from mappings.formats.registry import output_formats
from mappings.markup import Element, local_name, namespace, parse, text_of
from mappings.namespaces import OAI_DC

_MAX_RECORDS_WITH_XML = 50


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
    error_code: str = ""
    error_text: str = ""
    # The repository, or each format or set: the text of its elements by their names.
    entries: list[dict[str, str]] = field(default_factory=list)
    items: list[ShownItem] = field(default_factory=list)
    token: str = ""
    size: int = 0
    cursor: int = 0


def parse_for_display(response: bytes) -> ShownResponse:
    _response_date, request, body = parse(response, huge=True)
    shown = ShownResponse(verb=local_name(body), prefix=request.get("metadataPrefix") or _guess_prefix(body))
    if shown.verb == "error":
        shown.error_code = body.get("code", "")
        shown.error_text = text_of(body)
    if shown.verb == "Identify":
        shown.entries.append(_texts_by_name(body))
    for entry in body.iterchildren("{*}metadataFormat", "{*}set"):
        shown.entries.append(_texts_by_name(entry))

    headers = body.findall("{*}header") + body.findall("{*}record/{*}header")
    for number, header in enumerate(headers):
        shown.items.append(_parse_item(header, with_xml=number < _MAX_RECORDS_WITH_XML))

    token = body.find("{*}resumptionToken")
    if token is not None:
        shown.token = text_of(token)
        shown.cursor = int(token.get("cursor", 0))
        shown.size = int(token.get("completeListSize", 0))
    return shown


def _texts_by_name(parent: Element) -> dict[str, str]:
    return {local_name(child): text_of(child) for child in parent if len(child) == 0}


def _guess_prefix(body: Element) -> str:
    """A page that was asked for by its token does not name its format."""
    namespaces = {namespace(payload) for payload in body.iterfind("{*}record/{*}metadata/*")}
    for output in output_formats():
        if output.format.namespace in namespaces:
            return output.format.prefix
    return OAI_DC.prefix


def _parse_item(header: Element, *, with_xml: bool) -> ShownItem:
    identifier, datestamp, *sets = [text_of(child) for child in header]
    title = ""
    xml = ""
    metadata = header.getnext()
    if metadata is not None and local_name(metadata) == "metadata":
        payload = metadata[0]
        titles = payload.iter("{*}title", "{*}appellationValue")
        title = text_of(next(titles, None))
        if with_xml:
            xml = etree.tostring(payload, encoding="unicode", pretty_print=True)
    return ShownItem(
        identifier=identifier,
        datestamp=datestamp,
        sets=sets,
        is_deleted=header.get("status") == "deleted",
        title=title,
        xml=xml,
    )
