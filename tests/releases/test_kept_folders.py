"""The data folder and the backup of every released version open whole."""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from lianmu import __version__
from store.database.tables import sources
from tests.releases.snapshot import shown_by
from tests.support.images import BLUE, colour_at, is_near, opened
from tests.support.provider import DAY
from tests.support.staff import Client

HERE = Path(__file__).parent
VERSIONS = sorted(path.stem for path in HERE.glob("*.json"))


def test_this_version_has_a_small_folder_kept():
    assert __version__ in VERSIONS
    assert (HERE / f"{__version__}.tar.xz").stat().st_size < 300_000


@pytest.mark.parametrize("kept_as", ["data", "backup"])
@pytest.mark.parametrize("version", VERSIONS)
def test_a_kept_installation_opens_whole_and_goes_on_working(museum, provider, let_time_pass, version, kept_as):
    let_time_pass(1000 * DAY)
    with tarfile.open(HERE / f"{version}.tar.xz") as archive:
        archive.extractall(museum.files, filter="data")
    if kept_as == "data":
        shutil.move(museum.files / "data", museum.folder)
    else:
        museum.run("restore", museum.files / "backup")
    kept = json.loads((HERE / f"{version}.json").read_text("utf-8"))
    assert shown_by(museum, kept["known"]) == kept["shown"]
    check_image(museum, kept["known"])
    check_account(museum, kept["known"])
    check_harvest_resumes(museum, provider)
    museum.run("publish", "objects", "A3")
    assert museum.titles("算盤") == ["算盤"]


def check_image(museum, known):
    image = opened(museum.get(f"/iiif/{known['image']}/full/max/0/default.jpg"))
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
