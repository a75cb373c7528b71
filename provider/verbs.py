"""The six verbs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from mappings.datestamps import datestamp
from provider import responses
from provider.arguments import selection_of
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
from store.repository import Repository, SetEntry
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
    formats = request.repository.formats() if identifier is None else request.repository.formats_of(identifier)
    if formats is None:
        raise _no_such_item()
    if not formats:
        raise NoMetadataFormats("This item is in no format that the repository still offers.")
    names = ("metadataPrefix", "schema", "metadataNamespace")
    return [
        wrapped("metadataFormat", map(element, names, (each.prefix, each.schema, each.namespace))) for each in formats
    ]


def list_sets(request: OaiRequest) -> list[bytes]:
    if "resumptionToken" in request.arguments:
        raise BadResumptionToken("The sets come in one page, so this list has no tokens.")
    if not (sets := request.repository.sets()):
        raise _no_sets()
    return [_set(each) for each in sets]


def _set(entry: SetEntry) -> bytes:
    description = [wrapped("setDescription", [entry.description])] if entry.description else []
    return wrapped("set", [element("setSpec", entry.spec), element("setName", entry.name), *description])


def get_record(request: OaiRequest) -> list[bytes]:
    identifier, prefix = request.arguments["identifier"], request.arguments["metadataPrefix"]
    if item := request.repository.item(identifier, prefix):
        return [responses.record(item)]
    if request.repository.formats_of(identifier) is None:
        raise _no_such_item()
    raise CannotDisseminateFormat(f"This item is not offered as {prefix}. ListMetadataFormats says how it is.")


def list_identifiers(request: OaiRequest) -> list[bytes]:
    return _page(request, with_xml=False)


def list_records(request: OaiRequest) -> list[bytes]:
    return _page(request, with_xml=True)


def _page(request: OaiRequest, *, with_xml: bool) -> list[bytes]:
    context, size = f"{request.path} {request.arguments['verb']}", request.settings.page_size
    token = request.arguments.get("resumptionToken")
    place = _start(request) if token is None else read_token(token, context)
    # One more than a page is fetched, so that the last page is known to be the last.
    items = request.repository.items(place.selection, place.after, size + 1, with_xml=with_xml)
    if not items:
        raise NoRecordsMatch("No record matches these arguments.")
    page = _within_size(list(map(responses.record if with_xml else responses.header, items[:size])))
    served, is_last = place.cursor + len(page), len(page) == len(items)
    if is_last and token is None:
        return page
    following = replace(place, after=items[len(page) - 1].id, cursor=served, size=max(place.size, served + 1))
    counts = {"completeListSize": str(served if is_last else following.size), "cursor": str(place.cursor)}
    return [*page, element("resumptionToken", "" if is_last else write_token(following, context), counts)]


def _start(request: OaiRequest) -> ListPosition:
    selection, repository = selection_of(request.arguments), request.repository
    if selection.prefix not in (each.prefix for each in repository.formats()):
        raise CannotDisseminateFormat(f"{selection.prefix} is not offered. ListMetadataFormats says what is.")
    size = repository.count(selection)
    if not size and selection.set and not repository.sets():
        raise _no_sets()
    return ListPosition(selection, size=size)


def _within_size(parts: list[bytes]) -> list[bytes]:
    total = sum(map(len, parts))
    while total > _MAX_PAGE_BYTES and len(parts) > 1:
        total -= len(parts.pop())
    return parts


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
