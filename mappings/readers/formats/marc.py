"""MARC 21 as MARCXML; and the main fields of UNIMARC and CMARC, which travel in the same elements."""

import re
from collections.abc import Callable, Iterator
from string import ascii_lowercase

from mappings.markup import Element, text_of
from mappings.namespaces import Format
from mappings.readers.elements import find
from mappings.readers.marc_fields import DataField, parse_fields, subfield_code, trim_punctuation
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.roles import target_for_roles
from mappings.readers.tables import split_keys

_Handler = Callable[[DataField, RecordBuilder], None]

_NAMESPACE = "http://www.loc.gov/MARC21/slim"

# Field 008: the type of date and two years from position 6, and the language from position 35.
_FIXED_DATES = re.compile(r".{6}([a-z])([\du]{4})([\du]{4})?", re.ASCII)
_FIXED_LANGUAGE = re.compile(r".{35}(?!und|zxx)([a-z]{3})")
_THUMBNAIL_LABEL = re.compile(r"thumb|\bicon\b|縮圖", re.IGNORECASE)
_RELATED_LABEL = re.compile(r"table of contents|publisher description|biographical|finding aid", re.IGNORECASE)
_NOT_IDENTIFIED = re.compile(r"not identified|^s\. ?[ln]\b|不詳", re.IGNORECASE)
# Coded data and the cataloguing agency.
_NOT_SEARCHED = {"040", "042", "337", "338"}
# Subfield u is a link.
_NOTE_CODES = ascii_lowercase.replace("u", "")

# A first indicator of 0 makes these fields private.
_PRIVATE_BY_INDICATOR = {"361", "541", "542", "561", "583", "590"}
# Subfield x of these is a non-public note.
_WITH_NON_PUBLIC_NOTE = {
    *("361", "526", "583", "852", "856", "857"),
    *("863", "864", "865", "866", "867", "868", "876", "877", "878", "952"),
}


def read_marc(record: Element, builder: RecordBuilder) -> None:
    fields = parse_fields(record)
    handlers = _choose_handlers(fields)
    for field in fields:
        if field.tag in handlers:
            handlers[field.tag](field, builder)
    for control_field in record.iterchildren("{*}controlfield"):
        _read_control_field(control_field, builder)
    builder.add_unused(_searchable_texts(fields))


def _choose_handlers(fields: list[DataField]) -> dict[str, _Handler]:
    """The two families are told apart by where they keep the title."""
    tags = {field.tag for field in fields}
    if "200" in tags and "245" not in tags:
        return _UNIMARC_HANDLERS
    return _MARC21_HANDLERS


def _searchable_texts(fields: list[DataField]) -> Iterator[str]:
    for field in fields:
        if field.tag not in _NOT_SEARCHED:
            yield from field.trimmed_values(ascii_lowercase + "3")


def _joined(target: str, codes: str) -> _Handler:
    """A handler that makes one value of the subfields."""

    def read(field: DataField, builder: RecordBuilder) -> None:
        builder.add(target, field.joined(codes))

    return read


def _separate(**codes_by_target: str) -> _Handler:
    """A handler that makes a value of each subfield."""

    def read(field: DataField, builder: RecordBuilder) -> None:
        for target, codes in codes_by_target.items():
            builder.add_all(target, field.trimmed_values(codes))

    return read


def _read_title(field: DataField, builder: RecordBuilder) -> None:
    parts = []
    for code, text in field.subfields:
        if code == "h":
            # The medium is left out, but the mark that leads into a subtitle stands after it.
            parts.append(text.rpartition("]")[2].strip())
        elif code in "abfghknps":
            parts.append(text.strip())
    title = " ".join(filter(None, parts))
    builder.add("titles", trim_punctuation(title))
    builder.add("spare_creators", field.joined("c"))


