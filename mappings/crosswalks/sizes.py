"""A size written as one text, such as 39×30 CM or 高=22 cm, 寬=18 cm, taken apart into its measurements."""

import re
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

TIMES = "×"

_UNITS = r"公分|公釐|公厘|公尺|公克|公斤|厘米|毫米|英吋|吋|[cm]?m\b|k?g\b|inches|in\b"
_MEASURE = re.compile(
    rf"(?P<label>[\u3400-\u9fff]{{0,8}}?)約?[ :=]*(?P<value>\d+(?:\.\d+)?) ?(?P<unit>{_UNITS})?(?P<gap>[ ,;、×]*)",
    re.IGNORECASE | re.ASCII,
)
_WRITTEN_TIMES = re.compile(r"(?<=[\dm分吋]) ?[x×*✕] ?(?=[\d\u3400-\u9fff])", re.IGNORECASE)
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_LONGEST = 200


class Measure(NamedTuple):
    type: str
    value: str
    unit: str


def measures(size: str, sides: list[str]) -> list[Measure]:
    """`sides` names the numbers of a product in turn. A text that says more than its measurements gives none."""
    found = _pieces(size) if len(size) <= _LONGEST else []
    is_product = len(found) > 1 and all(TIMES in each["gap"] for each in found[:-1])
    names = dict(enumerate(sides)) if is_product else {}
    return [
        Measure(each["label"] or names.get(at, ""), each["value"], _unit(found[at:])) for at, each in enumerate(found)
    ]


def _pieces(size: str) -> list[re.Match[str]]:
    text = _THOUSANDS.sub("", _WRITTEN_TIMES.sub(TIMES, normalize("NFKC", size))).strip()
    found = list(_MEASURE.finditer(text))
    is_whole = "".join(each[0] for each in found) == text
    # In 1尺2寸 or 3至5 what stands between the numbers is no label.
    are_apart = all(
        TIMES in one["gap"] or (other["label"] and (one["gap"] or one["unit"])) for one, other in pairwise(found)
    )
    return found if is_whole and are_apart else []


def _unit(from_here: list[re.Match[str]]) -> str:
    """A unit at the end serves the numbers before it."""
    return next((each["unit"] for each in from_here if each["unit"]), "")
