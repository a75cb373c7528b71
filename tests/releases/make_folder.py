"""Makes this version's data folder, which later versions must open: python -m tests.releases.make_folder"""

import json
import os
import shutil
import tarfile
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from lianmu import __version__
from lianmu.demo.loader import EXAMPLES
from tests.releases.snapshot import shown_by
from tests.support.images import attach, picture, save_picture
from tests.support.installation import Installation
from tests.support.provider import Provider
from tests.support.staff import PASSWORD, add_user
from tests.support.wire import status

_PROFILES = ("hwakang-art", "npm-antiquities", "taipei-deeds")
_DERIVED = ("index", "locks", "media/pyramids")
_SETTINGS = (
    "--name",
    "示例博物館",
    "--repository-id",
    "museum.example.org",
    "--base-url",
    "https://museum.example.org",
)
_PRIVATE = "庫房密碼"


def catalogue(museum):
    """Nested records; and of plain ones, one that was edited, one that was withdrawn and a draft."""
    for name in _PROFILES:
        museum.run("import", name, EXAMPLES / f"{name}.jsonl", "--profile", name, "--publish")
    rows = [{"id": "A1", "title": "謝籃", "時代": "清 乾隆", "memo": _PRIVATE}, {"id": "甲/2", "title": "油燈"}]
    museum.publish("objects", rows, "--map", "memo=staff")
    museum.publish("objects", [rows[0] | {"title": "朱漆謝籃"}])
    museum.run("withdraw", "objects", "甲/2")
    museum.load("objects", [{"id": "A3", "title": "算盤"}])


def harvest_in_part(museum):
    with closing(Provider()) as provider:
        provider.fill(25)
        provider.misbehave(status(503), page=3)
        museum.run("source", "add", "mock", provider.url)
        museum.harvest("mock", "--retries", 0, status=1)


def fill(museum):
    """Returns what a test must know to look at the folder."""
    museum.run("init", *_SETTINGS)
    museum.configure(page_size=7, time_zone="Asia/Taipei")
    catalogue(museum)
    harvest_in_part(museum)
    image = attach(museum, "A1", save_picture(museum, "A1.png", picture((120, 90))), "--open")
    name = add_user(museum, "reviewer", "objects")
    token = museum.run("user", "token", name).stdout.strip()
    return {"image": image, "account": name, "password": PASSWORD, "token": token, "private": _PRIVATE}


def pack(museum, archive):
    for name in _DERIVED:
        shutil.rmtree(museum.folder / name)
    with tarfile.open(archive, "w:xz") as packed:
        for name, path in {"data": museum.folder, "backup": museum.files / "backup"}.items():
            packed.add(path, name, filter=lambda each: each.replace(uid=0, gid=0, uname="", gname="", deep=False))
    with tarfile.open(archive) as packed:
        everything = b"".join(packed.extractfile(each).read() for each in packed if each.isfile())
    for path in (museum.folder.parent, EXAMPLES):
        assert bytes(path) not in everything, f"{path} is in the archive"


def main():
    # Commands note who ran them.
    os.environ["LOGNAME"] = "registrar"
    for name in [each for each in os.environ if each.startswith("LIANMU_")]:
        del os.environ[name]
    here = Path(__file__).parent
    with TemporaryDirectory() as scratch:
        museum = Installation(Path(scratch) / "data")
        known = fill(museum)
        shown = shown_by(museum, known)
        museum.stop()
        museum.run("backup", museum.files / "backup")
        pack(museum, here / f"{__version__}.tar.xz")
    written = json.dumps({"known": known, "shown": shown}, ensure_ascii=False, indent=1)
    (here / f"{__version__}.json").write_text(written + "\n", "utf-8")


if __name__ == "__main__":
    main()
