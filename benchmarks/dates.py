"""How far the date reader agrees with museums' own years.

    python benchmarks/dates.py DATES.tsv [--misses]

The file has the columns text, begin, end, source, count, basis and note. Rows with a note are left out.
"""

import argparse
import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mappings.dates import Years, read_years


@dataclass(frozen=True)
class Row:
    text: str
    theirs: Years | None
    ours: Years | None
    source: str
    count: int
    basis: str


def within(row: Row, margin: int) -> bool:
    if not row.ours or not row.theirs:
        return False
    return max(abs(row.ours.first - row.theirs.first), abs(row.ours.last - row.theirs.last)) <= margin


def overlaps(row: Row) -> bool:
    if not row.ours or not row.theirs:
        return False
    return row.ours.first <= row.theirs.last and row.theirs.first <= row.ours.last


def says_unknown(row: Row) -> bool:
    return any(word in row.text for word in ("待訂", "待定", "不詳", "no date", "not known")) or row.text == "undated"


Measure = Callable[[Row], bool]
EXACT: dict[str, Measure] = {"exact": lambda row: within(row, 0)}
READ: dict[str, Measure] = {"a range, or rightly none": lambda row: bool(row.ours) != says_unknown(row)}
CLOSE: dict[str, Measure] = {**EXACT, "both ends within 10": lambda row: within(row, 10), "overlapping": overlaps}


def load(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [parse_row(cells) for cells in reader if not cells["note"]]


def parse_row(cells: dict[str, str]) -> Row:
    theirs = None
    if cells["begin"] and cells["end"]:
        theirs = Years(int(cells["begin"]), int(cells["end"]))
    return Row(
        text=cells["text"],
        theirs=theirs,
        ours=read_years(cells["text"]),
        source=cells["source"],
        count=int(cells["count"]),
        basis=cells["basis"],
    )


def report(title: str, rows: list[Row], measures: dict[str, Measure], show_misses: bool) -> None:
    if not rows:
        return
    cells = sum(row.count for row in rows)
    print(f"{title}: {len(rows)} strings, {cells} cells")
    for name, agrees in measures.items():
        good = [row for row in rows if agrees(row)]
        good_cells = sum(row.count for row in good)
        print(f"  {name}: {len(good) / len(rows):.2%} of strings, {good_cells / cells:.2%} of cells")
    if not show_misses:
        return
    for row in rows:
        if not any(agrees(row) for agrees in measures.values()):
            print(f"    {row.text}: theirs {row.theirs}, ours {row.ours}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Compare the date reader with museums' own years.")
    parser.add_argument("dates", type=Path)
    parser.add_argument("--misses", action="store_true", help="list the strings that pass no measure")
    options = parser.parse_args()
    rows = load(options.dates)
    palace = [row for row in rows if row.source == "npm"]
    reign_years = [row for row in palace if row.basis != "field" and row.theirs]
    cells_with_years = [row for row in palace if row.basis == "field" and row.theirs]
    other_cells = [row for row in palace if row.basis == "field" and not row.theirs]
    report("npm reign years", reign_years, EXACT, options.misses)
    report("npm cells with years", cells_with_years, EXACT, options.misses)
    report("npm other cells", other_cells, READ, options.misses)
    for source in sorted({row.source for row in rows} - {"npm"}):
        dated = [row for row in rows if row.source == source and row.theirs and not says_unknown(row)]
        report(source, dated, CLOSE, options.misses)


if __name__ == "__main__":
    main()
