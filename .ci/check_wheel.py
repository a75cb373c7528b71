"""Compares a wheel with the files that git tracks in its packages: check_wheel.py WHEEL OUTPUT_OF_GIT_LS_FILES_Z."""

import sys
from pathlib import Path
from zipfile import ZipFile

PACKAGES = ("harvester/", "lianmu/", "mappings/", "provider/", "store/", "web/")


def main(wheel: Path, listing: Path) -> None:
    tracked = {name for name in listing.read_text("utf-8").split("\0") if name.startswith(PACKAGES)}
    with ZipFile(wheel) as archive:
        packaged = {name for name in archive.namelist() if ".dist-info/" not in name}

    faults = [f"{name} is tracked, but is not in the wheel." for name in sorted(tracked - packaged)]
    faults += [
        f"{name} is in the wheel, but is not a tracked file of a package." for name in sorted(packaged - tracked)
    ]
    if faults:
        sys.exit("\n".join([*faults, "See the packages and their data in setup.cfg."]))
    print(f"The wheel holds exactly the {len(tracked)} files that git tracks in the packages.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
