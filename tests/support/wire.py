"""An HTTP server on loopback whose answers can be twisted, down to the bytes on the wire."""

import re
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import chain, repeat
from threading import Event, Thread
from urllib.parse import parse_qsl, urlsplit


@dataclass(frozen=True)
class Request:
    method: str
    target: str
    pairs: list
    headers: dict
    at: float = field(default_factory=time.monotonic)

    @property
    def arguments(self):
        return dict(self.pairs)

    @property
    def verb(self):
        return self.arguments.get("verb")

    @property
    def page(self):
        """Which page of a list is asked for, from 1; 0 for a token that the provider did not make."""
        found = re.search(r"p(\d+)\.", self.arguments.get("resumptionToken", "p1."))
        if found is None:
            return 0
        return int(found[1])


@dataclass(frozen=True)
class Answer:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=lambda: {"Content-Type": "text/xml; charset=UTF-8"})
    has_length: bool = True
    # Sent in place of everything else, a piece every twentieth of a second; then the connection is closed.
    raw: Iterable[bytes] | None = None

    @property
    def head(self):
        framing = {"Connection": "close"}
        if self.has_length:
            framing = {"Content-Length": len(self.body)}
        lines = "".join(f"{name}: {value}\r\n" for name, value in (framing | self.headers).items())
        return f"HTTP/1.1 {self.status} Answer\r\n{lines}\r\n".encode()


@dataclass
class _Misbehaviour:
    twist: object
    verb: str | None
    page: int | None
    times: float

    def applies_to(self, request):
        return self.times > 0 and self.verb in (None, request.verb) and self.page in (None, request.page)


class Server:
    def __init__(self):
        self.requests = []
        self._misbehaviours = []
        self.closing = Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.owner = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/oai"
        Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def answer(self, request):
        raise NotImplementedError

    def misbehave(self, twist, verb="ListRecords", *, page=None, times=None):
        """Pass answers through `twist(answer, request)`. None stands for every verb, every page and for ever."""
        self._misbehaviours.append(_Misbehaviour(twist, verb, page, times or float("inf")))

    def behave(self):
        """Cancel all misbehaviour, and forget the requests so far."""
        self.requests = []
        self._misbehaviours = []

    def asked(self, verb="ListRecords"):
        return [request for request in self.requests if request.verb == verb]

    def pages_asked(self, verb="ListRecords"):
        return [request.page for request in self.asked(verb)]

    def respond(self, request):
        self.requests.append(request)
        answer = self.answer(request)
        for misbehaviour in self._misbehaviours:
            if misbehaviour.applies_to(request):
                misbehaviour.times -= 1
                answer = misbehaviour.twist(answer, request)
        return answer

    def close(self):
        if not self.closing.is_set():
            self.closing.set()
            self._server.shutdown()
            self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def do_GET(self):
        server = self.server.owner
        answer = server.respond(self._read_request())
        pieces = [answer.head + answer.body]
        if answer.raw is not None:
            pieces = answer.raw
        if answer.raw is not None or not answer.has_length:
            self.close_connection = True
        pause = 0
        for piece in pieces:
            if server.closing.wait(pause):
                self.close_connection = True
                return
            self.wfile.write(piece)
            pause = 0.05

    def _read_request(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        query = body if self.command == "POST" else urlsplit(self.path).query
        pairs = parse_qsl(query, keep_blank_values=True)
        return Request(self.command, self.path, pairs, dict(self.headers))

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def instead(answer):
    return lambda *_: answer


def status(code, body=b"", **headers):
    """Headers are spelt like Retry_After."""
    return instead(Answer(body, code, {name.replace("_", "-"): value for name, value in headers.items()}))


def changed(**parts):
    return lambda answer, _: replace(answer, **parts)


def rewritten(rewrite, **parts):
    return lambda answer, _: replace(answer, body=rewrite(answer.body), **parts)


def replaced(pattern, text, count=0):
    """A regular expression's matches in the body are replaced by the text, or the bytes, as it stands."""
    if isinstance(text, str):
        text = text.encode()
    return rewritten(lambda body: re.sub(pattern.encode(), lambda _: text, body, count=count, flags=re.DOTALL))


def cut(share, *, has_length):
    """The connection ends after this share of the body."""

    def twist(answer, _):
        whole = replace(answer, has_length=has_length)
        return replace(whole, raw=[whole.head + whole.body[: int(len(whole.body) * share)]])

    return twist


def trickle(opening, drop):
    return lambda *_: Answer(raw=chain([opening], repeat(drop)))


HANG_UP = instead(Answer(raw=[]))
SILENCE = trickle(b"", b"")
