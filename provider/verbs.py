"""The six verbs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from mappings.datestamps import datestamp
from mappings.namespaces import Format
from provider import responses
from provider.arguments import parse_list_query
from provider.errors import (
    BadResumptionToken,
    CannotDisseminateFormat,
    IdDoesNotExist,
    NoMetadataFormats,
    NoRecordsMatch,
    NoSetHierarchy,
)
from provider.responses import OAI, element, wrapped
from provider.tokens import ListPosition, read_token, write_token
from store.repository import Item, Repository, SetEntry
from store.settings import Settings

# A page of very large records is cut here, well inside what a harvester will take.
_MAX_PAGE_BYTES = 20_000_000
_IDENTIFIER_SCHEMA = f' xmlns="{OAI}oai-identifier" xsi:schemaLocation="{OAI}oai-identifier {OAI}oai-identifier.xsd"'


@dataclass(frozen=True)
class OaiRequest:
    arguments: Mapping[str, str]
    repository: Repository
    settings: Settings
    repository_id: str
    site: str
    path: str
    now: int


def identify(request: OaiRequest) -> list[bytes]:
    scheme = [
        element("scheme", "oai"),
        element("repositoryIdentifier", request.repository_id),
        element("delimiter", ":"),
        element("sampleIdentifier", f"oai:{request.repository_id}:objects/02-00035"),
    ]
    return [
        element("repositoryName", request.settings.name),
        element("baseURL", request.site + request.path),
        element("protocolVersion", "2.0"),
        element("adminEmail", request.settings.admin_email),
        element("earliestDatestamp", datestamp(request.repository.earliest_stamp() or request.now)),
        element("deletedRecord", "persistent"),
        element("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        element("compression", "gzip"),
        wrapped("description", [wrapped("oai-identifier", scheme, _IDENTIFIER_SCHEMA)]),
    ]


def list_metadata_formats(request: OaiRequest) -> list[bytes]:
    identifier = request.arguments.get("identifier")
    if identifier is None:
        return [_format_element(format) for format in request.repository.formats()]
    formats = request.repository.formats_of(identifier)
    if formats is None:
        raise _no_such_item()
    if not formats:
        raise NoMetadataFormats("This item is in no format that the repository still offers.")
    return [_format_element(format) for format in formats]


def _format_element(format: Format) -> bytes:
    parts = [
        element("metadataPrefix", format.prefix),
        element("schema", format.schema),
        element("metadataNamespace", format.namespace),
    ]
    return wrapped("metadataFormat", parts)


def list_sets(request: OaiRequest) -> list[bytes]:
    if "resumptionToken" in request.arguments:
        raise BadResumptionToken("The sets come in one page, so this list has no tokens.")
    sets = request.repository.sets()
    if not sets:
        raise _no_sets()
    return [_set_element(entry) for entry in sets]


def _set_element(entry: SetEntry) -> bytes:
    parts = [element("setSpec", entry.spec), element("setName", entry.name)]
    if entry.description:
        parts.append(wrapped("setDescription", [entry.description]))
    return wrapped("set", parts)


def get_record(request: OaiRequest) -> list[bytes]:
    identifier = request.arguments["identifier"]
    prefix = request.arguments["metadataPrefix"]
    if item := request.repository.item(identifier, prefix):
        return [responses.record(item)]
    if request.repository.formats_of(identifier) is None:
        raise _no_such_item()
    raise CannotDisseminateFormat(f"This item is not offered as {prefix}. ListMetadataFormats says how it is.")


def list_identifiers(request: OaiRequest) -> list[bytes]:
    return _list_page(request, responses.header, with_xml=False)


def list_records(request: OaiRequest) -> list[bytes]:
    return _list_page(request, responses.record, with_xml=True)


def _list_page(request: OaiRequest, write_item: Callable[[Item], bytes], *, with_xml: bool) -> list[bytes]:
    token_context = f"{request.path} {request.arguments['verb']}"
    token = request.arguments.get("resumptionToken")
    position = _first_position(request) if token is None else read_token(token, token_context)

    # One more than a page is fetched, so that the last page is known to be the last.
    page_size = request.settings.page_size
    items = request.repository.items(position.query, position.after, page_size + 1, with_xml=with_xml)
    if not items:
        raise NoRecordsMatch("No record matches these arguments.")
    page = _cut_to_max_bytes([write_item(item) for item in items[:page_size]])
    served = position.cursor + len(page)

    if len(page) < len(items):
        last_served = items[len(page) - 1]
        # The list may have grown since it was counted.
        size = max(position.size, served + 1)
        next_position = ListPosition(position.query, after=last_served.id, cursor=served, size=size)
        next_token = write_token(next_position, token_context)
        page.append(_token_element(next_token, size=size, cursor=position.cursor))
    elif token is not None:
        # A list of several pages ends with an empty token.
        page.append(_token_element("", size=served, cursor=position.cursor))
    return page


def _first_position(request: OaiRequest) -> ListPosition:
    query = parse_list_query(request.arguments)
    repository = request.repository
    offered = [format.prefix for format in repository.formats()]
    if query.prefix not in offered:
        raise CannotDisseminateFormat(f"{query.prefix} is not offered. ListMetadataFormats says what is.")
    size = repository.count(query)
    if size == 0 and query.set and not repository.sets():
        raise _no_sets()
    return ListPosition(query, size=size)


def _token_element(token: str, *, size: int, cursor: int) -> bytes:
    return element("resumptionToken", token, {"completeListSize": str(size), "cursor": str(cursor)})


def _cut_to_max_bytes(page: list[bytes]) -> list[bytes]:
    total = sum(map(len, page))
    while total > _MAX_PAGE_BYTES and len(page) > 1:
        dropped = page.pop()
        total -= len(dropped)
    return page


def _no_such_item() -> IdDoesNotExist:
    return IdDoesNotExist("There is no item with this identifier. ListIdentifiers lists them.")


def _no_sets() -> NoSetHierarchy:
    return NoSetHierarchy("Nothing has been published yet, so there are no sets.")


@dataclass(frozen=True)
class Verb:
    answer: Callable[[OaiRequest], list[bytes]]
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    resumable: bool = False


_SELECTORS = ("from", "until", "set")
VERBS = {
    "Identify": Verb(identify),
    "ListMetadataFormats": Verb(list_metadata_formats, optional=("identifier",)),
    "ListSets": Verb(list_sets, resumable=True),
    "GetRecord": Verb(get_record, required=("identifier", "metadataPrefix")),
    "ListIdentifiers": Verb(list_identifiers, required=("metadataPrefix",), optional=_SELECTORS, resumable=True),
    "ListRecords": Verb(list_records, required=("metadataPrefix",), optional=_SELECTORS, resumable=True),
}