def _read_added_entry(field: DataField, builder: RecordBuilder) -> None:
    names_another_work = bool(field.values("t"))
    if names_another_work:
        builder.add("relations", field.joined("abcdqtnp"))
        return
    # In a meeting's name, e is a subordinate unit and j is the role.
    role_codes = "j4" if field.tag == "711" else "e4"
    roles = field.trimmed_values(role_codes)
    builder.add(target_for_roles(roles), field.joined("abcdnq"))


def _read_imprint(field: DataField, builder: RecordBuilder) -> None:
    dates = field.trimmed_values("c")
    # The second indicator of 264: 0 production, 1 publication, 2 distribution, 3 manufacture, 4 copyright.
    if field.tag == "264" and field.second_indicator in ("2", "3", "4"):
        builder.add_all("spare_dates", dates)
        return
    if field.tag == "264" and field.second_indicator == "0":
        builder.add_all("created", dates)
    else:
        builder.add_all("dates", dates)
    builder.add_all("places", _identified_names(field, "a"))
    builder.add_all("publishers", _identified_names(field, "b"))


def _identified_names(field: DataField, codes: str) -> Iterator[str]:
    for name in field.trimmed_values(codes):
        if name.startswith("[") and name.count("[") == 1:
            name = name.strip("[]")
        if not _NOT_IDENTIFIED.search(name):
            yield name


def _read_subject(field: DataField, builder: RecordBuilder) -> None:
    heading = field.joined("abcdqtnp")
    subdivisions = field.trimmed_values("vxyz")
    builder.add("subjects", "--".join(filter(None, [heading, *subdivisions])))


def _read_note(field: DataField, builder: RecordBuilder) -> None:
    builder.add("descriptions", " ".join(field.values(_NOTE_CODES)))


def _read_rights(field: DataField, builder: RecordBuilder) -> None:
    builder.add_all("rights", field.values("adflu"))


def _read_standard_number(field: DataField, builder: RecordBuilder) -> None:
    is_handle = field.trimmed_values("2") == ["hdl"]
    for number in field.values("a"):
        if is_handle and number[0].isdigit():
            builder.add_identifier(f"hdl:{number}")
        else:
            builder.add_identifier(number)


def _read_link(field: DataField, builder: RecordBuilder) -> None:
    label = " ".join(field.values("3qyz"))
    for link in field.values("u"):
        if _THUMBNAIL_LABEL.search(label):
            builder.add_resource(link, "thumbnail")
        elif label.startswith("image/"):
            builder.add_resource(link, label)
        elif _RELATED_LABEL.search(label):
            builder.add_link("relations", link)
        else:
            builder.add_identifier(link)


def _read_control_field(control_field: Element, builder: RecordBuilder) -> None:
    tag = control_field.get("tag")
    if tag == "001":
        builder.add("index_terms", text_of(control_field))
    elif tag == "008":
        # Not trimmed, since positions count.
        fixed_data = control_field.text or ""
        _read_fixed_language(fixed_data, builder)
        _read_fixed_dates(fixed_data, builder)


def _read_fixed_language(fixed_data: str, builder: RecordBuilder) -> None:
    match = _FIXED_LANGUAGE.match(fixed_data)
    if match and not builder.has("languages"):
        builder.add("languages", match[1])


def _read_fixed_dates(fixed_data: str, builder: RecordBuilder) -> None:
    match = _FIXED_DATES.match(fixed_data)
    if not match or builder.has("earliest"):
        return
    date_type = match[1]
    first = _usable_year(match[2])
    second = _usable_year(match[3])
    if date_type in "bn":
        # Before the common era, or unknown.
        return
    if date_type in "rp":
        # A reprint or a late release, whose second date is the original's.
        start = second or first
        end = start
    elif date_type in "dikmq":
        # A span.
        start = first
        end = second or first
    else:
        start = first
        end = first
    if start:
        builder.add("earliest", start.replace("u", "0"))
        builder.add("latest", end.replace("u", "9"))


def _usable_year(year: str | None) -> str:
    """A u stands for an unknown digit. At least the century must be known."""
    if year and year[:2].isdigit():
        return year
    return ""


