import errno
import gzip
import hashlib
import json
import os
import subprocess
import sys
import tarfile
import time
from io import BytesIO
from threading import Event, Thread

import pytest
from lxml import etree
from sqlalchemy import select

from store.database import Database
from store.migrations.runner import HEAD, stored_revision, upgrade
from store.operations.backup import archive, rows
from store.settings import load_settings
from tests.support.images import attach, open_picture, save_picture
from tests.support.installation import ROOT, Installation
from tests.support.provider import Provider
from tests.support.staff import add_user


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    museum = Installation(tmp_path_factory.mktemp("backup") / "original")
    museum.configure(name="臺北館", base_url="http://museum.example.org")
    museum.publish("objects", [{"id": f"A{n}", "title": f"謝籃 {n}\u2028甲"} for n in range(5)])
    museum.run("withdraw", "objects", "A4")
    museum.image = attach(museum, "A1", save_picture(museum, "a.jpg"), "--open")
    add_user(museum, "admin")
    provider = Provider()
    provider.fill(12)
    museum.run("source", "add", "far", provider.url)
    museum.harvest("far")
    provider.close()
    (museum.folder / "備註.txt").write_text("notes")
    museum.archive = museum.files / "備份 1"
    museum.run("backup", museum.archive)
    yield museum
    museum.stop()


def contents(installation):
    with installation.open() as home, home.database.reading() as reading:
        found = {name: set(reading.execute(select(table))) for name, table in rows.reflect_tables(reading).items()}
    own = ("database_id", "signing_key", "served_base_url")
    return found | {"facts": {fact for fact in found["facts"] if fact.name not in own}}


def served(installation, path):
    return [etree.tostring(record) for record in installation.oai_records(path=path)]


def repacked(original, union, change):
    """The archive with other members, and checksums that fit them."""
    found = {
        name: content.read() for name, content in archive.read_members(original.archive) if name != archive.CHECKSUMS
    }
    path = union.files / "repacked"
    with archive.write_archive(path) as writer:
        for name, content in change(found).items():
            writer.add_bytes(name, content)
    return path


def test_a_restored_copy_holds_serves_and_finds_the_same(original, union):
    assert union.json("restore", original.archive)["images"] == 1
    assert contents(union) == contents(original)
    with union.open() as home:
        assert not any(index.is_behind() for index in (home.index, *home.collection_indexes))
    assert union.search()["total"] == 16
    for path in ("/oai", "/union/oai"):
        assert served(union, path) == served(original, path)
    assert b'status="deleted"' in b"".join(served(union, "/oai"))
    assert open_picture(union.get(f"/iiif/{original.image}/full/max/0/default.jpg")).size == (1200, 900)
    assert (load_settings(union.folder).name, (union.folder / "備註.txt").read_text()) == ("臺北館", "notes")


def test_the_archive_is_a_private_tar_with_checksums_and_nothing_derived(original):
    with tarfile.open(original.archive) as tar:
        found = {member.name: tar.extractfile(member).read() for member in tar}
    sums = found.pop("SHA256SUMS").decode().splitlines()
    assert sums == [f"{hashlib.sha256(content).hexdigest()}  {name}" for name, content in found.items()]
    files = {name[:21] for name in found if name.startswith("files/")}
    assert files == {"files/lianmu.toml", "files/media/originals", "files/備註.txt"}
    assert original.archive.stat().st_mode & 0o077 == 0


