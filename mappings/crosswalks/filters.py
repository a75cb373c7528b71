"""What may follow a colon in a template: {role:last}, {serial:pad4}, {unit:units}."""

import ast
import re
from collections.abc import Callable, Mapping
from functools import partial

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.schema.code_lists import CodeList
from mappings.schema.spec import Location, ProfileError
from mappings.schema.tree import Scope

Filter = Callable[[str, Scope], list[str]]

_LEVELS = re.compile("[－—–]")
_BETWEEN_TERMS = re.compile(r"[;；|｜、\n]")
_TERM_KEYS = ("term", "name", "title", "label", "value")
_MAX_LITERAL_CHARACTERS = 20_000
_ROLE = "[合同主總重續]?(?:修撰|編纂|纂修|編修|編著|編輯|繪製|繪圖|攝影|監製|[繪撰編著攝纂輯])"
# 書, 畫 and their like also end names, as in 錢鍾書, so more must stand before them.
_CREDIT = re.compile(rf"(?:(?<=..)(?:等? ?{_ROLE}|等)|(?<=...) ?[書畫製刻題])(?:$|，)")
_LEADING_DYNASTY = re.compile(r"^[（(〔\[][\u3400-\u9fff]{1,3}[）)〕\]] ?(?=.)")


def make_filter(name: str, codes: CodeList | None, maps: Mapping[str, Mapping[str, str]], location: Location) -> Filter:
    if name in maps:
        table = {normalise_label(key): mapped for key, mapped in maps[name].items()}
        return lambda value, _: [_map_value(value, table)]
    if width := re.fullmatch(r"pad(\d{1,2})", name):
        return lambda value, _: [value.zfill(int(width[1]))]
    if name == "terms":
        return lambda value, _: _split_terms(value)
    if name == "names":
        return lambda value, _: _split_names(value)
    if unit := re.fullmatch(r"unit=(.+)", name):
        return lambda value, _: [_add_unit(value, unit[1])]
    if name == "last":
        return lambda value, scope: [_last_level(value, codes, scope)]
    if name == "position" and codes:
        return partial(_code_position, codes)
    message = Message(
        "crosswalk.unknown_filter",
        'there is no filter "%(name)s" here. '
        'Use last, terms, names, unit=cm, pad2, position (on a field with codes), or a table under "maps".',
        name=name,
    )
    raise ProfileError(location, message)


def _map_value(value: str, table: Mapping[str, str]) -> str:
    """The entry with an empty key stands for every value that the table lacks."""
    default = table.get("", value)
    return table.get(normalise_label(value), default)


def _add_unit(value: str, unit: str) -> str:
    if value[-1:].isdigit():
        return value + unit
    return value


def _code_position(codes: CodeList, value: str, scope: Scope) -> list[str]:
    path = codes.look_up(value, scope)
    if path is None:
        return []
    return [str(codes.position(path))]


def _last_level(value: str, codes: CodeList | None, scope: Scope) -> str:
    path = None
    if codes:
        path = codes.look_up(value, scope)
    if path is None:
        return _LEVELS.split(value)[-1].strip()
    if normalise_label(path[-1]) == normalise_label(value):
        return value
    return path[-1]


def _split_names(credit: str) -> list[str]:
    """（清）施炯編，孔尚任等修撰 names 施炯 and 孔尚任."""
    names = []
    for term in _split_terms(credit):
        for name in _CREDIT.split(_without_dynasty(term)):
            names.append(_without_dynasty(name.strip()))
    return names


def _without_dynasty(name: str) -> str:
    return _LEADING_DYNASTY.sub("", name)


def _split_terms(cell: str) -> list[str]:
    """The separate terms of a cell that lists several."""
    terms = _parse_python_list(cell)
    if not terms:
        terms = _BETWEEN_TERMS.split(cell)
    return [term.strip() for term in terms]


def _parse_python_list(cell: str) -> list[str]:
    # Data saved from an API through pandas has cells like [{'term': 'Birds', 'url': ...}].
    if not cell.startswith(("[{", "['", '["')) or len(cell) >= _MAX_LITERAL_CHARACTERS:
        return []
    try:
        entries = ast.literal_eval(cell)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return []
    terms = [_term_of(entry) for entry in entries]
    return [term for term in terms if isinstance(term, str)]


def _term_of(entry: object) -> object:
    if not isinstance(entry, dict):
        return entry
    for key in _TERM_KEYS:
        if key in entry:
            return entry[key]
    return None
