"""Carries one request to a source and its reply back. requests is imported late, so that commands start quickly."""

import socket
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

from harvester.protocol.addresses import add_query, check_redirect, display_url, may_have_credentials
from harvester.protocol.bodies import BodyReader
from harvester.protocol.errors import HarvestError, HarvestStopped, SourceUnreachable, root_cause
from harvester.protocol.private_networks import check_request, must_be_public, require_public_peer
from mappings.messages import Message
from store.settings import Settings
from store.union.sources import Source, SourceOptions

if TYPE_CHECKING:
    import requests

T = TypeVar("T")

_MAX_REDIRECTS = 5
_PERMANENT_REDIRECTS = (301, 308)
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class HttpReply:
    body: bytes
    status: int = 200
    # By their names in lower case.
    headers: Mapping[str, str] = field(default_factory=dict)
    repairs: tuple[str, ...] = ()
    moved_to: str | None = None
    # The credentials that were sent, which no message may quote.
    secrets: tuple[str, ...] = field(default=(), repr=False)


# From the arguments of an OAI-PMH request to the provider's reply. It raises `HarvestError` where there is none.
Transport = Callable[[Mapping[str, str]], HttpReply]


class HttpTransport:
    def __init__(self, source: Source, settings: Settings, stop: Event | None = None) -> None:
        import requests

        self._source = source
        self._settings = settings
        self._stop = stop or Event()
        self._connections: WeakSet[Any] = WeakSet()
        self._session = requests.Session()
        self._session.headers["User-Agent"] = _user_agent(settings)
        self._session.headers["Accept-Encoding"] = "gzip"
        self._session.headers["Accept"] = "text/xml, */*;q=0.5"

    def __call__(self, arguments: Mapping[str, str]) -> HttpReply:
        return self.fetch(urlencode(arguments, quote_via=quote))

    def close(self) -> None:
        self._session.close()

    def fetch(self, query: str) -> HttpReply:
        # A time-out bounds each read, not their sum, so the fetch is watched from outside its thread.
        reader = BodyReader(self._settings)
        future = run_in_background(lambda: self._follow_redirects(query, reader))
        while not wait([future], timeout=_POLL_SECONDS).done:
            if self._stop.is_set():
                self._shut_down_connections()
                raise HarvestStopped
            if reader.is_overdue():
                self._shut_down_connections()
                raise reader.timeout_error()
        return future.result()

    def _shut_down_connections(self) -> None:
        """Otherwise a source whose headers trickle would keep a thread and a connection for as long as it liked."""
        for connection in list(self._connections):
            with suppress(OSError, AttributeError):
                connection.sock.shutdown(socket.SHUT_RDWR)

    def _follow_redirects(self, query: str, reader: BodyReader) -> HttpReply:
        import requests

        url = self._source.url
        moved_to = None
        is_permanent = True
        for _ in range(_MAX_REDIRECTS + 1):
            # Some redirects keep the arguments, and some give only the new base URL.
            if "verb=" not in urlsplit(url).query:
                url = add_query(url, query)
            try:
                with self._get(url) as response:
                    if not response.is_redirect:
                        return self._read_reply(response, reader, moved_to)
                    target = urljoin(url, response.headers["Location"])
                    url = check_redirect(self._source.url, target).partition("#")[0]
            except (requests.RequestException, ValueError) as error:
                raise _request_error(url, error) from None
            if response.status_code not in _PERMANENT_REDIRECTS:
                is_permanent = False
            if is_permanent:
                moved_to = display_url(url)
        raise HarvestError(
            Message(
                "harvest.redirect_loop",
                "%(url)s redirects more than %(count)s times. Check the address.",
                url=display_url(self._source.url),
                count=_MAX_REDIRECTS,
            )
        )

    def _get(self, url: str) -> "requests.Response":
        import requests

        options = self._source.options
        # Giving `auth` also keeps requests from adding a password of its own out of .netrc.
        request = self._session.prepare_request(requests.Request("GET", url, auth=self.authorise))
        check_request(request.url or url, options, self._settings)
        proxies = {}
        if options.proxy:
            proxies = {"http": options.proxy, "https": options.proxy}
        merged: Mapping[str, Any] = self._session.merge_environment_settings(
            url, proxies, stream=True, verify=None, cert=None
        )
        adapter: Any = self._session.get_adapter(url)
        pool = adapter.get_connection_with_tls_context(request, merged["verify"], merged["proxies"], merged["cert"])
        pool.ConnectionCls = partial(self._new_connection, type(pool).ConnectionCls)
        # The session's own send would read the whole body of a redirect, of any size, before it returned.
        response: requests.Response = adapter.send(request, timeout=self._settings.harvest_timeout_seconds, **merged)
        self._session.cookies.update(response.cookies)
        return response

    def _new_connection(self, connection_class: type, **arguments: Any) -> Any:
        connection = connection_class(**arguments)
        self._connections.add(connection)
        # A proxy that the environment names is the operator's own, and may well be private.
        is_operators_proxy = arguments.get("proxy") and not self._source.options.proxy
        if must_be_public(self._source.options, self._settings) and not is_operators_proxy:
            require_public_peer(connection)
        return connection

    def authorise(self, request: "requests.PreparedRequest") -> "requests.PreparedRequest":
        header = _authorization_header(self._source.options)
        if header and may_have_credentials(self._source.url, request.url or ""):
            request.headers["Authorization"] = header
        return request

    def _read_reply(self, response: "requests.Response", reader: BodyReader, moved_to: str | None) -> HttpReply:
        body = reader.read(response)
        return HttpReply(
            body=body,
            status=response.status_code,
            headers={name.lower(): value for name, value in response.headers.items()},
            repairs=tuple(reader.repairs),
            moved_to=moved_to,
            secrets=_secrets(self._source.options),
        )


def _user_agent(settings: Settings) -> str:
    contact = quote(settings.admin_email, safe="@+")
    if settings.base_url:
        contact = f"+{settings.base_url}; {contact}"
    return f"Lianmu/{version('lianmu')} (OAI-PMH harvester; {contact})"


def _authorization_header(options: SourceOptions) -> str | None:
    if options.token:
        return f"Bearer {options.token}"
    if options.user:
        return f"Basic {_basic_credentials(options)}"
    return None


def _basic_credentials(options: SourceOptions) -> str:
    pair = f"{options.user}:{options.password or ''}"
    return b64encode(pair.encode()).decode()


def _secrets(options: SourceOptions) -> tuple[str, ...]:
    secrets = [options.token, options.password]
    if options.user:
        secrets.append(_basic_credentials(options))
    return tuple(secret for secret in secrets if secret)


def _request_error(url: str, error: Exception) -> HarvestError:
    import requests

    url = display_url(url)
    if isinstance(error, requests.exceptions.SSLError):
        return HarvestError(
            Message(
                "harvest.https_failed",
                "%(url)s failed the HTTPS check: %(cause)s. Tell the source's owner.",
                url=url,
                cause=root_cause(error),
            )
        )
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return SourceUnreachable(
            Message("harvest.no_answer", "%(url)s did not answer: %(cause)s.", url=url, cause=root_cause(error))
        )
    return HarvestError(
        Message(
            "harvest.bad_request",
            "%(url)s cannot be asked (%(cause)s). Check the address.",
            url=url,
            cause=type(error).__name__,
        )
    )


def run_in_background(work: Callable[[], T]) -> Future[T]:
    """Unlike an executor's, this thread does not keep the program from ending."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future