def test_a_backup_among_writes_is_one_snapshot(museum, union, monkeypatch):
    museum.publish("objects", [{"id": "first", "title": "鼎"}])
    done = Event()
    count = [0]

    def write():
        with museum.open() as home:
            while not done.is_set():
                with home.database.writing() as writing:
                    writing.set_fact("latest", str(writing.change_id))
                count[0] += 1

    def after_more_writes(reading, table):
        seen = count[0]
        while count[0] < seen + 2 and writer.is_alive():
            time.sleep(0.001)
        return rows.dump_parts(reading, table)

    monkeypatch.setattr("store.operations.backup.dump.dump_parts", after_more_writes)
    monkeypatch.setattr(rows, "_PART_BYTES", 1)
    writer = Thread(target=write)
    writer.start()
    try:
        while not count[0]:
            time.sleep(0.01)
        museum.run("backup", museum.files / "b")
    finally:
        done.set()
        writer.join()
    union.run("restore", museum.files / "b")
    found = contents(union)
    assert int(dict(found["facts"])["latest"]) == max(change.id for change in found["changes"]) < count[0]


def test_the_clock_does_not_go_back(museum, union):
    museum.run("init")
    ahead = int(time.time()) + 9999
    (museum.folder / "clock").write_text(str(ahead))
    museum.run("backup", museum.files / "b")
    union.run("restore", museum.files / "b")
    with union.open() as home:
        assert home.database.clock.now() == ahead


def test_a_backup_of_an_older_schema_is_upgraded_as_it_is_restored(museum, union):
    museum.folder.mkdir()
    database = Database(museum.folder)
    upgrade(database, "0001")
    with database.writing() as writing:
        writing.set_fact("repository_id", "old.example.org")
    database.close()
    assert museum.json("backup", museum.files / "b")["revision"] == "0001"
    union.run("restore", museum.files / "b")
    with union.open() as home, home.database.reading() as reading:
        assert (home.repository_id, stored_revision(reading)) == ("old.example.org", HEAD)


@pytest.mark.parametrize("newer", [{"format": 2}, {"revision": "9999"}])
def test_a_newer_backup_is_refused(original, union, newer):
    def change(found):
        return found | {"manifest.json": json.dumps(json.loads(found["manifest.json"]) | newer).encode()}

    assert "newer Lianmu" in union.json("restore", repacked(original, union, change), status=1)["error"]
    assert not union.folder.exists()


