"""A cluster for tests, behind a relay that records sent request and can be made to fail."""

import json
import os
import secrets
import socket
import ssl
import subprocess
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPSConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from pathlib import Path
from threading import Event, Thread
from urllib.parse import urlsplit

import pytest

from tests.support.elastic_schema import ApiSchema
from tests.support.installation import ROOT, eventually

REAL_URL = os.environ.get("TEST_ELASTICSEARCH_URL", "")
_SCHEMA = ROOT / ".cache" / "elasticsearch-schema.json"


@dataclass(frozen=True)
class SentRequest:
    method: str
    target: str
    body: bytes
    headers: dict


def forward(url, sent):
    address = urlsplit(url)
    key = os.environ.get("TEST_ELASTICSEARCH_API_KEY")
    if address.scheme == "https":
        context = ssl.create_default_context(cafile=os.environ.get("TEST_ELASTICSEARCH_CA_FILE"))
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        connection = HTTPSConnection(address.netloc, timeout=60, context=context)
    else:
        connection = HTTPConnection(address.netloc, timeout=60)
    headers = {name: sent.headers[name] for name in ("accept", "content-type") if name in sent.headers}
    if key and REAL_URL:
        headers["authorization"] = f"ApiKey {key}"
    try:
        connection.request(sent.method, address.path.rstrip("/") + sent.target, sent.body or None, headers)
        response = connection.getresponse()
        return response.status, json.loads(response.read())
    finally:
        connection.close()


class _Handler(BaseHTTPRequestHandler):
    def relay(self):
        relay = self.server.relay
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        sent = SentRequest(self.command, self.path, body, {name.lower(): value for name, value in self.headers.items()})
        relay.sent.append(sent)
        answer = relay.meddle(sent)
        if not answer:
            return
        status, document = answer
        content = json.dumps(document).encode()
        self.send_response(status)
        self.send_header("X-Elastic-Product", "Elasticsearch")
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_POST = do_PUT = do_DELETE = relay

    def log_message(self, *_):
        pass


class Relay:
    """`meddle` answers sent request with a status and a body, or hangs up with None."""

    def __init__(self, upstream, tls=None):
        self.upstream = upstream
        self.sent = []
        self.prefix = f"lianmu-test-{secrets.token_hex(4)}"
        self._closed = Event()
        self.switch_on()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.relay = self
        scheme = "http"
        if tls:
            scheme = "https"
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{scheme}://127.0.0.1:{self._server.server_port}"
        Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    @property
    def settings(self):
        return {"elasticsearch_url": self.url, "elasticsearch_prefix": self.prefix}

    def pass_on(self, sent):
        return forward(self.upstream, sent)

    def direct(self, method, target):
        return self.pass_on(SentRequest(method, target, b"", {}))[1]

    def indexes(self):
        return sorted(self.direct("GET", f"/{self.prefix}-*/_alias"))

    def switch_on(self):
        self.meddle = self.pass_on

    def switch_off(self):
        self.meddle = lambda _: None

    def fall_silent(self):
        def wait_and_hang_up(_):
            self._closed.wait(30)

        self.meddle = wait_and_hang_up

    def close(self):
        self._closed.set()
        self._server.shutdown()
        self._server.server_close()
        for name in self.indexes():
            self.direct("DELETE", f"/{name}")


def listening_addresses(pid):
    """Every address that a process has bound, as Linux writes them."""
    open_files = set()
    for descriptor in Path(f"/proc/{pid}/fd").iterdir():
        with suppress(FileNotFoundError):
            open_files.add(str(descriptor.readlink()))
    addresses = set()
    for protocol in ("tcp", "tcp6", "udp", "udp6"):
        table = Path("/proc/net", protocol)
        if not table.exists():
            continue
        for line in table.read_text().splitlines()[1:]:
            columns = line.split()
            local_address = columns[1].partition(":")[0]
            inode = columns[9]
            if f"socket:[{inode}]" in open_files:
                addresses.add(local_address)
    return addresses


def _is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _run_stand_in(folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # The program itself: the command of the same name is a wrapper, which leaves it running when stopped.
    program = Path(str(files("noida_db") / "noida-db"))
    # Only its owner may change its mode, and another user may have made the environment.
    if not os.access(program, os.X_OK):
        program.chmod(0o755)
    options = ["--only", "elasticsearch", "--host", "127.0.0.1", "--elasticsearch-port", str(port)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([program, "start", *options, "--data-dir", folder], **quiet) as process:
        try:
            # It also opens a port for its own commands, and writes this file when it has.
            eventually(lambda: _is_open(port) and (folder / "noida.control.json").exists(), 20)
            if Path("/proc/net").exists():
                assert listening_addresses(process.pid) == {"0100007F"}
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


@pytest.fixture(scope="session")
def cluster_url(tmp_path_factory):
    if REAL_URL:
        yield REAL_URL
    else:
        with _run_stand_in(tmp_path_factory.mktemp("noida")) as url:
            yield url


@pytest.fixture(scope="session")
def api_schema():
    if not _SCHEMA.exists():
        pytest.skip('needs the schema of Elasticsearch\'s API, which "make test" fetches with npm')
    return ApiSchema(_SCHEMA)


@contextmanager
def checked_relay(cluster_url, api_schema, tls=None):
    """A request that the schema does not allow fails the test that sent it."""
    relay = Relay(cluster_url, tls)
    try:
        yield relay
    finally:
        relay.close()
    for method, target, body in {(sent.method, sent.target, sent.body) for sent in relay.sent}:
        api_schema.check(method, target, body)


@pytest.fixture
def relay(cluster_url, api_schema):
    with checked_relay(cluster_url, api_schema) as relay:
        yield relay
