"""Time the tokeniser on every filled cell of some UTF-8 CSV files."""

import argparse
import csv
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from mappings.characters import tokens


def read_cells(path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.reader(file):
            yield from (cell for cell in row if cell)


def time_tokeniser(values: Sequence[str]) -> float:
    start = time.process_time()
    for value in values:
        tokens(value)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    values: list[str] = []
    for path in parser.parse_args().files:
        values += read_cells(path)
    print(f"Loading the table: {time_tokeniser(['臺']) * 1000:.0f} ms")
    print(f"{len(values):,} values, {sum(map(len, values)):,} characters: {time_tokeniser(values):.2f} s")


if __name__ == "__main__":
    main()