def test_a_damaged_backup_is_refused_and_leaves_nothing(original, union):
    whole = original.archive.read_bytes()
    cut = [whole[:size] for size in (0, 1, 20, 500, len(whole) // 2, len(whole) - 1)]
    flipped = [whole[:at] + bytes([whole[at] ^ 255]) + whole[at + 1 :] for at in range(40, len(whole), len(whole) // 9)]
    edited = gzip.compress(gzip.decompress(whole).replace(b"notes", b"notez"))
    for damaged in [*cut, *flipped, edited, gzip.compress(b"id,title")]:
        assert "Nothing was restored" in union.json("restore", union.write("b", damaged), status=1)["error"]
        assert not union.folder.exists()


@pytest.mark.parametrize("name", ["files/../../../outside", "/outside", "tables/unknown/1.jsonl"])
def test_a_member_that_has_no_place_in_the_folder_is_refused(original, union, name):
    union.run("restore", repacked(original, union, lambda found: found | {name: b"[]"}), status=1)
    assert [path.name for path in union.folder.parent.iterdir()] == [union.files.name]


def test_a_link_in_the_archive_is_refused(original, union):
    path = union.files / "b"
    with tarfile.open(original.archive) as source, tarfile.open(path, "w:gz") as tar:
        first = source.next()
        tar.addfile(first, BytesIO(source.extractfile(first).read()))
        link = tarfile.TarInfo("files/media")
        link.type = tarfile.SYMTYPE
        link.linkname = str(union.files)
        tar.addfile(link)
    assert "not a plain file" in union.json("restore", path, status=1)["error"]


def test_a_folder_in_use_is_left_alone(original, union):
    union.publish("mine", [{"id": "1", "title": "鼎"}])
    before = contents(union)
    assert "is in use" in union.json("restore", original.archive, status=1)["error"]
    assert contents(union) == before


def test_a_copy_never_takes_over_the_originals_database_or_indexes(original, union):
    lines = b'database_url = "postgresql://127.0.0.1:1/live"\nelasticsearch_url = "http://127.0.0.1:1"\npage_size = 7'
    union.configure(name="副本")
    path = repacked(original, union, lambda found: found | {"files/lianmu.toml": lines + b'\nname = "x"'})
    assert len(union.json("restore", path)["warnings"]) == 2
    settings = load_settings(union.folder)
    assert (settings.database_url, settings.elasticsearch_url, settings.page_size, settings.name) == ("", "", 7, "副本")


def killed_in(installation, function, path):
    script = f"import os, lianmu.cli, store.operations.backup.restore as r; r.{function} = lambda *_: os._exit(9); "
    command = [sys.executable, "-c", f"{script}lianmu.cli.main()", "--home", installation.folder, "restore", path]
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 9


@pytest.mark.parametrize("function", ["_write_file", "sync_folder"])
def test_a_killed_restore_is_not_taken_for_a_catalogue_and_can_be_run_again(original, union, function):
    assert killed_in(union, function, original.archive)
    assert "was interrupted" in union.json("search", "", status=1)["error"]
    union.run("restore", original.archive)
    assert contents(union) == contents(original)


def test_a_folder_that_does_not_exist_is_not_backed_up(museum):
    assert "holds no installation" in museum.json("backup", museum.files / "b", status=1)["error"]
    assert (museum.folder.exists(), list(museum.files.iterdir())) == (False, [])


def test_a_failed_backup_keeps_the_earlier_one(original, union, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    earlier = union.write("b", b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in original.json("backup", earlier, status=1)["error"]
    assert (list(union.files.iterdir()), earlier.read_bytes()) == ([earlier], b"earlier")


def test_a_backup_in_the_data_folder_spares_its_files_and_holds_no_earlier_backup(museum):
    museum.run("init")
    for name in ("lianmu.sqlite3", "lianmu.toml", "index"):
        museum.run("backup", museum.folder / name, status=1)
    assert [museum.json("backup", museum.folder / name)["other_files"] for name in "aab"] == [1, 1, 1]


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_bytes(b"rot")])
def test_a_missing_or_changed_image_is_not_passed_over(original, union, harm):
    union.run("restore", original.archive)
    harm(next(union.folder.glob("media/originals/*/*")))
    path = union.files / "b"
    assert "--allow-damaged" in union.json("backup", path, status=1)["error"]
    assert not path.exists()
    assert len(union.json("backup", path, "--allow-damaged", status=1)["warnings"]) == 1
    assert archive.verify(path)


def test_an_installation_moves_to_postgresql_and_back(original, museum, union, postgres):
    museum.configure(database_url=postgres.new_database(""))
    museum.run("restore", original.archive)
    assert (contents(museum), museum.search()["total"]) == (contents(original), 16)
    assert not (museum.folder / "lianmu.sqlite3").exists()
    with museum.open() as home, home.database.writing() as writing:
        writing.set_fact("odd", "\0\1")
        ahead = int(time.time()) + 9999
        writing.clock.advance(ahead)
    museum.publish("objects", [{"id": "B1", "title": "鼎"}])
    museum.run("backup", museum.files / "b")
    union.run("restore", museum.files / "b")
    assert (load_settings(union.folder).database_url, contents(union)) == ("", contents(museum))
    assert served(union, "/oai") == served(museum, "/oai")
    with museum.open() as first, union.open() as second:
        assert second.database.clock.now() == first.database.clock.now() > ahead


def test_postgresql_takes_a_killed_restore_again_and_then_no_other(original, museum, union, postgres, monkeypatch):
    monkeypatch.setenv("LIANMU_DATABASE_URL", postgres.new_database(""))
    assert killed_in(museum, "_write_file", original.archive)
    assert killed_in(museum, "_Staging.move_into_place", original.archive)
    museum.run("restore", original.archive)
    assert "is in use" in union.json("restore", original.archive, status=1)["error"]
    assert (union.folder.exists(), museum.search()["total"]) == (False, 16)
    assert "holds no installation" in union.json("backup", union.files / "b", status=1)["error"]
