"""The data folder and the backup of every released version open whole."""

import json
import re
import shutil
import tarfile
from pathlib import Path

import pytest
import requests
from lxml import etree

from lianmu import __version__
from store.database.tables import sources
from tests.releases.snapshot import shown_by
from tests.support.images import BLUE, colour_at, is_near, open_picture
from tests.support.installation import eventually, texts
from tests.support.provider import DAY
from tests.support.staff import Client
from tests.support.upgrades import NextVersion

HERE = Path(__file__).parent
VERSIONS = sorted(path.stem for path in HERE.glob("*.json"))


def test_this_version_has_a_small_folder_kept():
    assert __version__ in VERSIONS
    assert (HERE / f"{__version__}.tar.xz").stat().st_size < 300_000


@pytest.mark.parametrize("kept_as", ["data", "backup"])
@pytest.mark.parametrize("version", VERSIONS)
def test_a_kept_installation_opens_whole_and_goes_on_working(museum, provider, let_time_pass, version, kept_as):
    let_time_pass(1000 * DAY)
    kept = unpack(museum, version, kept_as)
    assert shown_by(museum, kept["known"]) == kept["shown"]
    museum.run("refresh")
    assert shown_by(museum, kept["known"]) == kept["shown"]
    check_image(museum, kept["known"])
    check_account(museum, kept["known"])
    check_harvest_resumes(museum, provider)
    museum.run("publish", "objects", "A3")
    assert museum.titles("算盤") == ["算盤"]


CHANGED_WRITER = """
from dataclasses import replace

def write_with_rights(description):
    root = write_oai_dc(description)
    if description.view.collection == "objects":
        _DC.add(root, "rights", "新的寫法")
    return root

OUTPUT_FORMAT = replace(OUTPUT_FORMAT, write=write_with_rights)
"""
CHANGED_READER = """
from dataclasses import replace

def read_with_place(record, builder):
    read_dublin_core(record, builder)
    builder.add_all("places", ["新的讀法"])

READER = replace(READER, read=read_with_place)
"""
NEW_FACET = 'Facet("initial", Message("facet.initial", "Initial"), lambda found: [found.record.title[0]]),'


@pytest.mark.parametrize("version", VERSIONS)
def test_a_changed_writer_and_reader_are_applied_by_themselves_and_no_draft_is_published(museum, tmp_path, version):
    unpack(museum, version, "data")
    # The folder has a draft, A3, and a withdrawn record. This gives the published A1 a correction that nobody approved.
    museum.load("objects", [{"id": "A1", "title": "未審謝籃"}])
    before = {prefix: served(museum, prefix) for prefix in ("oai_dc", "cdwalite")}
    collections = museum.json("collection", "list")
    next_version = NextVersion(tmp_path / "next")
    next_version.append("mappings/formats/writers/oai_dc.py", CHANGED_WRITER)
    next_version.append("mappings/readers/formats/dublin_core.py", CHANGED_READER)
    next_version.edit("store/search/facets.py", "\nFACETS = (", f"\nFACETS = ({NEW_FACET}")

    server = next_version.spawn(museum, "serve", "--port", 0, "--no-schedule")
    try:
        address = re.search(r"http://[\d.:]+", server.stdout.readline())[0]

        def search(**arguments):
            return requests.get(f"{address}/api/search", params=arguments, timeout=30).json()

        eventually(lambda: search(q="新的讀法", initial="藏").get("total") == 20)
        assert [search(q=draft)["total"] for draft in ("算盤", "未審", "油燈")] == [0, 0, 0]
    finally:
        server.terminate()
        assert "Traceback" not in server.communicate()[1]

    assert served(museum, "cdwalite") == before["cdwalite"]
    after = served(museum, "oai_dc")
    assert list(after) == list(before["oai_dc"])
    (changed,) = [identifier for identifier in after if after[identifier] != before["oai_dc"][identifier]]
    datestamp, xml = after[changed]
    assert (changed, datestamp > before["oai_dc"][changed][0]) == ("oai:museum.example.org:objects/A1", True)
    assert ("新的寫法" in xml, "朱漆謝籃" in xml, "未審" in xml) == (True, True, False)
    assert museum.json("collection", "list") == collections


def unpack(museum, version, kept_as):
    with tarfile.open(HERE / f"{version}.tar.xz") as archive:
        # Python has the filter from 3.11.4 on.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(museum.files)
    if kept_as == "data":
        shutil.move(museum.files / "data", museum.folder)
    else:
        museum.run("restore", museum.files / "backup")
    return json.loads((HERE / f"{version}.json").read_text("utf-8"))


def served(museum, prefix):
    """By identifier, each record's datestamp and its XML."""
    records = {}
    for record in museum.oai_records(prefix):
        identifier, datestamp = texts(record, "oai:header/oai:identifier | oai:header/oai:datestamp")
        records[identifier] = datestamp, etree.tostring(record, encoding="unicode")
    return records


def check_image(museum, known):
    image = open_picture(museum.get(f"/iiif/{known['image']}/full/max/0/default.jpg"))
    assert (image.size, is_near(colour_at(image, 0.2, 0.2), BLUE)) == ((120, 90), True)
    assert museum.json("media", "verify") == {"files": 1, "faults": []}


def check_account(museum, known):
    record = museum.get("/api/collections/objects/records/A1", headers={"Authorization": f"Bearer {known['token']}"})
    assert known["private"] in record.text
    public = museum.get("/c/objects/A1").text
    assert ("謝籃" in public, known["private"] in public) == (True, False)
    # The kept address is https, and cookies for that are not sent over plain HTTP.
    museum.configure(base_url="")
    typed = {"name": known["account"], "password": known["password"]}
    assert Client(museum).post("/staff/sign-in", typed, allow_redirects=False).status_code == 303


def check_harvest_resumes(museum, provider):
    provider.fill(25)
    # "source edit --url" would drop the checkpoint, and the kept address is a port that is no longer ours.
    with museum.open() as home, home.database.writing() as writing:
        writing.execute(sources.update().filter_by(name="mock").values(url=provider.url))
    assert museum.harvest("mock")["added"] == 5
    assert provider.pages_asked()[0] == 3
