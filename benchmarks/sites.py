"""The installations that are measured. Each is built when it is first needed."""

import json
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

from benchmarks.corpus import write_corpus
from benchmarks.measurement import Cost, command, expect, run, serving
from store.database.sqlite import file_lock
from store.home import Home

COLLECTION = "objects"


class Site:
    """A museum that has published so many records, and a union catalogue that has harvested them over HTTP."""

    def __init__(self, folder: Path, size: int, files: Sequence[Path], servers: ExitStack) -> None:
        self.size = size
        self.folder = folder
        self._files = files
        self._servers = servers
        folder.mkdir()

    @cached_property
    def imported(self) -> Cost:
        print(f"Importing {self.size:,} records", file=sys.stderr)
        corpus = write_corpus(self.folder / "corpus.csv", self.size, self._files)
        return run(self.folder / "museum", "import", COLLECTION, corpus, "--publish")

    @cached_property
    def oai(self) -> str:
        _ = self.imported
        with closing(Home(self.folder / "museum")) as home:
            # A server's first job is to index the collection's own pages, which no row asks for.
            for name in ("public", "staff"):
                self._servers.enter_context(file_lock(home.folder, f"index-{name}"))
        return self._servers.enter_context(serving(self.folder / "museum")) + "/oai"

    def harvest(self, name: str, sources: int = 1) -> Cost:
        """Into a new installation, until the records are stored and searchable."""
        for number in range(sources):
            run(self.folder / name, "source", "add", f"museum-{number}", self.oai, "--prefix", "oai_dc")
        # One source at a time: each that runs beside another holds a page of its own.
        with (self.folder / name / "lianmu.toml").open("a", encoding="utf-8") as settings:
            settings.write("harvest_workers = 1\n")
        cost = run(self.folder / name, "harvest")
        found = subprocess.check_output(command(self.folder / name, "search", "", "--json"))
        expect(json.loads(found)["total"], sources * self.size, "Records that can be found")
        return cost

    @cached_property
    def harvested(self) -> Cost:
        print(f"Harvesting {self.size:,} records", file=sys.stderr)
        return self.harvest("union")

    @property
    def union(self) -> Path:
        _ = self.harvested
        return self.folder / "union"


class Sites:
    def __init__(
        self,
        folder: Path,
        largest: int,
        files: Sequence[Path],
        servers: ExitStack,
        database_url: str,
        release: Path | None,
    ) -> None:
        self.database_url = database_url
        self.release = release
        self.folder = folder
        self.largest = largest
        self._files = files
        self._servers = servers
        self._built: dict[str, Site] = {}

    def corpus(self, size: int) -> Path:
        return write_corpus(self.folder / f"corpus-{size}.csv", size, self._files)

    def at(self, share: float, copy: int = 0) -> Site:
        """With that share of the largest number of records."""
        size = round(self.largest * share)
        name = f"{size}-{copy}"
        if name not in self._built:
            self._built[name] = Site(self.folder / name, size, self._files, self._servers)
        return self._built[name]
