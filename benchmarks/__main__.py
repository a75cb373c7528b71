"""Runs the benchmarks. The status is 1 if a bar is missed."""

import argparse
import os
import platform
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks import busy_day, earlier_release, harvests, images, provider_lists, searches
from benchmarks.sites import Sites

# "crowd" comes last, because it adds records to the largest catalogue.
ROWS = {
    "images": images.large_image,
    "busy": busy_day.longest_waits,
    "list": provider_lists.whole_list,
    "harvest": harvests.beside_sickle,
    "release": earlier_release.beside_release,
    "growth": harvests.growth,
    "sources": harvests.many_sources,
    "last-page": provider_lists.last_page,
    "no-change": harvests.no_change,
    "search": searches.beside_fts5,
    "crowd": searches.during_a_harvest,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="UTF-8 CSV files to repeat, instead of made-up records")
    parser.add_argument("--records", type=int, default=1_000_000, help="the largest size; the others are shares of it")
    parser.add_argument("--only", action="append", choices=list(ROWS), help="run this row; may be repeated")
    parser.add_argument("--folder", type=Path, help="where to work; a million records need 30 GB")
    parser.add_argument("--database-url", default="", help="an empty PostgreSQL database, for the row busy")
    parser.add_argument("--release", type=Path, help="a checkout of an earlier release, for the row release")
    options = parser.parse_args()
    status = 0
    print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory(dir=options.folder) as folder, ExitStack() as servers:
        sites = Sites(Path(folder), options.records, options.files, servers, options.database_url, options.release)
        for name in options.only or ROWS:
            for figure in ROWS[name](sites):
                print(figure, flush=True)
                if not figure.is_met:
                    status = 1
    return status


if __name__ == "__main__":
    raise SystemExit(main())
