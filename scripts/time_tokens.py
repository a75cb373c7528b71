"""Time the tokeniser on every filled cell of some UTF-8 CSV files."""

import argparse
import csv
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from mappings.characters import tokens


def cells(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        yield from (cell for row in csv.reader(file) for cell in row if cell)


def seconds_for(values: Sequence[str]) -> float:
    start = time.process_time()
    for value in values:
        tokens(value)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    values = [cell for path in parser.parse_args().files for cell in cells(path)]
    print(f"Loading the table: {seconds_for(['臺']) * 1000:.0f} ms")
    print(f"{len(values):,} values, {sum(map(len, values)):,} characters: {seconds_for(values):.2f} s")


if __name__ == "__main__":
    main()
