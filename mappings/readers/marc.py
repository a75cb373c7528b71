"""MARC 21 as MARCXML; and the main fields of UNIMARC and CMARC, which travel in the same elements."""

import re
from collections.abc import Callable
from string import ascii_lowercase

from mappings.markup import Element, text_of
from mappings.readers.marc_fields import DataField, fields_of, trimmed
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.roles import place_of_name

_Rule = Callable[[DataField, RecordBuilder], None]
_FIXED_DATES = re.compile(r".{6}([a-z])([\du]{4})([\du]{4})?", re.ASCII)
_FIXED_LANGUAGE = re.compile(r".{35}(?!und|zxx)([a-z]{3})")
_SMALL = re.compile(r"thumb|\bicon\b|縮圖", re.IGNORECASE)
_BESIDE_THE_WORK = re.compile(r"table of contents|publisher description|biographical|finding aid", re.IGNORECASE)
# Coded data and the cataloguing agency.
_NOT_WORTH_SEARCHING = {"040", "042", "337", "338"}


def _joined(place: str, codes: str) -> _Rule:
    return lambda field, draft: draft.add(place, field.joined(codes))


def _each(**codes_by_place: str) -> _Rule:
    def read(field: DataField, draft: RecordBuilder) -> None:
        for place, codes in codes_by_place.items():
            draft.add_all(place, field.each(codes))

    return read


def _title(field: DataField, draft: RecordBuilder) -> None:
    # The mark that leads into a subtitle stands after the medium in $h, which is left out.
    parts = [text.rpartition("]")[2] if code == "h" else text for code, text in field.subfields if code in "abfghknps"]
    draft.add("titles", trimmed(" ".join(filter(None, map(str.strip, parts)))))
    draft.add("spare_creators", field.joined("c"))


def _added_name(field: DataField, draft: RecordBuilder) -> None:
    if field.values("t"):
        draft.add("relations", field.joined("abcdqtnp"))
    else:
        draft.add(place_of_name(field.each("j4" if field.tag == "711" else "e4")), field.joined("abcdnq"))


def _imprint(field: DataField, draft: RecordBuilder) -> None:
    is_later = field.tag == "264" and field.second_indicator in ("2", "3", "4")
    is_making = field.tag == "264" and field.second_indicator == "0"
    draft.add_all("spare_dates" if is_later else "created" if is_making else "dates", field.each("c"))
    if not is_later:
        draft.add_all("places", _identified(field.each("a")))
        draft.add_all("publishers", _identified(field.each("b")))


def _identified(names: list[str]) -> list[str]:
    bare = (name.strip("[]") if name.count("[") <= 1 and name[:1] == "[" else name for name in names)
    return [name for name in bare if not re.search(r"not identified|^s\. ?[ln]\b|不詳", name, re.IGNORECASE)]


def _subject(field: DataField, draft: RecordBuilder) -> None:
    draft.add("subjects", "--".join(filter(None, (field.joined("abcdqtnp"), *field.each("vxyz")))))


def _note(field: DataField, draft: RecordBuilder) -> None:
    draft.add("descriptions", " ".join(field.values(ascii_lowercase.replace("u", ""))))


def _rights(field: DataField, draft: RecordBuilder) -> None:
    draft.add_all("rights", field.values("adflu"))


def _standard_number(field: DataField, draft: RecordBuilder) -> None:
    is_handle = field.each("2") == ["hdl"]
    for number in field.values("a"):
        draft.add_identifier(f"hdl:{number}" if is_handle and number[0].isdigit() else number)


def _link(field: DataField, draft: RecordBuilder) -> None:
    label = " ".join(field.values("3qyz"))
    for link in field.values("u"):
        if _SMALL.search(label):
            draft.add_resource(link, "thumbnail")
        elif label.startswith("image/"):
            draft.add_resource(link, label)
        elif _BESIDE_THE_WORK.search(label):
            draft.add_link("relations", link)
        else:
            draft.add_identifier(link)


def _by_tag(rules: dict[str, _Rule]) -> dict[str, _Rule]:
    return {tag: rule for tags, rule in rules.items() for tag in tags.split()}


_MARC21 = _by_tag(
    {
        "020 022 088 099": _each(identifiers="a"),
        "024": _standard_number,
        "041": _each(languages="a"),
        "046": _each(earliest="k", latest="l"),
        "100 110 111": _joined("creators", "abcdnq"),
        "130 240 242 246 247": _joined("other_titles", "abnp"),
        "245": _title,
        "250": _joined("descriptions", "ab"),
        "260 264": _imprint,
        # Invenio and TIND keep a sortable date here.
        "269": _each(spare_dates="ac"),
        "300": _joined("measurements", "abcefg"),
        "336 655": _each(types="a"),
        "340": _each(materials="acde", measurements="b"),
        "440 490 830": _joined("relations", "anpv"),
        "500 501 502 504 505 508 511 518 520 545 546 561 562 563 585 590": _note,
        "506 540 542": _rights,
        "600 610 611 630 650": _subject,
        "648": _each(subject_periods="a"),
        "651": _each(places="a"),
        "653": _each(subjects="a"),
        "700 710 711 720": _added_name,
        "752": _each(places="abcd"),
        "770 772 773 774 775 776 780 785 786 787": _joined("relations", "atg"),
        "852": _each(holders="a", identifiers="j"),
        "856": _link,
    }
)
_UNIMARC = _by_tag(
    {
        "010 011": _each(identifiers="a"),
        "101": _each(languages="a"),
        "200": _each(titles="a", other_titles="de", spare_creators="f"),
        "210 214": _each(places="a", publishers="c", dates="d"),
        "215": _joined("measurements", "acd"),
        "300 327 330": _note,
        "600 601 606 610": _subject,
        "607": _each(places="a"),
        "700 701 710 711": _joined("creators", "ab"),
        "702 712": _joined("contributors", "ab"),
        "856": _link,
    }
)


def read_marc(record: Element, draft: RecordBuilder) -> None:
    fields = fields_of(record)
    tags = {field.tag for field in fields}
    rules = _UNIMARC if "200" in tags and "245" not in tags else _MARC21
    for field in fields:
        if rule := rules.get(field.tag):
            rule(field, draft)
    for control in record.iterchildren("{*}controlfield"):
        if control.get("tag") == "008":
            _fixed_data(control.text or "", draft)
        elif control.get("tag") == "001":
            draft.add("index_terms", text_of(control))
    _rest(fields, draft)


def _rest(fields: list[DataField], draft: RecordBuilder) -> None:
    searchable = (field for field in fields if field.tag not in _NOT_WORTH_SEARCHING)
    draft.add_unplaced(text for field in searchable for text in field.each(f"{ascii_lowercase}3"))


def _fixed_data(text: str, draft: RecordBuilder) -> None:
    if not draft.has("languages") and (language := _FIXED_LANGUAGE.match(text)):
        draft.add("languages", language[1])
    if draft.has("earliest") or not (found := _FIXED_DATES.match(text)):
        return
    kind, first, second = found[1], *(year if year and year[:2].isdigit() else "" for year in found.group(2, 3))
    # The second date is the original's for a reprint or a late release, and the end for a span.
    start = (second or first) if kind in "rp" else first
    end = (second or first) if kind in "dikmq" else start
    if start and kind not in "bn":
        draft.add("earliest", start.replace("u", "0"))
        draft.add("latest", end.replace("u", "9"))
