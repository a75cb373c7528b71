"""What may follow a colon in a template: {role:last}, {serial:pad4}, {unit:units}."""

import ast
import re
from collections.abc import Callable, Mapping

from mappings.labels import loosely
from mappings.messages import Message
from mappings.schema.code_lists import CodeList
from mappings.schema.spec import Location, ProfileError
from mappings.schema.tree import Scope

Filter = Callable[[str, Scope], list[str]]

_LEVELS = re.compile("[－—–]")
_BETWEEN_TERMS = re.compile(r"[;；|｜、\n]")
_TERM_KEYS = ("term", "name", "title", "label", "value")
_ROLE = "[合同主總重續]?(?:修撰|編纂|纂修|編修|編著|編輯|繪製|繪圖|攝影|監製|[繪撰編著攝纂輯])"
# 書, 畫 and their like also end names, as in 錢鍾書, so more must stand before them.
_CREDIT = re.compile(rf"(?:(?<=..)(?:等? ?{_ROLE}|等)|(?<=...) ?[書畫製刻題])(?:$|，)")
_LEADING_DYNASTY = re.compile(r"^[（(〔\[][\u3400-\u9fff]{1,3}[）)〕\]] ?(?=.)")


def make_filter(name: str, codes: CodeList | None, maps: Mapping[str, Mapping[str, str]], location: Location) -> Filter:
    if name in maps:
        table = {loosely(key): mapped for key, mapped in maps[name].items()}
        return lambda value, _: [table.get(loosely(value), table.get("", value))]
    if width := re.fullmatch(r"pad(\d{1,2})", name):
        return lambda value, _: [value.zfill(int(width[1]))]
    if name == "terms":
        return lambda value, _: terms(value)
    if name == "names":
        return lambda value, _: _names(value)
    if unit := re.fullmatch(r"unit=(.+)", name):
        return lambda value, _: [value + unit[1] if value[-1:].isdigit() else value]
    if name == "last":
        return lambda value, scope: [_last_level(value, codes, scope)]
    if name == "position" and codes:
        return lambda value, scope: [str(codes.position(path))] if (path := codes.look_up(value, scope)) else []
    cure = Message(
        "crosswalk.known_filters",
        'Use last, terms, names, unit=cm, pad2, position (on a field with codes), or a table under "maps".',
    )
    raise ProfileError(
        location,
        Message("crosswalk.unknown_filter", 'there is no filter "%(name)s" here. %(cure)s', name=name, cure=cure),
    )


def _last_level(value: str, codes: CodeList | None, scope: Scope) -> str:
    path = codes.look_up(value, scope) if codes else None
    if path and loosely(path[-1]) == loosely(value):
        return value
    return path[-1] if path else _LEVELS.split(value)[-1].strip()


def _names(credit: str) -> list[str]:
    """（清）施炯編，孔尚任等修撰 names 施炯 and 孔尚任."""
    credited = (each for term in terms(credit) for each in _CREDIT.split(_LEADING_DYNASTY.sub("", term)))
    return [_LEADING_DYNASTY.sub("", each.strip()) for each in credited]


def terms(cell: str) -> list[str]:
    """The separate terms of a cell that lists several."""
    return _listed_terms(cell) or [term.strip() for term in _BETWEEN_TERMS.split(cell)]


def _listed_terms(cell: str) -> list[str]:
    # Data saved from an API through pandas has cells like [{'term': 'Birds', 'url': ...}].
    if not (cell.startswith(("[{", "['", '["')) and len(cell) < 20_000):
        return []
    try:
        entries = ast.literal_eval(cell)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return []
    named = [
        next((each[key] for key in _TERM_KEYS if key in each), None) if isinstance(each, dict) else each
        for each in entries
    ]
    return [term.strip() for term in named if isinstance(term, str)]