_MARC21_HANDLERS: dict[str, _Handler] = split_keys(
    {
        "020 022 088 099": _separate(identifiers="a"),
        "024": _read_standard_number,
        "041": _separate(languages="a"),
        "046": _separate(earliest="k", latest="l"),
        "100 110 111": _joined("creators", "abcdnq"),
        "130 240 242 246 247": _joined("other_titles", "abnp"),
        "245": _read_title,
        "250": _joined("descriptions", "ab"),
        "260 264": _read_imprint,
        # Invenio and TIND keep a sortable date here.
        "269": _separate(spare_dates="ac"),
        "300": _joined("measurements", "abcefg"),
        "336 655": _separate(types="a"),
        "340": _separate(materials="acde", measurements="b"),
        "440 490 830": _joined("relations", "anpv"),
        "500 501 502 504 505 508 511 518 520 545 546 561 562 563 585 590": _read_note,
        "506 540 542": _read_rights,
        "600 610 611 630 650": _read_subject,
        "648": _separate(subject_periods="a"),
        "651": _separate(places="a"),
        "653": _separate(subjects="a"),
        "700 710 711 720": _read_added_entry,
        "752": _separate(places="abcd"),
        "770 772 773 774 775 776 780 785 786 787": _joined("relations", "atg"),
        "852": _separate(holders="a", identifiers="j"),
        "856": _read_link,
    }
)
_UNIMARC_HANDLERS: dict[str, _Handler] = split_keys(
    {
        "010 011": _separate(identifiers="a"),
        "101": _separate(languages="a"),
        "200": _separate(titles="a", other_titles="de", spare_creators="f"),
        "210 214": _separate(places="a", publishers="c", dates="d"),
        "215": _joined("measurements", "acd"),
        "300 327 330": _read_note,
        "600 601 606 610": _read_subject,
        "607": _separate(places="a"),
        "700 701 710 711": _joined("creators", "ab"),
        "702 712": _joined("contributors", "ab"),
        "856": _read_link,
    }
)


def _find_wrapped_records(wrapper: Element) -> list[Element]:
    """MARC's "record" is too common a name to go by where it has no namespace, but "datafield" is not."""
    return _distinct_parents(wrapper.iterdescendants("{*}datafield"))


def _distinct_parents(elements: Iterator[Element]) -> list[Element]:
    parents = dict.fromkeys(element.getparent() for element in elements)
    return [parent for parent in parents if parent is not None]


def _find_private(payload: Element) -> Iterator[Element]:
    for record in _distinct_parents(payload.iter("{*}datafield", "{*}varfield")):
        fields = parse_fields(record)
        # A field and its 880 say the same in two scripts, and often only one of them has the indicator.
        private_pairs = {(field.tag, field.occurrence) for field in fields if field.occurrence and _is_private(field)}
        for field in fields:
            if _is_private(field) or (field.tag, field.occurrence) in private_pairs:
                yield field.element
            elif field.tag in _WITH_NON_PUBLIC_NOTE:
                yield from _non_public_notes(field)


def _is_private(field: DataField) -> bool:
    return field.tag in _PRIVATE_BY_INDICATOR and field.first_indicator == "0"


def _non_public_notes(field: DataField) -> list[Element]:
    return [subfield for subfield in find(field.element, "subfield") if subfield_code(subfield).lower() == "x"]


READER = Reader(
    name="MARC",
    read=read_marc,
    namespaces=(_NAMESPACE, "info:lc/xmlns/marcxchange-v1", "info:lc/xmlns/marcxchange-v2"),
    prefixes=("marc21", "marcxml", "marc", "marc_xml", "oai_marc21"),
    record_names=("oai_marc",),
    ambiguous_record_names=("record",),
    richness=30,
    union_format=Format("marc21", _NAMESPACE, "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"),
    find_private=_find_private,
    find_wrapped=_find_wrapped_records,
)
