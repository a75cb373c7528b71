"""MARC 21 bibliographic records, as MARCXML."""

from mappings.crosswalks.rules import Statement
from mappings.dates import Years
from mappings.formats.description import Description
from mappings.formats.xml_builder import Builder, new_root
from mappings.languages import language_of
from mappings.markup import Element
from mappings.namespaces import MARC21

_XML = Builder(MARC21.namespace)
# New, language material, a monograph, in Unicode, at the minimal level of cataloguing. MARCXML has no lengths to give.
_LEADER = "00000nam a22000007  4500"
_NOT_REPEATABLE = {"040", "100", "110", "111", "130", "240", "245"}
_LANGUAGES = {"zh-Hant": "chi", "ja": "jpn", "ko": "kor"}
_NOT_SUBFIELDS = ("ind1", "ind2", "code")


def write_marc21(description: Description) -> Element:
    root = new_root(MARC21, "record", marc=MARC21.namespace)
    _XML.add(root, "leader", _LEADER)
    _XML.add(root, "controlfield", description.view.key, tag="001")
    _XML.add(root, "controlfield", _fixed_data(description), tag="008")
    stated = {"245": [Statement(description.title, {"ind1": ["0"], "ind2": ["0"]})], **description.stated("marc21")}
    for tag in sorted({*stated, "856"}):
        for statement in stated.get(tag, [])[: 1 if tag in _NOT_REPEATABLE else None]:
            _data_field(root, tag, statement)
        if tag == "856":
            page = _XML.add(root, "datafield", tag=tag, ind1="4", ind2="2")
            _XML.add_link(page, "subfield", description.own_page, code="u")
    return root


def _data_field(root: Element, tag: str, statement: Statement) -> None:
    field = _XML.add(root, "datafield", tag=tag, ind1=_mark(statement, "ind1", " "), ind2=_mark(statement, "ind2", " "))
    _XML.add(field, "subfield", statement.text, code=_mark(statement, "code", "a"))
    for code, values in statement.parts.items():
        for value in () if code in _NOT_SUBFIELDS else values:
            _XML.add(field, "subfield", value, code=code)


def _mark(statement: Statement, part: str, otherwise: str) -> str:
    mark = statement.part(part).lower()
    return mark if len(mark) == 1 and mark.isascii() and mark.isalnum() else otherwise


def _fixed_data(description: Description) -> str:
    """Field 008, with | for what is not coded. The day of entry is left at zero: it would make equal records differ."""
    language = _LANGUAGES.get(language_of(description.title), "und")
    return f"000000{_dates(description.years)}xx {'|' * 17}{language} d"


def _dates(years: Years | None) -> str:
    if years is None:
        return "nuuuuuuuu"
    if years.first < 0:
        return "b" + " " * 8
    return f"s{years.first:04}    " if years.first == years.last else f"q{years.first:04}{years.last:04}"
