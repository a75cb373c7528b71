"""An import's messages speak of the command line's options. In the workbench those are menus."""

from collections.abc import Iterable, Iterator

from mappings.messages import Message

# By the code of a message, what the workbench says instead. A wording takes the parameters of the message.
_WORDINGS = {
    "import.no_such_column": Message(
        "upload.no_such_column", 'The file has no column "%(column)s". Its columns are: %(columns)s.'
    ),
    "import.other_profile": Message(
        "upload.other_profile",
        '"%(collection)s" already has the profile "%(profile)s". Import into it, or into a new collection.',
    ),
    "import.rejects_not_written": Message(
        "upload.rejects_not_written", "The server could not keep the rejected rows: %(cause)s. Tell its operator."
    ),
    "import.stored_profile_kept": Message(
        "upload.stored_profile_kept", '"%(collection)s" keeps its stored profile, which differs.'
    ),
    "sheet.bad_bytes": Message(
        "upload.bad_bytes",
        'the bytes after "%(text)s" are not %(encoding)s: the text is damaged, or in another encoding. '
        'Type it again and save the file as "CSV UTF-8", or name the whole file\'s encoding in the encoding menu.',
    ),
    "sheet.bad_first_bytes": Message(
        "upload.bad_first_bytes",
        "the bytes at the start of the row are not %(encoding)s: the text is damaged, or in another encoding. "
        'Type it again and save the file as "CSV UTF-8", or name the whole file\'s encoding in the encoding menu.',
    ),
    "sheet.empty_sheet": Message(
        "upload.empty_sheet",
        "the sheet is empty. "
        "Fill in a row of headings and a row for each record, or choose another sheet in the sheet menu.",
    ),
    "sheet.empty_workbook": Message(
        "upload.empty_workbook",
        "every visible sheet is empty. "
        "Fill in a row of headings and a row for each record, or choose another sheet in the sheet menu.",
    ),
    "sheet.encoding_overruled": Message(
        "upload.encoding_overruled", "the file is marked as %(encoding)s, so the chosen encoding was not used."
    ),
    "sheet.encoding_trial": Message("upload.encoding_trial", '%(codec)s: "%(example)s"'),
    "sheet.is_utf16": Message(
        "upload.is_utf16", "the file is in UTF-16, not %(encoding)s. Leave the encoding to be detected."
    ),
    "sheet.no_such_sheet": Message(
        "upload.no_such_sheet", 'there is no sheet "%(sheet)s". Choose one of %(choices)s in the sheet menu.'
    ),
    "sheet.read_as_hkscs": Message(
        "upload.read_as_hkscs",
        "read as Big5 with Hong Kong's characters, such as %(examples)s. "
        "If these are the museum's own characters (造字), choose the encoding big5.",
    ),
    "sheet.text_has_no_sheets": Message(
        "upload.text_has_no_sheets", "a text file has no sheets, so the chosen sheet was not used."
    ),
    "sheet.unknown_encoding": Message(
        "upload.unknown_encoding", '"%(name)s" is not an encoding. Choose one in the encoding menu.'
    ),
    "sheet.user_defined_characters": Message(
        "upload.user_defined_characters",
        "user-defined characters (造字) are kept as private-use characters, as in Windows: %(count)s in all. "
        "If the file is from Hong Kong, choose the encoding big5hkscs.",
    ),
}

_NOT_A_SPREADSHEET = Message(
    "upload.not_a_spreadsheet",
    "This file cannot be read as a spreadsheet. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file.",
)
# The same, for wordings that stand alone, without the file's name before them.
_STANDALONE_WORDINGS = {
    "sheet.binary_file": _NOT_A_SPREADSHEET,
    "sheet.document": _NOT_A_SPREADSHEET,
    "sheet.encoding_unclear": Message(
        "upload.encoding_unclear", "The file's encoding is not clear. Choose one, and check again. %(trials)s"
    ),
    "sheet.hidden_sheet": Message(
        "upload.hidden_sheet", 'The hidden sheet "%(sheet)s" was left out. Choose it if it holds records.'
    ),
    "sheet.image": _NOT_A_SPREADSHEET,
    "sheet.no_encoding_fits": Message(
        "upload.no_encoding_fits", "The file's encoding is not clear. Choose one, and check again."
    ),
    "sheet.not_text": _NOT_A_SPREADSHEET,
    "sheet.pdf": _NOT_A_SPREADSHEET,
    "sheet.read_as": Message(
        "upload.read_as", "The file was read as %(encoding)s. If the text looks wrong, choose another encoding."
    ),
    "sheet.web_page": Message(
        "upload.web_page",
        "This file is a web page or XML, whatever its name says. Open it in Excel, and save it as xlsx or CSV.",
    ),
}

# After one of these, the page offers its menu of encodings.
_ENCODING_DOUBTS = {
    "sheet.bad_bytes",
    "sheet.bad_first_bytes",
    "sheet.encoding_overruled",
    "sheet.encoding_unclear",
    "sheet.is_utf16",
    "sheet.no_encoding_fits",
    "sheet.read_as",
    "sheet.read_as_hkscs",
    "sheet.unknown_encoding",
    "sheet.user_defined_characters",
}


def reword_for_workbench(message: str) -> str:
    """The messages inside it are reworded too. Plain text, which release 0.1.0 stored, stays as it is."""
    if not isinstance(message, Message):
        return message
    if message.code == "sheet.located":
        inner = message.parameters["message"]
        if isinstance(inner, Message) and inner.code in _STANDALONE_WORDINGS:
            return reword_for_workbench(inner)
    parameters = dict(message.parameters)
    for name, value in parameters.items():
        if isinstance(value, Message):
            parameters[name] = reword_for_workbench(value)
    wording = _WORDINGS.get(message.code) or _STANDALONE_WORDINGS.get(message.code) or message
    return Message(wording.code, wording.template, **parameters)


def doubts_encoding(messages: Iterable[object]) -> bool:
    return any(message.code in _ENCODING_DOUBTS for message in _walk(messages))


def find_hidden_sheets(messages: Iterable[object]) -> list[str]:
    return [str(message.parameters["sheet"]) for message in _walk(messages) if message.code == "sheet.hidden_sheet"]


def _walk(values: Iterable[object]) -> Iterator[Message]:
    """Each message among the values, and each message inside one."""
    for value in values:
        if isinstance(value, Message):
            yield value
            yield from _walk(value.parameters.values())
