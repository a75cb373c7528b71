"""Keeps a source that was entered in the browser off the server's own network: when entered, asked and connected to."""

from typing import Any

from harvester.protocol.addresses import display_url, has_ambiguous_host, is_private
from harvester.protocol.errors import HarvestError
from mappings.messages import Message
from mappings.refusal import Refusal
from store.settings import Settings
from store.union.sources import SourceOptions


def must_be_public(options: SourceOptions, settings: Settings) -> bool:
    return options.is_public_only and not settings.allow_private_sources


def check_source_address(url: str, options: SourceOptions, settings: Settings) -> None:
    if address := _find_forbidden_address(url, options, settings):
        raise Refusal(_private_address_message(address))


def check_request(url: str, options: SourceOptions, settings: Settings) -> None:
    """Before each request, since a name can come to mean another address, and a redirect can lead anywhere."""
    if address := _find_forbidden_address(url, options, settings):
        raise HarvestError(_private_address_message(address))


def require_public_peer(connection: Any) -> None:
    """A name may resolve one way for the check and another for the connection, so the far end is checked too."""
    connect = connection.connect

    def connect_if_public() -> None:
        connect()
        peer = connection.sock.getpeername()[0]
        if ":" in peer:
            peer = f"[{peer}]"
        if is_private(f"http://{peer}"):
            connection.close()
            raise HarvestError(_private_address_message(connection.host))

    connection.connect = connect_if_public


def _find_forbidden_address(url: str, options: SourceOptions, settings: Settings) -> str | None:
    if not must_be_public(options, settings):
        return None
    for address in (url, options.proxy):
        if address and (has_ambiguous_host(address) or is_private(address)):
            return display_url(address)
    return None


def _private_address_message(address: str) -> Message:
    return Message(
        "harvest.private_address",
        "%(address)s is a private address, which a source entered in the workbench may not use. "
        "Give a public one, or ask the server's operator to set allow_private_sources.",
        address=address,
    )
