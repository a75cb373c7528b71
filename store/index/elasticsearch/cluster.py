"""The way to an Elasticsearch cluster. Whatever goes wrong on it becomes a refusal, which never holds a credential."""

import logging
import ssl
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import SplitResult, unquote, urlsplit

from store.index.engine import Outage, SearchUnavailable
from store.settings import Settings

if TYPE_CHECKING:
    from elasticsearch import Elasticsearch

Json = dict[str, Any]


@dataclass(frozen=True)
class TimeLimits:
    seconds: float
    # Between tries, while the cluster says that it is too busy.
    pauses: Sequence[float]

    def tries(self) -> Iterator[None]:
        yield
        for pause in self.pauses:
            time.sleep(pause)
            yield


GLANCE = TimeLimits(3, (0.1, 0.2))
SEARCH = TimeLimits(10, (0.1, 0.2, 0.4))
WRITE = TimeLimits(60, (0.1, 0.2, 0.5, 1, 2, 4, 8))

TOO_BUSY = 429
_SECONDS_LEFT_ALONE = 10
_PORTS = {"http": 80, "https": 443}
# The client would ask for version 9, which a cluster of version 8 refuses. Both answer to 8.
_MEDIA_TYPE = "application/vnd.elasticsearch+{}; compatible-with=8"
_DENIALS = {
    401: "does not accept the credentials. Check elasticsearch_api_key.",
    403: "does not allow this. Give the API key the privileges that docs/elasticsearch.md lists.",
}


class NoSuchIndex(SearchUnavailable):
    pass


class _TooBusy(Outage):
    pass


class Cluster:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self._settings = settings
        self._folder = folder
        self._silent_until = 0.0

    def send(self, limits: TimeLimits, method: str, path: str, body: Json | bytes | None = None, **params: str) -> Json:
        for _ in limits.tries():
            try:
                return self._check_complete(self._send(limits, method, path, body, params))
            except _TooBusy:
                continue
        raise self.outage("is too busy")

    def outage(self, cause: str) -> Outage:
        return Outage(self._about(f"{cause}. No record is lost, and search catches up when it is back."))

    def fault(self, cause: str) -> SearchUnavailable:
        return SearchUnavailable(self._about(cause))

    def _about(self, rest: str) -> str:
        return f"Search is unavailable: Elasticsearch at {_without_credentials(self._address)} {rest}"

    def _send(self, limits: TimeLimits, method: str, path: str, body: Json | bytes | None, params: Json) -> Any:
        client = self._client.options(request_timeout=limits.seconds)
        from elasticsearch import ApiError, ConnectionTimeout, TransportError

        if time.monotonic() < self._silent_until:
            raise self.outage("does not answer")
        headers = {"accept": _MEDIA_TYPE.format("json")}
        if body is not None:
            body_type = "x-ndjson" if isinstance(body, bytes) else "json"
            headers["content-type"] = _MEDIA_TYPE.format(body_type)
        try:
            return client.perform_request(method, path, params=params, headers=headers, body=body).body
        except ApiError as error:
            raise self._refusal(error.meta.status, error.body) from None
        except ConnectionTimeout:
            # Else every save would wait out the time again. A slow search alone says little about the cluster.
            if limits is GLANCE:
                self._silent_until = time.monotonic() + _SECONDS_LEFT_ALONE
            raise self.outage("does not answer") from None
        except TransportError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error.message):
                raise self.fault("has a certificate that is not trusted. Check elasticsearch_ca_file.") from None
            raise self.outage(f"cannot be reached ({type(error).__name__})") from None

    def _refusal(self, status: int, body: Any) -> SearchUnavailable:
        if status == TOO_BUSY:
            return _TooBusy()
        if status in _DENIALS:
            return self.fault(_DENIALS[status])
        if status >= 500:
            return self.outage(f"answers with status {status}")
        if not (isinstance(body, dict) and isinstance(body.get("error"), dict)):
            return self.fault(f"answers (status {status}) as something else would. Check elasticsearch_url.")
        message = self._about(f"refused a request: {reason_of(body['error'])}. See the cluster's log.")
        if body["error"].get("type") == "index_not_found_exception":
            return NoSuchIndex(message)
        return SearchUnavailable(message)

    def _check_complete(self, answer: Any) -> Json:
        if not isinstance(answer, dict):
            raise self.fault("answers as something else would. Check elasticsearch_url.")
        if answer.get("timed_out") or answer.get("_shards", {}).get("failed") or answer.get("acknowledged") is False:
            raise self.outage("did only part of what was asked")
        return answer

    @cached_property
    def _address(self) -> SplitResult:
        try:
            address = urlsplit(self._settings.elasticsearch_url.strip())
            # A slash in a password would put the rest of it in the path, and its start in the port.
            if address.scheme in _PORTS and address.hostname and address.port != 0 and _is_plain(address):
                return address
        except ValueError:
            pass
        raise _misconfigured("elasticsearch_url should be an address like https://search.example.org:9200.")

    @cached_property
    def _client(self) -> "Elasticsearch":
        try:
            from elasticsearch import Elasticsearch
        except ImportError:
            cure = 'Run: pip install "lianmu[elasticsearch]"'
            raise _misconfigured(f"elasticsearch_url is set, but its client is not installed. {cure}") from None
        # It would log a traceback for each failure that is reported here in a line.
        logging.getLogger("elastic_transport").setLevel(logging.ERROR)
        try:
            return Elasticsearch(
                _without_credentials(self._address) + self._address.path.rstrip("/"),
                max_retries=1,
                retry_on_status=(),
                connections_per_node=self._settings.server_threads + 2,
                **self._credentials(),
                **self._trust(),
            )
        except ValueError:
            raise _misconfigured("elasticsearch_url has a host name that cannot be used. Check it.") from None

    def _credentials(self) -> Json:
        key = self._settings.elasticsearch_api_key.strip()
        if not (key.isascii() and key.isprintable()):
            raise _misconfigured("elasticsearch_api_key should be the key's encoded form, on one line.")
        if key:
            return {"api_key": key}
        if self._address.username:
            return {"basic_auth": (unquote(self._address.username), unquote(self._address.password or ""))}
        return {}

    def _trust(self) -> Json:
        if self._address.scheme != "https":
            return {}
        named = self._settings.elasticsearch_ca_file
        ca_file = self._folder / named if named else None
        try:
            context = ssl.create_default_context(cafile=ca_file)
        except OSError:
            raise _misconfigured(f"elasticsearch_ca_file should name a certificate in PEM form, not {named}.") from None
        # Python 3.13 turns this on, and the authority that Elasticsearch makes for itself may not pass it.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return {"ssl_context": context}


def reason_of(error: Json) -> str:
    cause = (error.get("root_cause") or [error])[0]
    return f"{cause.get('type')}, {str(cause.get('reason'))[:300]}"


def _is_plain(address: SplitResult) -> bool:
    return not (address.query or address.fragment or "@" in address.path)


def _without_credentials(address: SplitResult) -> str:
    host = str(address.hostname)
    if ":" in host:
        host = f"[{host}]"
    return f"{address.scheme}://{host}:{address.port or _PORTS[address.scheme]}"


def _misconfigured(cause: str) -> SearchUnavailable:
    return SearchUnavailable(f"Search is unavailable: {cause}")
