"""MARC 21 bibliographic records, as MARCXML."""

from mappings.crosswalks.rules import Statement
from mappings.dates import Years
from mappings.formats.description import Description
from mappings.formats.registry import OutputFormat
from mappings.formats.xml_builder import XmlBuilder, new_root
from mappings.languages import language_of
from mappings.markup import Element
from mappings.namespaces import Format

MARC21 = Format(
    prefix="marc21",
    namespace="http://www.loc.gov/MARC21/slim",
    schema="http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
)

_XML = XmlBuilder(MARC21.namespace)
# New, language material, a monograph, in Unicode, at the minimal level of cataloguing. MARCXML has no lengths to give.
_LEADER = "00000nam a22000007  4500"
_NOT_REPEATABLE = {"040", "100", "110", "111", "130", "240", "245"}
_LANGUAGE_CODES = {"zh-Hant": "chi", "ja": "jpn", "ko": "kor"}
_NOT_SUBFIELDS = ("ind1", "ind2", "code")


def write_marc21(description: Description) -> Element:
    root = new_root(MARC21, "record", marc=MARC21.namespace)
    _XML.add(root, "leader", _LEADER)
    _XML.add(root, "controlfield", description.view.key, tag="001")
    _XML.add(root, "controlfield", _fixed_data(description), tag="008")

    # Every record has a title and a link to its page, whatever the crosswalk says.
    fields = dict(description.apply_crosswalk("marc21"))
    fields.setdefault("245", [Statement(description.title, {"ind1": ["0"], "ind2": ["0"]})])
    fields.setdefault("856", [])
    for tag in sorted(fields):
        statements = fields[tag]
        if tag in _NOT_REPEATABLE:
            statements = statements[:1]
        for statement in statements:
            _add_data_field(root, tag, statement)
        if tag == "856":
            page = _XML.add(root, "datafield", tag=tag, ind1="4", ind2="2")
            _XML.add_link(page, "subfield", description.own_page, code="u")
    return root


def _add_data_field(root: Element, tag: str, statement: Statement) -> None:
    first_indicator = _one_character(statement, "ind1", default=" ")
    second_indicator = _one_character(statement, "ind2", default=" ")
    field = _XML.add(root, "datafield", tag=tag, ind1=first_indicator, ind2=second_indicator)
    _XML.add(field, "subfield", statement.text, code=_one_character(statement, "code", default="a"))
    for code, values in statement.parts.items():
        if code in _NOT_SUBFIELDS:
            continue
        for value in values:
            _XML.add(field, "subfield", value, code=code)


def _one_character(statement: Statement, part: str, default: str) -> str:
    """The part, if it is fit to be an indicator or a subfield's code."""
    character = statement.part(part).lower()
    if len(character) == 1 and character.isascii() and character.isalnum():
        return character
    return default


def _fixed_data(description: Description) -> str:
    """Field 008, with | for what is not coded. The day of entry is left at zero: it would make equal records differ."""
    dates = _fixed_dates(description.years)
    not_coded = "|" * 17
    language = _LANGUAGE_CODES.get(language_of(description.title), "und")
    return f"000000{dates}xx {not_coded}{language} d"


def _fixed_dates(years: Years | None) -> str:
    """The type of date (n unknown, b before the common era, s single, q within a span), then two years."""
    if years is None:
        return "nuuuuuuuu"
    if years.first < 0:
        return "b" + " " * 8
    if years.first == years.last:
        return f"s{years.first:04}    "
    return f"q{years.first:04}{years.last:04}"


OUTPUT_FORMAT = OutputFormat(format=MARC21, write=write_marc21, position=40, required_crosswalk="marc21")
