"""Programs from outside Python. A test that needs one skips where it is missing, and says so."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

_CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
_POSTGRESQL_PROGRAMS = ("initdb", "pg_isready", "postgres")


@pytest.fixture(scope="session")
def openssl():
    path = shutil.which("openssl")
    if path is None:
        pytest.skip("needs openssl on the PATH")
    return path


def require_chromium():
    if os.environ.get("CHROMIUM"):
        return os.environ["CHROMIUM"]
    for name in _CHROMIUM_NAMES:
        path = shutil.which(name)
        if path:
            return path
    pytest.skip("needs Chromium on the PATH (or the program that CHROMIUM names)")


def require_chinese_font():
    """Without one a page has other widths. Systems that lack fontconfig, macOS and Windows, come with one."""
    if not shutil.which("fc-list"):
        return
    fonts = subprocess.run(["fc-list", ":lang=zh-tw"], capture_output=True).stdout
    if not fonts:
        pytest.skip("needs a font for Chinese, such as Debian's fonts-noto-cjk")


def require_postgresql():
    """The folder of the server's programs. A package of the client alone may have only some of them."""
    for folder in _postgresql_folders():
        if all(shutil.which(name, path=folder) for name in _POSTGRESQL_PROGRAMS):
            return folder
    pytest.skip("needs PostgreSQL's server, on the PATH or where Debian puts it (or in the folder POSTGRESQL_BIN)")


def _postgresql_folders():
    if os.environ.get("POSTGRESQL_BIN"):
        return [Path(os.environ["POSTGRESQL_BIN"])]
    debian_folders = Path("/usr/lib/postgresql").glob("*/bin")
    folders = sorted(debian_folders, key=lambda folder: float(folder.parent.name), reverse=True)
    initdb = shutil.which("initdb")
    if initdb:
        folders.insert(0, Path(initdb).resolve().parent)
    return folders
