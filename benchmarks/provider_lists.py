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


class _InMemory:
    """What oaipmh's BatchingServer asks of a repository."""

    def __init__(self, url: str) -> None:
        self._records = [
            (common.Header(None, each.header.identifier, _MOMENT, [COLLECTION], False), each.metadata)
            for each in Sickle(url).ListRecords(metadataPrefix="oai_dc")
        ]
        self._records = [(header, common.Metadata(None, fields), None) for header, fields in self._records]

    def identify(self) -> Any:
        about = "Peer", "http://127.0.0.1/oai", "2.0", [], _MOMENT, "no", "YYYY-MM-DDThh:mm:ssZ", []
        return common.Identify(*about, toolkit_description=False)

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
        yield arguments, (page := ask(dict(arguments)))
        if not (token := _TOKEN.search(page[-2000:])):
            return
        arguments = {"verb": first["verb"], "resumptionToken": unescape(token[1].decode())}


def _count(ask: Any) -> int:
    return sum(page.count(b"<record>") for _, page in _pages(ask, _LIST))


def whole_list(sites: Sites) -> Iterator[Figure]:
    site, registry = sites.at(0.08), metadata.MetadataRegistry()
    registry.registerWriter("oai_dc", server.oai_dc_writer)
    peer = server.BatchingServer(_InMemory(site.oai), registry, resumption_batch_size=1000)
    askers = _over_http(site.oai), peer.handleRequest
    expect([_count(ask) for ask in askers], [site.size] * 2, "Records in the list")
    ours, theirs = medians(5, *(lambda ask=ask: sum(1 for _ in _pages(ask, _LIST)) for ask in askers))
    yield Figure(f"ListRecords of {site.size:,}, beside oaipmh", ours, theirs, "s", least=4, is_speed_up=True)


def last_page(sites: Sites) -> Iterator[Figure]:
    site = sites.at(1)
    ask = _over_http(site.oai)
    for name, first in (("without a set", _LIST), ("with a set", _LIST | {"set": COLLECTION})):
        walked = [(arguments, page.count(b"<record>")) for arguments, page in _pages(ask, first)]
        expect(sum(count for _, count in walked), site.size, "Records in the list")
        # The first page also counts the list, so the second is the stricter peer.
        pages = walked[-1][0], first, walked[min(1, len(walked) - 1)][0]
        last, *peers = (1000 * each for each in medians(41, *(partial(ask, each) for each in pages)))
        for peer, which in zip(peers, ("first", "second"), strict=True):
            yield Figure(f"Last page of {site.size:,} {name}, beside the {which}", last, peer, "ms", most=1.2)
