"""Each kind of request has places and a queue of its own, so that no crowd of one kind keeps another out."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from math import ceil
from threading import Condition, Event, Lock
from typing import cast

from flask import Flask, Response, current_app, g, request
from werkzeug.wsgi import ClosingIterator

from mappings.messages import Message
from store.database import StoreUnavailable
from store.settings import Settings
from web import uploads


class ServerBusy(StoreUnavailable):
    """Nothing was done for the request, so it can be sent again."""

    def __init__(self, kind: str) -> None:
        message = Message(
            "server.busy",
            "The server is busy with other requests of this kind (%(kind)s), and did nothing. Try again in a moment.",
            kind=kind,
        )
        super().__init__(message)


@dataclass(frozen=True)
class Limit:
    # How many are worked on at a time, as a share of `server_threads`.
    share: float
    # How many more may wait. A server with more threads than the default has queues that are longer in proportion.
    queue: int
    wait_seconds: float

    def places(self, settings: Settings) -> int:
        return ceil(self.share * settings.server_threads)

    def queue_length(self, settings: Settings) -> int:
        return max(self.queue, self.queue * settings.server_threads // Settings.server_threads)


# With the default settings, all the places and queues together leave some of the server's connections free.
LIMITS = {
    "page": Limit(share=1, queue=64, wait_seconds=30),
    "search": Limit(share=1 / 2, queue=64, wait_seconds=30),
    "image": Limit(share=1, queue=64, wait_seconds=60),
    "file": Limit(share=1 / 2, queue=8, wait_seconds=10),
    "oai": Limit(share=1 / 2, queue=32, wait_seconds=30),
    "sitemap": Limit(share=1 / 8, queue=8, wait_seconds=10),
    "download": Limit(share=1 / 4, queue=4, wait_seconds=2),
    "metrics": Limit(share=1 / 8, queue=4, wait_seconds=10),
    "sign-in": Limit(share=1 / 4, queue=32, wait_seconds=30),
    "workbench": Limit(share=1, queue=32, wait_seconds=30),
    "export": Limit(share=1 / 4, queue=4, wait_seconds=2),
    "save": Limit(share=1 / 2, queue=32, wait_seconds=60),
    "withdrawal": Limit(share=1 / 2, queue=16, wait_seconds=60),
    "upload": Limit(share=1 / 2, queue=16, wait_seconds=120),
    "bulk change": Limit(share=1 / 4, queue=8, wait_seconds=30),
}

UNLIMITED_ENDPOINTS = ("monitor.health", "static")
# Whatever the method.
KIND_BY_ENDPOINT = {
    "union.search": "search",
    "api.search": "search",
    "api.suggestions": "search",
    "collections.catalogue": "search",
    "authorities.entry": "search",
    "directories.people": "search",
    "directories.person": "search",
    "directories.concepts": "search",
    "directories.concept": "search",
    "directories.institutions": "search",
    "directories.institution": "search",
    "directories_api.people": "search",
    "directories_api.person": "search",
    "directories_api.concepts": "search",
    "directories_api.concept": "search",
    "directories_api.institutions": "search",
    "directories_api.institution": "search",
    "iiif.pixels": "image",
    "images.preview": "image",
    "iiif.original": "file",
    "oai.own": "oai",
    "oai.union": "oai",
    "downloads.sitemap": "sitemap",
    "downloads.results": "download",
    "monitor.metrics": "metrics",
    "exports.download": "export",
    "record_form.preview": "workbench",
    "record_form.assist": "workbench",
    "profiles.trial": "workbench",
    "profiles.review": "bulk change",
}
# For a request that changes something. Any other such request is an upload or a save.
KIND_BY_CHANGING_ENDPOINT = {
    "sessions.sign_in": "sign-in",
    "sessions.invitation": "sign-in",
    "sessions.password": "sign-in",
    "images.change": "withdrawal",
    "sets.withdraw": "withdrawal",
    "sets.new": "bulk change",
    "sets.edit": "bulk change",
    "collection_settings.edit": "bulk change",
}

# These compute for minutes, and in Python that slows every other thread. So they pause for other requests.
_YIELDING_KINDS = ("download", "export")
_MAX_PAUSE_SECONDS = 0.5

_READING_METHODS = ("GET", "HEAD", "OPTIONS")
_WITHDRAWING_STEPS = ("withdraw", "delete")
_STAFF_PATHS = ("/staff", "/api/collections/")


class Limiter:
    """A semaphore whose queue is bounded, and is served in the order of arrival."""

    def __init__(self, places: int, queue_length: int, wait_seconds: float) -> None:
        self._free_places = places
        self._queue_length = queue_length
        self._wait_seconds = wait_seconds
        self._queue: deque[Event] = deque()
        self._lock = Lock()

    def acquire(self) -> bool:
        with self._lock:
            if self._free_places:
                self._free_places -= 1
                return True
            if len(self._queue) >= self._queue_length:
                return False
            admitted = Event()
            self._queue.append(admitted)
        admitted.wait(self._wait_seconds)
        with self._lock:
            # Asked under the lock, since a place may be handed over just as the wait ends.
            if admitted.is_set():
                return True
            self._queue.remove(admitted)
            return False

    def release(self) -> None:
        with self._lock:
            if self._queue:
                self._queue.popleft().set()
            else:
                self._free_places += 1


class Traffic:
    """Counts the requests that someone is waiting for."""

    def __init__(self) -> None:
        self._count = 0
        self._changed = Condition()

    def __enter__(self) -> None:
        with self._changed:
            self._count += 1

    def __exit__(self, *_error: object) -> None:
        with self._changed:
            self._count -= 1
            self._changed.notify_all()

    def giving_way(self, body: Iterable[bytes]) -> Iterator[bytes]:
        """A pause has an end, so that a download goes on however busy the server is."""
        for chunk in body:
            yield chunk
            with self._changed:
                self._changed.wait_for(lambda: not self._count, _MAX_PAUSE_SECONDS)


def install(app: Flask, settings: Settings) -> None:
    """Before the hooks that read the database or an upload, so that their work is bounded too."""
    app.extensions["lianmu.limiters"] = {
        kind: Limiter(limit.places(settings), limit.queue_length(settings), limit.wait_seconds)
        for kind, limit in LIMITS.items()
    }
    app.extensions["lianmu.traffic"] = Traffic()
    app.before_request(_take_place)
    app.after_request(_keep_place_while_streaming)
    app.teardown_request(_leave_place)


def _kind_of_request() -> str:
    endpoint = request.endpoint or ""
    if endpoint in KIND_BY_ENDPOINT:
        return KIND_BY_ENDPOINT[endpoint]
    if endpoint and request.method not in _READING_METHODS:
        return _kind_of_change(endpoint)
    if request.path.startswith(_STAFF_PATHS):
        return "workbench"
    return "page"


def _kind_of_change(endpoint: str) -> str:
    if endpoint in KIND_BY_CHANGING_ENDPOINT:
        return KIND_BY_CHANGING_ENDPOINT[endpoint]
    if uploads.upload_setting():
        return "upload"
    if _requested_step() in _WITHDRAWING_STEPS:
        return "withdrawal"
    if endpoint == "lists.steps" and "every" in request.form:
        return "bulk change"
    return "save"


def _requested_step() -> str | None:
    if request.endpoint == "lists.steps":
        return request.form.get("action")
    if request.endpoint == "records_api.step" and request.view_args:
        return str(request.view_args["action"])
    return None


def _take_place() -> None:
    if request.endpoint in UNLIMITED_ENDPOINTS:
        return
    kind = _kind_of_request()
    limiter: Limiter = current_app.extensions["lianmu.limiters"][kind]
    if not limiter.acquire():
        raise ServerBusy(kind)
    # Closing it twice gives the place back only once.
    g.request_place = ExitStack()
    g.request_place.callback(limiter.release)
    g.gives_way = kind in _YIELDING_KINDS
    if not g.gives_way:
        g.request_place.enter_context(current_app.extensions["lianmu.traffic"])


def _keep_place_while_streaming(response: Response) -> Response:
    if "request_place" in g and _is_sent_by_this_thread(response):
        body = cast(Iterable[bytes], response.response)
        callbacks = [getattr(body, "close", lambda: None), g.request_place.close]
        if g.gives_way:
            body = current_app.extensions["lianmu.traffic"].giving_way(body)
        response.response = ClosingIterator(body, callbacks)
        g.is_place_kept = True
    return response


def _is_sent_by_this_thread(response: Response) -> bool:
    """The server sends a finished body or a whole file by itself, but not a generator or a range of a file."""
    if not response.is_streamed or response.status_code >= 300:
        return False
    return type(response.response) is not request.environ.get("wsgi.file_wrapper")


def _leave_place(error: BaseException | None) -> None:
    if "request_place" not in g:
        return
    # After an error, the response that was to keep the place is never sent or closed.
    if error is not None or "is_place_kept" not in g:
        g.request_place.close()
