"""An installation, driven as its users drive it: by commands, and over HTTP."""

import csv
import json
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path
from threading import Thread

import requests
from click.testing import CliRunner
from lxml import etree
from waitress import wasyncore
from waitress.server import create_server

from lianmu.cli import lianmu
from lianmu.server import build_app, listen
from store.home import Home
from store.publications.base_url import update_served_base_url
from store.settings import save_settings

ROOT = Path(__file__).resolve().parents[2]
NAMESPACES = {
    "oai": "http://www.openarchives.org/OAI/2.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "cdwa": "http://www.getty.edu/CDWA/CDWALite",
    "lido": "http://www.lido-schema.org",
    "marc": "http://www.loc.gov/MARC21/slim",
}


def find(element, path):
    return element.xpath(path, namespaces=NAMESPACES)


def texts(element, path):
    """Of the elements, attributes or text nodes that the path selects."""
    found = []
    for node in find(element, path):
        if isinstance(node, str):
            found.append(node)
        else:
            found.append(node.text or "")
    return found


def _with_heading_row(rows):
    headings = list(dict.fromkeys(chain.from_iterable(rows)))
    lines = [headings]
    for row in rows:
        lines.append([row.get(heading, "") for heading in headings])
    return lines


class Installation:
    # Gives the URL of a new database, where the tests run on PostgreSQL.
    new_database = None

    def __init__(self, folder):
        self.folder = folder
        self.files = folder.with_name(f"{folder.name}-files")
        self.files.mkdir(parents=True)
        self._serving = ExitStack()
        self._url = None
        if Installation.new_database:
            self.configure(database_url=Installation.new_database())

    def run(self, *arguments, status=0, input=None):
        """Run a command in this process. A traceback, or another status than the one given, fails the test."""
        arguments = ["--home", str(self.folder), *map(str, arguments)]
        result = CliRunner().invoke(lianmu, arguments, input=input, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.output
        return result

    def json(self, *arguments, status=0, input=None):
        return json.loads(self.run(*arguments, "--json", status=status, input=input).stdout)

    def spawn(self, *arguments, **options):
        """Start a command in a process of its own."""
        command = [sys.executable, "-m", "lianmu", "--home", str(self.folder), *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
        return subprocess.Popen(command, cwd=ROOT, encoding="utf-8", **pipes | options)

    def configure(self, **settings):
        self.stop()
        self.folder.mkdir(exist_ok=True)
        save_settings(self.folder, settings)

    def open(self):
        """The store itself, for use in `with`."""
        return closing(Home(self.folder))

    def write(self, name, content):
        path = self.files / name
        if isinstance(content, str):
            content = content.encode()
        path.write_bytes(content)
        return path

    def csv(self, rows, name="rows.csv"):
        """A file of these rows: mappings from heading to cell, or lists with the headings first."""
        if isinstance(rows[0], dict):
            rows = _with_heading_row(rows)
        with (self.files / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        return self.files / name

    def load(self, collection, rows, *options, status=0):
        return self.json("import", collection, self.csv(rows), *options, status=status)

    def publish(self, collection, rows, *options, status=0):
        return self.load(collection, rows, "--publish", *options, status=status)

    def search(self, query="", *options):
        return self.json("search", "--limit", 100, *options, query)

    def titles(self, query="", *options):
        return [hit["title"] for hit in self.search(query, *options)["hits"]]

    def harvest(self, name, *options, status=0):
        return self.json("harvest", name, *options, status=status)["runs"][0]

    @property
    def url(self):
        """The address of this installation's server, which starts when it is first needed."""
        self._start_server()
        return self._url

    @property
    def app(self):
        self._start_server()
        return self._app

    def _start_server(self):
        if self._url is not None:
            return
        home = self._serving.enter_context(self.open())
        update_served_base_url(home.database, home.settings.base_url)
        self._app = build_app(home)
        self._url = self._serving.enter_context(WsgiServer(self._app)).url

    def stop(self):
        self._serving.close()
        self._url = None

    def get(self, path, **options):
        return requests.get(self.url + path, timeout=30, **options)

    def oai(self, verb, path="/oai", **arguments):
        """One response. `from` is spelt `from_`."""
        parameters = {name.rstrip("_"): value for name, value in arguments.items()}
        response = self.get(path, params={"verb": verb} | parameters)
        assert response.status_code == 200
        return etree.fromstring(response.content)

    def oai_pages(self, verb, path="/oai", **arguments):
        page = self.oai(verb, path, **arguments)
        yield page
        while token := "".join(texts(page, "//oai:resumptionToken")):
            page = self.oai(verb, path, resumptionToken=token)
            yield page

    def oai_records(self, prefix="oai_dc", path="/oai", **arguments):
        records = []
        for page in self.oai_pages("ListRecords", path, metadataPrefix=prefix, **arguments):
            records += find(page, "/*/*/oai:record")
        return records


class WsgiServer:
    """A WSGI application on waitress, on a free port of loopback."""

    def __init__(self, application):
        listening = listen("127.0.0.1", [0])
        self.url = f"http://127.0.0.1:{listening.getsockname()[1]}"
        self._sockets = {}
        # No time-out, or a test that moves the clock on would have its connection closed as idle.
        self._server = create_server(application, self._sockets, sockets=[listening], channel_timeout=10**9)
        self._is_serving = True
        self._thread = Thread(target=self._serve, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._is_serving = False
        self._server.pull_trigger()
        self._thread.join()
        self._server.task_dispatcher.shutdown()
        wasyncore.close_all(self._sockets)

    def _serve(self):
        while self._is_serving:
            wasyncore.loop(timeout=1, map=self._sockets, count=1)


def eventually(condition, seconds=60):
    """Wait for what another thread or process is about to do."""
    deadline = time.monotonic() + seconds
    while True:
        result = condition()
        if result:
            return result
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
