"""Keeps a spreadsheet program from running an exported cell as a formula, and undoes that on the way back in."""

import re

# Leading apostrophes are guarded too, or a guard could not be told from an apostrophe that was entered.
_RISKY = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*+)"')


def guard(text: str) -> str:
    if _needs_guard(text):
        return f"'{text}"
    return text


def unguard(text: str) -> str:
    if text.startswith("'") and _needs_guard(text[1:]):
        return text[1:]
    return text


def unwrap_cell(text: str) -> str:
    """A CSV cell without its guard, or without the ="00281" wrapping that keeps zeros in Excel."""
    formula = _TEXT_FORMULA.fullmatch(text)
    if formula:
        return formula[1].replace('""', '"')
    return unguard(text)


def _needs_guard(text: str) -> bool:
    return bool(_RISKY.match(text)) and not _NEGATIVE_NUMBER.fullmatch(text)
