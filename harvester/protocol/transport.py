"""Carries one request to a source and its answer back, within limits of size and time."""

import socket
import time
import zlib
from base64 import b64encode
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.metadata import version
from threading import Event, Thread
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import quote, urlencode, urljoin, urlsplit
from weakref import WeakSet

from harvester.protocol.addresses import check_redirect, may_have_credentials, shown
from harvester.protocol.errors import HarvestError, HarvestStopped, SourceUnreachable, TransientError
from harvester.protocol.private_networks import check_request, confine, is_confined
from mappings.messages import Message
from store.settings import MEGABYTE, Settings
from store.union.sources import Source, SourceOptions

if TYPE_CHECKING:
    import requests

T = TypeVar("T")

_MAX_REDIRECTS = 5
_GZIP = b"\x1f\x8b"


@dataclass(frozen=True)
class HttpReply:
    body: bytes
    status: int = 200
    # By their names in lower case.
    headers: Mapping[str, str] = field(default_factory=dict)
    repairs: tuple[str, ...] = ()
    moved_to: str | None = None
    secrets: tuple[str, ...] = field(default=(), repr=False)


Transport = Callable[[Mapping[str, str]], HttpReply]


class HttpTransport:
    def __init__(self, source: Source, settings: Settings, stop: Event | None = None) -> None:
        import requests

        self._stop = stop or Event()
        self._source, self._settings = source, settings
        self._most_bytes = settings.max_page_megabytes * MEGABYTE
        self._session = requests.Session()
        self._connections: WeakSet[Any] = WeakSet()
        contact = f"+{settings.base_url}; " if settings.base_url else ""
        agent = f"Lianmu/{version('lianmu')} (OAI-PMH harvester; {contact}{quote(settings.admin_email, safe='@+')})"
        self._session.headers.update({"User-Agent": agent, "Accept-Encoding": "gzip", "Accept": "text/xml, */*;q=0.5"})

    def __call__(self, arguments: Mapping[str, str]) -> HttpReply:
        # A time-out bounds each read, not their sum, so the fetch is watched from outside its thread.
        deadline = time.monotonic() + self._settings.max_page_seconds
        fetching = in_background(lambda: self._fetch(arguments, deadline))
        while not wait([fetching], timeout=0.2).done:
            if self._stop.is_set() or time.monotonic() > deadline:
                self._hang_up()
                raise HarvestStopped if self._stop.is_set() else self._too_slow()
        return fetching.result()

    def _hang_up(self) -> None:
        """Or a source whose headers trickle would keep a thread and a connection for as long as it liked."""
        for connection in list(self._connections):
            with suppress(OSError, AttributeError):
                connection.sock.shutdown(socket.SHUT_RDWR)

    def _connection(self, kind: type, **options: Any) -> Any:
        self._connections.add(connection := kind(**options))
        # A proxy that the environment names is the operator's own, and may well be private.
        is_the_operators = options.get("proxy") and not self._source.options.proxy
        if is_confined(self._source.options, self._settings) and not is_the_operators:
            confine(connection)
        return connection

    def close(self) -> None:
        self._session.close()

    def _fetch(self, arguments: Mapping[str, str], deadline: float) -> HttpReply:
        import requests

        url, query, moved_to = self._source.url, urlencode(arguments, quote_via=quote), None
        is_for_good = True
        for _ in range(_MAX_REDIRECTS + 1):
            url = url if "verb=" in urlsplit(url).query else f"{url}{'&' if '?' in url else '?'}{query}"
            try:
                with self._get(url) as response:
                    if not response.is_redirect:
                        return self._reply(response, deadline, moved_to)
                    url = check_redirect(self._source.url, urljoin(url, response.headers["Location"])).partition("#")[0]
                    is_for_good &= response.status_code in (301, 308)
                    moved_to = shown(url) if is_for_good else moved_to
            except requests.exceptions.SSLError as error:
                raise HarvestError(
                    Message(
                        "harvest.https_failed",
                        "%(url)s failed the HTTPS check: %(cause)s. Tell the source's owner.",
                        url=shown(url),
                        cause=_cause(error),
                    ),
                ) from None
            except (requests.ConnectionError, requests.Timeout) as error:
                raise SourceUnreachable(
                    Message(
                        "harvest.no_answer", "%(url)s did not answer: %(cause)s.", url=shown(url), cause=_cause(error)
                    )
                ) from None
            except (requests.RequestException, ValueError) as error:
                raise HarvestError(
                    Message(
                        "harvest.bad_request",
                        "%(url)s cannot be asked (%(cause)s). Check the address.",
                        url=shown(url),
                        cause=type(error).__name__,
                    ),
                ) from None
        raise HarvestError(
            Message(
                "harvest.redirect_loop",
                "%(url)s redirects more than %(count)s times. Check the address.",
                url=shown(self._source.url),
                count=_MAX_REDIRECTS,
            ),
        )

    def _get(self, url: str) -> "requests.Response":
        import requests

        # Giving `auth` also keeps requests from adding a password of its own out of .netrc.
        request = self._session.prepare_request(requests.Request("GET", url, auth=self.authorised))
        check_request(request.url or url, self._source.options, self._settings)
        proxies = dict.fromkeys(("http", "https"), proxy) if (proxy := self._source.options.proxy) else {}
        chosen: Mapping[str, Any] = self._session.merge_environment_settings(url, proxies, True, None, None)
        adapter: Any = self._session.get_adapter(url)
        pool = adapter.get_connection_with_tls_context(request, chosen["verify"], chosen["proxies"], chosen["cert"])
        pool.ConnectionCls = partial(self._connection, type(pool).ConnectionCls)
        # The session's own send would read the whole body of a redirect, of any size, before it returned.
        response: requests.Response = adapter.send(request, timeout=self._settings.harvest_timeout_seconds, **chosen)
        self._session.cookies.update(response.cookies)
        return response

    def authorised(self, request: "requests.PreparedRequest") -> "requests.PreparedRequest":
        options = self._source.options
        if (options.token or options.user) and may_have_credentials(self._source.url, request.url or ""):
            request.headers["Authorization"] = (
                f"Bearer {options.token}" if options.token else f"Basic {_basic(options)}"
            )
        return request

    def _reply(self, response: "requests.Response", deadline: float, moved_to: str | None) -> HttpReply:
        headers = {name.lower(): value for name, value in response.headers.items()}
        self._check_size(response.raw.length_remaining or 0)
        body, announced = self._read(response, deadline), headers.get("content-encoding", "").lower()
        if "deflate" in announced and body[:1] != b"<":
            body = self._unpacked(body, zlib.MAX_WBITS if body[:1] == b"\x78" else -zlib.MAX_WBITS, deadline)
        layers = 0
        while body.startswith(_GZIP) and layers < 2:
            body, layers = self._unpacked(body, 16 + zlib.MAX_WBITS, deadline), layers + 1
        repairs = (Message("repair.unannounced_gzip", "gzip that was not announced"),) * (
            layers > ("gzip" in announced)
        )
        options = self._source.options
        secrets = tuple(filter(None, (options.token, options.password, options.user and _basic(options))))
        return HttpReply(body, response.status_code, headers, repairs, moved_to, secrets)

    def _read(self, response: "requests.Response", deadline: float) -> bytes:
        from urllib3.exceptions import HTTPError

        body = bytearray()
        try:
            while chunk := response.raw.read1(MEGABYTE, decode_content=False):
                body += chunk
                self._check_size(len(body))
                if time.monotonic() > deadline:
                    raise self._too_slow()
        except (HTTPError, OSError) as error:
            raise TransientError(
                Message(
                    "harvest.answer_cut_short",
                    "The answer was cut short after %(count)s bytes: %(cause)s.",
                    count=len(body),
                    cause=_cause(error),
                )
            ) from None
        return bytes(body)

    def _unpacked(self, packed: bytes, window: int, deadline: float) -> bytes:
        body = b""
        while time.monotonic() < deadline:
            unpacker = zlib.decompressobj(window)
            try:
                body += unpacker.decompress(packed, self._most_bytes + 1 - len(body))
            except zlib.error as error:
                raise TransientError(
                    Message("harvest.gzip_damaged", "The compressed answer is damaged: %(error)s.", error=error)
                ) from None
            self._check_size(len(body))
            if not unpacker.eof:
                raise TransientError(Message("harvest.gzip_cut_short", "The compressed answer was cut short."))
            if not (packed := unpacker.unused_data).startswith(_GZIP):
                return body
        raise self._too_slow()

    def _check_size(self, size: int) -> None:
        if size > self._most_bytes:
            megabytes = self._settings.max_page_megabytes
            raise HarvestError(
                Message(
                    "harvest.page_too_large",
                    "A page is over %(megabytes)s MB. Ask the owner for smaller pages, or raise max_page_megabytes.",
                    megabytes=megabytes,
                ),
            )

    def _too_slow(self) -> TransientError:
        return TransientError(
            Message(
                "harvest.page_too_slow",
                "A page took over %(seconds)s seconds (max_page_seconds).",
                seconds=self._settings.max_page_seconds,
            ),
        )


def _basic(options: SourceOptions) -> str:
    return b64encode(f"{options.user}:{options.password or ''}".encode()).decode()


def in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not keep the program from ending."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future


def _cause(error: BaseException) -> str:
    """The innermost reason, without the request that the outer ones quote."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return getattr(error, "strerror", None) or str(error) or type(error).__name__
