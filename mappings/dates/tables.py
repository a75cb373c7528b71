"""The notation that eras.txt and periods.txt share."""

from collections.abc import Iterator
from pathlib import Path

from mappings.dates.years import THIS_YEAR


def read_sections(file_name: str) -> Iterator[tuple[list[str], list[str]]]:
    """The words of each [heading] line, and the lines under it."""
    text = Path(__file__).with_name(file_name).read_text(encoding="utf-8")
    for section in text.split("\n[")[1:]:
        heading, *lines = section.splitlines()
        words = [word.replace("_", " ") for word in heading.replace("]", "").split()]
        entries = [line for line in lines if line and not line.startswith("#")]
        yield words, entries


def parse_year(written: str) -> int:
    if written == "now":
        return THIS_YEAR
    return int(written)
