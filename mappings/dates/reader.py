"""The way in."""

import re

from mappings.dates.years import Years


def read_years(text: str) -> Years | None:
    years = [int(each) for each in re.findall(r"(?<![0-9])(?:1[0-9]|20)[0-9]{2}(?![0-9])", text[:500])]
    return Years(min(years), max(years)) if years else None
