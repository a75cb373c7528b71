"""A restore undoes what was withdrawn since its backup, and says so before anything is served."""

import json
import tarfile

import pytest

from mappings.datestamps import datestamp
from tests.provider.stock import at
from tests.support.installation import ROOT, Installation

WARNING = "withdrawn since then is public again"


@pytest.fixture
def backup(museum):
    museum.configure(time_zone="Asia/Taipei")
    with at("2024-06-30T20:00:00Z"):
        museum.publish("objects", [{"id": "1", "title": "謝籃"}])
        museum.run("backup", museum.files / "backup")
    museum.run("withdraw", "objects", "1")
    return museum.files / "backup"


@pytest.fixture
def copy(new_installation, request):
    installation = new_installation("copy")
    if Installation.new_database:
        installation.configure(database_url=request.getfixturevalue("postgres").new_database(""))
    return installation


def log_of_a_start(installation):
    with installation.spawn("serve", "--port", 0, "--no-schedule") as server:
        assert server.stdout.readline().startswith("Search the catalogue at http://")
        server.terminate()
        return server.stderr.read()


def test_restore_says_so_with_the_date_and_the_first_server_says_it_again(backup, copy):
    said = copy.run("restore", backup).stderr
    assert (WARNING in said, "2024-07-01 04:00" in said) == (True, True)
    assert copy.titles() == ["謝籃"]

    # A server that cannot start has served nothing.
    copy.run("serve", "--host", "127.0.0.1", "--port", copy.url.rpartition(":")[2], status=1)
    first = log_of_a_start(copy)
    assert (WARNING in first, "2024-07-01 04:00" in first) == (True, True)
    assert WARNING not in log_of_a_start(copy)


def test_a_program_is_told_in_json(backup, copy):
    answer = copy.json("restore", backup)
    assert (answer["backup_date"], answer["warnings"][1:]) == ("2024-06-30T20:00:00Z", [])
    assert WARNING in answer["notice"]


def test_a_backup_by_the_first_release_has_its_date_too(museum, copy):
    with tarfile.open(ROOT / "tests" / "releases" / "0.1.0.tar.xz") as kept:
        path = museum.write("backup", kept.extractfile("backup").read())
    with tarfile.open(path) as archive:
        clock = json.load(archive.extractfile("manifest.json"))["clock"]
    with at("2999-01-01T00:00:00Z"):
        answer = copy.json("restore", path)
    assert answer["backup_date"] == datestamp(clock)
    assert WARNING in answer["notice"]


def test_a_clock_that_once_ran_fast_does_not_make_the_backup_seem_newer(museum, copy):
    with at("2030-01-01T00:00:00Z"):
        museum.publish("objects", [{"id": "1", "title": "謝籃"}])
    with at("2024-06-30T20:00:00Z"):
        museum.run("backup", museum.files / "backup")
    assert copy.json("restore", museum.files / "backup")["backup_date"] == "2024-06-30T20:00:00Z"


def test_a_removed_collection_can_be_restored_from_a_backup(backup, museum, copy):
    museum.publish("objects", [{"id": "2", "title": "油燈"}])
    museum.run("collection", "remove", "objects")
    museum.run("backup", backup)
    copy.run("restore", backup)
    copy.run("collection", "restore", "objects")
    assert copy.titles() == ["油燈"]
