"""A kind of source is added by one module, which these tests put into the package for a while."""

import sys
from contextlib import closing

import pytest

from harvester import source_kinds
from tests.harvester.test_schedule import scheduled_years_ago, scheduling
from tests.support.installation import eventually
from tests.support.jobs import JobPage
from tests.support.staff import client
from tests.support.wire import Answer, Server

MODULE = '''
"""A text file of titles, one a line."""

from contextlib import contextmanager
from xml.sax.saxutils import escape

from harvester.protocol.errors import HarvestError
from harvester.protocol.transport import HttpReply
from harvester.source_kinds import SourceKind

RECORD = """<record><header><identifier>oai:titles.example.org:{number}</identifier></header><metadata>
<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"><title xmlns="http://purl.org/dc/elements/1.1/">{title}</title>
</dc></metadata></record>"""


@contextmanager
def open_titles(source, settings, http):
    file = http({})
    if file.status != 200:
        raise HarvestError("There is no such file.")
    titles = file.body.decode().splitlines()
    records = "".join(RECORD.format(number=number, title=escape(title)) for number, title in enumerate(titles))

    def transport(arguments):
        verb = arguments["verb"]
        content = records if verb == "ListRecords" else ""
        return HttpReply(f"<OAI-PMH><{verb}>{content}</{verb}></OAI-PMH>".encode())

    yield transport


TITLES = SourceKind(takes_address=lambda url: url.endswith(".txt"), open_transport=open_titles)
'''


class FileServer(Server):
    def answer(self, request):
        if request.target == "/oai/titles.txt":
            return Answer("謝籃\n青花瓶\n".encode())
        return Answer(status=404)


@pytest.fixture(autouse=True)
def _titles_kind(tmp_path, monkeypatch):
    folder = tmp_path / "kinds"
    folder.mkdir()
    # By name it comes after oai_pmh, which takes every address.
    (folder / "titles.py").write_text(MODULE, "utf-8")
    monkeypatch.setattr(source_kinds, "__path__", [*source_kinds.__path__, str(folder)])
    yield
    sys.modules.pop("harvester.source_kinds.titles", None)
    vars(source_kinds).pop("titles", None)


@pytest.fixture
def files():
    with closing(FileServer()) as server:
        yield server


def test_the_commands_harvest_a_source_of_a_new_kind(union, files):
    union.run("source", "add", "list", f"{files.url}/titles.txt")
    run = union.harvest("list")
    assert (run["status"], run["added"], run["message"]) == ("complete", 2, "")
    assert union.titles("謝籃") == ["謝籃"]
    assert [request.target for request in files.requests] == ["/oai/titles.txt"]


def test_the_workbench_harvests_a_source_of_a_new_kind(union, files):
    union.configure(allow_private_sources=True)
    admin = client(union, "admin")
    admin.post("/staff/sources/new", {"name": "list", "url": f"{files.url}/titles.txt"})
    job = JobPage(admin, admin.post("/staff/sources/named/list/harvest", {}))
    assert "The harvest is complete" in job.text
    assert union.titles("謝籃") == ["謝籃"]


def test_the_schedule_harvests_a_source_of_a_new_kind(union, files):
    union.run("source", "add", "list", f"{files.url}/titles.txt")
    scheduled_years_ago(union, "list")
    with scheduling(union):
        assert eventually(lambda: union.titles("謝籃")) == ["謝籃"]


def test_a_kind_that_cannot_open_its_transport_fails_the_run(union, files):
    union.run("source", "add", "list", f"{files.url}/missing.txt")
    union.harvest("list", status=1)
    [run] = union.json("source", "runs", "list")
    assert (run["status"], run["message"]) == ("failed", "There is no such file.")


def test_an_address_that_no_other_kind_takes_is_an_oai_pmh_provider(union, provider):
    provider.fill(3)
    union.run("source", "add", "other", provider.url)
    assert union.harvest("other")["added"] == 3
