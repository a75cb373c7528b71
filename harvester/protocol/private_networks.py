"""Keeps a source that was entered in the browser off the server's own network: when entered, asked and connected to."""

from typing import Any
from urllib.parse import urlsplit

from harvester.protocol.addresses import is_private, shown
from harvester.protocol.errors import HarvestError
from mappings.messages import Message
from mappings.refusal import Refusal
from store.settings import Settings
from store.union.sources import SourceOptions


def is_confined(options: SourceOptions, settings: Settings) -> bool:
    return options.is_public_only and not settings.allow_private_sources


def check_entered(url: str, options: SourceOptions, settings: Settings) -> None:
    if found := _private_among(url, options, settings):
        raise Refusal(_why_not(found))


def check_request(url: str, options: SourceOptions, settings: Settings) -> None:
    """Before each request, since a name can come to mean another address, and a redirect can lead anywhere."""
    if found := _private_among(url, options, settings):
        raise HarvestError(_why_not(found))


def confine(connection: Any) -> None:
    """A name may be answered one way for the check and another for the connection, so the far end is judged too."""
    connect = connection.connect

    def connect_if_public() -> None:
        connect()
        peer = connection.sock.getpeername()[0]
        if is_private(f"http://[{peer}]" if ":" in peer else f"http://{peer}"):
            connection.close()
            raise HarvestError(_why_not(connection.host))

    connection.connect = connect_if_public


def _private_among(url: str, options: SourceOptions, settings: Settings) -> str | None:
    addresses = filter(None, (url, options.proxy)) if is_confined(options, settings) else ()
    # Parsers disagree on which host a backslash leaves.
    return next((shown(each) for each in addresses if "\\" in urlsplit(each).netloc or is_private(each)), None)


def _why_not(address: str) -> Message:
    return Message(
        "harvest.private_address",
        "%(address)s is a private address, which a source entered in the workbench may not use. "
        "Give a public one, or ask the server's operator to set allow_private_sources.",
        address=address,
    )
