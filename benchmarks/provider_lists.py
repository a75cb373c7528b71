"""The provider: a whole list beside oaipmh's server, and the last page of a long list beside the first."""

import re
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from html import unescape
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlencode, urlsplit

from oaipmh import common, metadata, server
from sickle import Sickle

from benchmarks.measurement import Figure, expect, medians
from benchmarks.sites import COLLECTION, Sites

_LIST = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")
_MOMENT = datetime(2000, 1, 1)  # noqa: DTZ001 - oaipmh refuses a time zone


class _InMemoryRepository:
    """What oaipmh's BatchingServer asks of a repository."""

    def __init__(self, url: str) -> None:
        self._records = []
        for record in Sickle(url).ListRecords(metadataPrefix="oai_dc"):
            header = common.Header(None, record.header.identifier, _MOMENT, setspec=[COLLECTION], deleted=False)
            self._records.append((header, common.Metadata(None, record.metadata), None))

    def identify(self) -> Any:
        return common.Identify(
            repositoryName="Peer",
            baseURL="http://127.0.0.1/oai",
            protocolVersion="2.0",
            adminEmails=[],
            earliestDatestamp=_MOMENT,
            deletedRecord="no",
            granularity="YYYY-MM-DDThh:mm:ssZ",
            compression=[],
            toolkit_description=False,
        )

    def listRecords(self, cursor: int, batch_size: int, **_: object) -> list[Any]:
        return self._records[cursor : cursor + batch_size]


def _over_http(url: str) -> Any:
    address = urlsplit(url)
    connection = HTTPConnection(address.netloc)

    def ask(arguments: dict[str, str]) -> bytes:
        connection.request("GET", f"{address.path}?{urlencode(arguments)}")
        return connection.getresponse().read()

    return ask


def _pages(ask: Any, first: dict[str, str]) -> Iterator[tuple[dict[str, str], bytes]]:
    arguments = first
    while True:
        page = ask(dict(arguments))
        yield arguments, page
        token = _TOKEN.search(page[-2000:])
        if not token:
            return
        arguments = {"verb": first["verb"], "resumptionToken": unescape(token[1].decode())}


def _count_records(ask: Any) -> int:
    return sum(page.count(b"<record>") for _, page in _pages(ask, _LIST))


def _fetch_list(ask: Any) -> None:
    for _ in _pages(ask, _LIST):
        pass


def whole_list(sites: Sites) -> Iterator[Figure]:
    site = sites.at(0.08)
    registry = metadata.MetadataRegistry()
    registry.registerWriter("oai_dc", server.oai_dc_writer)
    peer = server.BatchingServer(_InMemoryRepository(site.oai), registry, resumption_batch_size=1000)
    ask_ours = _over_http(site.oai)
    expect(_count_records(ask_ours), site.size, "Records in the list")
    expect(_count_records(peer.handleRequest), site.size, "Records in the peer's list")
    ours, theirs = medians(5, partial(_fetch_list, ask_ours), partial(_fetch_list, peer.handleRequest))
    yield Figure(f"ListRecords of {site.size:,}, beside oaipmh", ours, theirs, "s", min_ratio=4, is_speed_up=True)


def last_page(sites: Sites) -> Iterator[Figure]:
    site = sites.at(1)
    ask = _over_http(site.oai)
    for name, first in (("without a set", _LIST), ("with a set", _LIST | {"set": COLLECTION})):
        walked = [(arguments, page.count(b"<record>")) for arguments, page in _pages(ask, first)]
        expect(sum(count for _, count in walked), site.size, "Records in the list")
        last, _ = walked[-1]
        # The first page also counts the list, so the second is the stricter peer. A short list has only one.
        second, _ = walked[min(1, len(walked) - 1)]
        last_time, first_time, second_time = medians(41, partial(ask, last), partial(ask, first), partial(ask, second))
        for which, peer_time in (("first", first_time), ("second", second_time)):
            work = f"Last page of {site.size:,} {name}, beside the {which}"
            yield Figure(work, 1000 * last_time, 1000 * peer_time, "ms", max_ratio=1.2)
