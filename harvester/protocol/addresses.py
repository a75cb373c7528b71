"""Which addresses a harvest may go to."""

import ipaddress
import socket
from collections.abc import Callable, Iterable
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from harvester.protocol.errors import HarvestError
from mappings.markup import web_link
from mappings.messages import Message
from mappings.refusal import Refusal

Resolver = Callable[[str], Iterable[str]]

_OAI_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")


class _Server(NamedTuple):
    scheme: str
    host: str | None
    port: int


def split_address(text: str) -> tuple[str, dict[str, str]]:
    """A source's address, less the arguments of a request pasted from a browser; and any user and password in it."""
    link = web_link(text)
    if link is None or not _has_valid_host_and_port(link):
        raise Refusal(
            Message(
                "harvest.not_an_address",
                '"%(text)s" is not an address. Give the source\'s base URL, like https://museum.example.org/oai.',
                text=strip_credentials(text),
            )
        )
    parts = urlsplit(link)
    credentials = {}
    if parts.username:
        credentials["user"] = unquote(parts.username)
    if parts.password:
        credentials["password"] = unquote(parts.password)
    base = parts._replace(netloc=strip_credentials(parts.netloc), query=_strip_oai_arguments(parts.query), fragment="")
    return base.geturl(), credentials


def _has_valid_host_and_port(url: str) -> bool:
    try:
        parts = urlsplit(url)
        encoded_host = (parts.hostname or "").encode("idna")
        port = parts.port
    except ValueError:
        return False
    return bool(encoded_host) and port != 0


def strip_credentials(text: str) -> str:
    """What follows the last @."""
    return text.rpartition("@")[2]


def _strip_oai_arguments(query: str) -> str:
    kept = []
    for pair in query.split("&"):
        name = pair.partition("=")[0]
        if pair and name not in _OAI_ARGUMENTS:
            kept.append(pair)
    return "&".join(kept)


def add_query(url: str, query: str) -> str:
    if not query:
        return url
    if "?" in url:
        return f"{url}&{query}"
    return f"{url}?{query}"


def display_url(url: str) -> str:
    """For a message: without the query or any user name, either of which might hold a secret."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{strip_credentials(parts.netloc)}{parts.path}"


def check_proxy(proxy: str) -> None:
    if web_link(proxy) is None:
        raise Refusal(
            Message(
                "harvest.bad_proxy", "The proxy should be an http or https address, like http://proxy.example.org:3128."
            )
        )


def may_have_credentials(source_url: str, url: str) -> bool:
    """Only the source's own server may: the same address, or the same host on moving up to https."""
    source = _parse_server(source_url)
    target = _parse_server(url)
    if source == target:
        return True
    return source == _Server("http", source.host, 80) and target == _Server("https", source.host, 443)


def _parse_server(url: str) -> _Server:
    parts = urlsplit(url)
    default_port = 443 if parts.scheme == "https" else 80
    return _Server(parts.scheme, parts.hostname, parts.port or default_port)


def _resolve(host: str) -> list[str]:
    try:
        answers = socket.getaddrinfo(host, None)
    except (OSError, UnicodeError):
        return []
    return [str(socket_address[0]) for *_, socket_address in answers]


def is_private(url: str, resolve: Resolver = _resolve) -> bool:
    """Whether the host is, or has, an address that is not on the public Internet."""
    # requests undoes the escapes in a host before it connects.
    host = unquote(urlsplit(url).hostname or "").lower().rstrip(".")
    if host == "localhost" or host.endswith(".localhost"):
        return True
    if ip := _parse_ip(host):
        return not _is_public(ip)
    return not all(_is_public(ip) for ip in resolve(host))


def _parse_ip(host: str) -> str | None:
    try:
        return str(ipaddress.ip_address(host))
    except ValueError:
        pass
    try:
        # The system also takes 2130706433 and 0x7f.1 for addresses.
        return socket.inet_ntoa(socket.inet_aton(host))
    except (OSError, ValueError):
        return None


def _is_public(ip: str) -> bool:
    address = ipaddress.ip_address(ip)
    if isinstance(address, ipaddress.IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    return address.is_global and not address.is_multicast


def has_ambiguous_host(url: str) -> bool:
    """Parsers disagree on which host a backslash leaves."""
    return "\\" in urlsplit(url).netloc


def check_redirect(source_url: str, target: str, resolve: Resolver = _resolve) -> str:
    if web_link(target) is None or has_ambiguous_host(target):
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
                target=display_url(target),
            )
        )
    return target
