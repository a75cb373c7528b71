"""The spreadsheet reader speaks of the command line's options. In the workbench they are menus."""

import re
from collections.abc import Callable, Iterable

from mappings.messages import Message

_HIDDEN_SHEET = r'the hidden sheet "(.*)" was left out'
_REWORDINGS: dict[str, Callable[[re.Match[str]], str]] = {
    r": read as (\S+)\. If the text": lambda found: Message(
        "upload.read_as",
        "The file was read as %(encoding)s. If the text looks wrong, choose another encoding.",
        encoding=found[1],
    ),
    r"its encoding is not clear(?: \((.*)\))?\. Name": lambda found: Message(
        "upload.encoding_unclear",
        "The file's encoding is not clear. Choose one, and check again. %(trials)s",
        trials=(found[1] or "").replace(" gives ", ": "),
    ),
    _HIDDEN_SHEET: lambda found: Message(
        "upload.hidden_sheet",
        'The hidden sheet "%(sheet)s" was left out. Choose it if it holds records.',
        sheet=found[1],
    ),
    r": this is (?:a PDF|an image|a word processor|not a spreadsheet)": lambda _: Message(
        "upload.not_a_spreadsheet",
        "This file cannot be read as a spreadsheet. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file.",
    ),
    r": this is a web page": lambda _: Message(
        "upload.web_page",
        "This file is a web page or XML, whatever its name says. Open it in Excel, and save it as xlsx or CSV.",
    ),
}
_OPTIONS = {
    r"pass --encoding (\w+)": r"choose the encoding \1",
    r"Leave out --encoding": "Leave the encoding to be detected",
    r"with --(encoding|sheet)": r"in the \1 menu",
    r"--(encoding|sheet)": r"the chosen \1",
}


def for_the_workbench(message: str) -> str:
    if isinstance(message, Message):
        return message
    for pattern, worded in _REWORDINGS.items():
        if found := re.search(pattern, message):
            return worded(found)
    for pattern, replacement in _OPTIONS.items():
        message = re.sub(pattern, replacement, message)
    return message


def doubts_encoding(messages: Iterable[str]) -> bool:
    return any("--encoding" in each for each in messages)


def hidden_sheets(messages: Iterable[str]) -> list[str]:
    return [name for each in messages for name in re.findall(_HIDDEN_SHEET.replace(".*", ".*?"), each)]
