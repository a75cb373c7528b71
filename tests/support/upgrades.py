"""What installing another version looks like to an installation: the same data, and other code."""

import os
import shutil
import subprocess
import sys

from store.versions import code_version
from tests.support.installation import ROOT

PACKAGES = ("harvester", "lianmu", "mappings", "provider", "store", "web")


def pretend_upgrade(monkeypatch, name="next"):
    """In this process, all code counts as changed from now on."""
    for module in ("store.derived_data", "store.index.feed"):
        monkeypatch.setattr(f"{module}.code_version", lambda *modules: f"{name}-{code_version(*modules)}")


class NextVersion:
    """A copy of the program that a test may edit, and then run on an installation."""

    def __init__(self, folder):
        self.folder = folder
        for package in PACKAGES:
            shutil.copytree(ROOT / package, folder / package)

    def edit(self, file_name, old, new):
        path = self.folder / file_name
        source = path.read_text("utf-8")
        assert old in source, f"{file_name} no longer has {old}"
        path.write_text(source.replace(old, new, 1), "utf-8")

    def append(self, file_name, source):
        with (self.folder / file_name).open("a", encoding="utf-8") as file:
            file.write(source)

    def spawn(self, installation, *arguments):
        command = [sys.executable, "-m", "lianmu", "--home", str(installation.folder), *map(str, arguments)]
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder)},
            encoding="utf-8",
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
