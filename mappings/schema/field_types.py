"""The types that a field can have.

A type is one entry of FIELD_TYPES. The profile language, validation, imports, the record form, the profile editor and
the conversion between profiles all read that table.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from unicodedata import normalize

from mappings.dates import read_years
from mappings.markup import web_link
from mappings.messages import Message

_INTEGER = re.compile(r"[-+]?(\d+|\d{1,3}(,\d{3})+)(\.0+)?")
_NUMBER = re.compile(r"[-+]?((\d+|\d{1,3}(,\d{3})+)(\.\d*)?|\.\d+)")
_CALENDAR_DATE = re.compile(r"(\d{4})[-/.年]\s*(\d{1,2})(?:[-/.月]\s*(\d{1,2})日?)?月?([ T]\d.*)?")
_UNKNOWN_DATES = ("不詳", "不明", "未詳", "待考", "無", "unknown", "n.d.")


@dataclass(frozen=True)
class FieldType:
    # Its name in the profile editor.
    label: Message
    # Returns something true for a valid value, as a pattern's `fullmatch` does. With no check, any text is valid.
    check: Callable[[str], object] | None = None
    # What an invalid value "should be". A type that has a check needs it.
    expected: Message | None = None
    # Whether a value that fails the check is kept from the public. An inferred profile stores such values.
    hides_invalid: bool = False
    # Whether a spreadsheet's cell may list several values, with semicolons, bars or line breaks between them.
    splits_cells: bool = True
    # Whether a value is the key of another record. Such a field takes "link" in a profile, and a picker on the form.
    is_record_link: bool = False

    # The control on the record form: a text area, a box of double width, HTML's inputmode, Western years beside it.
    is_multiline: bool = False
    is_wide: bool = False
    input_mode: str | None = None
    shows_years: bool = False

    def accepts(self, text: str) -> bool:
        if self.check is None:
            return True
        # Input methods for Chinese give full-width digits and punctuation.
        return bool(self.check(normalize("NFKC", text)))

    def may_publish(self, text: str) -> bool:
        if self.check is None or not self.hides_invalid:
            return True
        # Not normalised, since the public gets the text as it was entered.
        return bool(self.check(text))


def _is_date(text: str) -> bool:
    match = _CALENDAR_DATE.fullmatch(text)
    if match is None:
        return text.lower() in _UNKNOWN_DATES or read_years(text) is not None
    year, month, day, _time = match.groups(default="0")
    try:
        # Cataloguers write 00 for a month or a day that they do not know.
        date(max(int(year), 1), max(int(month), 1), max(int(day), 1))
    except ValueError:
        return False
    return True


# The key is what a profile writes after "type:", and is stored with it. The order is that of the editor's menu.
FIELD_TYPES = {
    "text": FieldType(
        label=Message("field_type.text.label", "Text"),
    ),
    "longtext": FieldType(
        label=Message("field_type.longtext.label", "Long text"),
        splits_cells=False,
        is_multiline=True,
    ),
    "integer": FieldType(
        label=Message("field_type.integer.label", "Whole number"),
        check=_INTEGER.fullmatch,
        expected=Message("field_type.integer.expected", "a whole number, like 3"),
        input_mode="decimal",
    ),
    "number": FieldType(
        label=Message("field_type.number.label", "Number"),
        check=_NUMBER.fullmatch,
        expected=Message("field_type.number.expected", "a number, like 136.5"),
        input_mode="decimal",
    ),
    "date": FieldType(
        label=Message("field_type.date.label", "Date"),
        check=_is_date,
        expected=Message("field_type.date.expected", "a date, like 2007-12-01"),
        shows_years=True,
    ),
    "url": FieldType(
        label=Message("field_type.url.label", "Web address"),
        check=web_link,
        expected=Message("field_type.url.expected", "an address that starts with http:// or https://"),
        # A column of links often has a path on someone's disk among its addresses.
        hides_invalid=True,
        splits_cells=False,
        is_wide=True,
    ),
    "link": FieldType(
        label=Message("field_type.link.label", "Link to a record"),
        is_record_link=True,
    ),
}
