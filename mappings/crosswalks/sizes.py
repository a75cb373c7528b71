"""A size written as one text, such as 39×30 CM or 高=22 cm, 寬=18 cm, taken apart into its measurements."""

import re
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

TIMES = "×"

_UNITS = r"公分|公釐|公厘|公尺|公克|公斤|厘米|毫米|英吋|吋|[cm]?m\b|k?g\b|inches|in\b"
_MEASUREMENT = re.compile(
    rf"(?P<label>[\u3400-\u9fff]{{0,8}}?)約?[ :=]*(?P<value>\d+(?:\.\d+)?) ?(?P<unit>{_UNITS})?(?P<gap>[ ,;、×]*)",
    re.IGNORECASE | re.ASCII,
)
_WRITTEN_TIMES = re.compile(r"(?<=[\dm分吋]) ?[x×*✕] ?(?=[\d\u3400-\u9fff])", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_MAX_SIZE_CHARACTERS = 200


class Measurement(NamedTuple):
    type: str
    value: str
    unit: str


def parse_measurements(size: str, sides: list[str]) -> list[Measurement]:
    """`sides` names the numbers of a product in turn. A text that says more than its measurements gives none."""
    if len(size) > _MAX_SIZE_CHARACTERS:
        return []
    matches = _match_whole(_normalise(size))
    is_product = len(matches) > 1 and all(TIMES in match["gap"] for match in matches[:-1])
    measurements = []
    for index, match in enumerate(matches):
        label = match["label"]
        if not label and is_product and index < len(sides):
            label = sides[index]
        # A unit at the end serves the numbers before it.
        unit = _first_unit(matches[index:])
        measurements.append(Measurement(label, match["value"], unit))
    return measurements


def _normalise(size: str) -> str:
    text = normalize("NFKC", size)
    text = _WRITTEN_TIMES.sub(TIMES, text)
    text = _THOUSANDS.sub("", text)
    return text.strip()


def _match_whole(text: str) -> list[re.Match[str]]:
    matches = list(_MEASUREMENT.finditer(text))
    if "".join(match[0] for match in matches) != text:
        return []
    if not all(_are_separate(first, second) for first, second in pairwise(matches)):
        return []
    return matches


def _are_separate(first: re.Match[str], second: re.Match[str]) -> bool:
    if TIMES in first["gap"]:
        return True
    # In 1尺2寸 or 3至5 what stands between the numbers is no label.
    has_ended = bool(first["gap"] or first["unit"])
    return has_ended and bool(second["label"])


def _first_unit(matches: list[re.Match[str]]) -> str:
    for match in matches:
        if match["unit"]:
            return match["unit"]
    return ""
