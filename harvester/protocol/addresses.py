"""Which addresses a harvest may go to."""

import ipaddress
import socket
from collections.abc import Callable, Iterable
from urllib.parse import unquote, urlsplit

from harvester.protocol.errors import HarvestError
from mappings.markup import web_link
from mappings.messages import Message
from mappings.refusal import Refusal

Resolver = Callable[[str], Iterable[str]]

_OAI_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")


def split_address(text: str) -> tuple[str, dict[str, str]]:
    """A source's address, less the arguments of a request pasted from a browser; and any user and password in it."""
    try:
        parts = urlsplit(web_link(text) or "")
        is_sound = bool(parts.hostname and parts.hostname.encode("idna")) and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound:
        raise Refusal(
            Message(
                "harvest.not_an_address",
                '"%(text)s" is not an address. Give the source\'s base URL, like https://museum.example.org/oai.',
                text=text.rpartition("@")[2],
            )
        )
    given = {"user": parts.username, "password": parts.password}
    credentials = {name: unquote(value) for name, value in given.items() if value}
    own = "&".join(pair for pair in parts.query.split("&") if pair and pair.partition("=")[0] not in _OAI_ARGUMENTS)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2], query=own, fragment="").geturl(), credentials


def check_proxy(proxy: str) -> None:
    if web_link(proxy) is None:
        raise Refusal(
            Message(
                "harvest.bad_proxy", "The proxy should be an http or https address, like http://proxy.example.org:3128."
            )
        )


def may_have_credentials(source_url: str, url: str) -> bool:
    """Only the source's own server does: the same address, or the same host on moving up to https."""
    own, other = _server(source_url), _server(url)
    return own == other or (own[1:] == ("http", 80) and other == (own[0], "https", 443))


def _server(url: str) -> tuple[str | None, str, int]:
    parts = urlsplit(url)
    return parts.hostname, parts.scheme, parts.port or (443 if parts.scheme == "https" else 80)


def shown(url: str) -> str:
    """For a message: without the query or any user name, either of which might hold a secret."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def _resolve(host: str) -> list[str]:
    try:
        return [str(entry[4][0]) for entry in socket.getaddrinfo(host, None)]
    except (OSError, UnicodeError):
        return []


def is_private(url: str, resolve: Resolver = _resolve) -> bool:
    """Whether the host is, or has, an address that is not on the public Internet."""
    # requests undoes the escapes in a host before it connects.
    host = unquote(urlsplit(url).hostname or "").lower().rstrip(".")
    if host == "localhost" or host.endswith(".localhost"):
        return True
    return not all(map(_is_public, [literal] if (literal := _literal(host)) else resolve(host)))


def _literal(host: str) -> str | None:
    try:
        return str(ipaddress.ip_address(host))
    except ValueError:
        pass
    try:
        # The system also takes 2130706433 and 0x7f.1 for addresses.
        return socket.inet_ntoa(socket.inet_aton(host))
    except (OSError, ValueError):
        return None


def _is_public(text: str) -> bool:
    address = ipaddress.ip_address(text)
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_global and not address.is_multicast


def check_redirect(source_url: str, target: str, resolve: Resolver = _resolve) -> str:
    if web_link(target) is None or "\\" in urlsplit(target).netloc:
        raise HarvestError(
            Message(
                "harvest.redirect_not_http",
                "The source redirects to something that is not an http or https address. Check its address.",
            )
        )
    is_same_host = urlsplit(source_url).hostname == urlsplit(target).hostname
    if not is_same_host and is_private(target, resolve) and not is_private(source_url, resolve):
        raise HarvestError(
            Message(
                "harvest.redirect_private",
                "The source is public but redirects to a private address, %(target)s, which is not followed.",
                target=shown(target),
            ),
        )
    return target
