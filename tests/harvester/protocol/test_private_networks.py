"""Nothing here connects: names are answered by a table, and requests by a stand-in."""

import io
import socket
from contextlib import closing
from types import SimpleNamespace

import pytest
import requests

from harvester import source_edits
from harvester.protocol.errors import HarvestError
from harvester.protocol.private_networks import require_public_peer
from harvester.protocol.transport import HttpTransport
from mappings.refusal import Refusal
from store.settings import Settings
from store.union.sources import Source, SourceOptions

URL, PUBLIC = "http://museum.example.org/oai", "93.184.216.34"


@pytest.fixture(autouse=True)
def network(monkeypatch):
    """Every request is answered with a redirect to `target`."""
    network = SimpleNamespace(names={"museum.example.org": PUBLIC}, asked=[], target=None, then={})

    def send(_, request, **__):
        network.asked.append(request.url)
        network.names |= network.then
        response = requests.Response()
        response.status_code, response.raw, response.headers["Location"] = 302, io.BytesIO(), network.target
        return response

    monkeypatch.setattr(socket, "getaddrinfo", lambda host, *_: [(0, 0, 0, "", (network.names[host], 0))])
    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", send)
    return network


def test_a_name_that_has_come_to_be_private_fails_the_run_unasked(union, network):
    with union.open() as home:
        source_edits.add_source(home, "other", URL, {"is_public_only": True})
    union.run("source", "edit", "other", "--title", "另一館")
    network.names["museum.example.org"] = "10.0.0.7"
    run = union.harvest("other", status=1)
    assert (run["status"], network.asked) == ("failed", [])
    assert "allow_private_sources" in run["message"]


def test_a_name_that_is_private_is_refused_when_entered_but_not_from_the_command_line(union, network):
    network.names["museum.example.org"] = "10.0.0.7"
    with union.open() as home:
        with pytest.raises(Refusal, match="private address"):
            source_edits.add_source(home, "other", URL, {"is_public_only": True})
        assert not source_edits.add_source(home, "other", URL, {}).options.is_public_only


@pytest.mark.parametrize("target", ["http://10.0.0.7/oai", "http://museum.example.org:8080/oai"])
def test_a_redirect_to_a_private_address_is_not_followed_even_on_the_same_host(network, target):
    network.target, network.then = target, {"museum.example.org": "10.0.0.7"}
    transport = HttpTransport(Source(0, "other", URL, options=SourceOptions(is_public_only=True)), Settings())
    with closing(transport), pytest.raises(HarvestError, match="private address"):
        transport({"verb": "Identify"})
    assert network.asked == [f"{URL}?verb=Identify"]


@pytest.mark.parametrize("peer", ["10.0.0.7", "::1", "::ffff:10.0.0.7"])
def test_a_connection_whose_far_end_is_private_is_closed(peer):
    closed, peers = [], [peer, PUBLIC]
    sock = SimpleNamespace(getpeername=lambda: (peers.pop(), 80))
    connection = SimpleNamespace(host="museum.example.org", sock=sock, connect=list, close=lambda: closed.append(1))
    require_public_peer(connection)
    connection.connect()
    with pytest.raises(HarvestError, match="private address"):
        connection.connect()
    assert closed == [1]
