"""MODS 3."""

import re
from collections.abc import Callable, Iterator

from mappings.languages import language_of
from mappings.markup import Element, local_name, text_of
from mappings.namespaces import Format
from mappings.readers.dublin_core_terms import is_media_type
from mappings.readers.elements import attribute, find, first_text, texts, texts_under
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.roles import target_for_roles
from mappings.readers.work_dates import format_span

_NAMESPACE = "http://www.loc.gov/mods/v3"

_TEXT_PATHS = {
    "types": ("genre", "typeOfResource"),
    "descriptions": ("abstract", "tableOfContents"),
    "measurements": ("physicalDescription/extent",),
    "subjects": ("subject/topic", "subject/occupation", "subject/genre", "subject/titleInfo/title"),
    "places": ("subject/geographic", "subject/hierarchicalGeographic/*"),
    "subject_periods": ("subject/temporal",),
    "identifiers": ("location/shelfLocator", "location/holdingSimple/copyInformation/shelfLocator"),
}
_TARGET_BY_DATE_NAME = {
    "dateCreated": "created",
    "dateIssued": "dates",
    "copyrightDate": "spare_dates",
    "dateOther": "spare_dates",
}
_TARGET_BY_NOTE_TYPE = {
    "statement of responsibility": "spare_creators",
    "inscription": "inscriptions",
    "organization": "index_terms",
}
_PRIVATE_NOTE_LABELS = {"private", "nonpublic", "non-public", "internal", "staff", "admin", "confidential"}
_NOT_SEARCHED = {"roleTerm", "internetMediaType", "recordChangeDate", "recordCreationDate", "DRSMetadata"}
_NAME_PART_ORDER = {"given": 1, "termsOfAddress": 2, "date": 3}
_DIGITAL_COPY = re.compile(r"digiti[sz]|captur|electronic ed|scan|accession|deposit|embargo", re.IGNORECASE)
_COMPACT_DAY = re.compile(r"^(\d{4})(\d\d)(\d\d)$")


def read_mods(record: Element, builder: RecordBuilder) -> None:
    # Where the record is of a copy, the original's date is the work's.
    for original in _related_items(record, "original"):
        _read_dates(original, builder, target="created")
    for element in record:
        if handler := _HANDLERS.get(local_name(element)):
            handler(element, builder)
    for target, paths in _TEXT_PATHS.items():
        builder.add_all(target, texts(record, *paths))
    _read_dates(record, builder)
    for host in _related_items(record, "host"):
        _read_dates(host, builder, target="spare_dates")
        builder.add_all("spare_holders", _holder_names(host, "location/physicalLocation")[:1])
    builder.add_remaining_text(record, _NOT_SEARCHED)


def _related_items(record: Element, relation: str) -> list[Element]:
    return [item for item in find(record, "relatedItem") if item.get("type") == relation]


def _full_title(title_info: Element) -> str:
    article = first_text(title_info, "nonSort")
    # "The" needs a space after it, and "L'" does not.
    if article.isascii() and article[-1:].isalnum():
        article += " "
    main_title = article + first_text(title_info, "title")
    with_subtitles = " : ".join(filter(None, [main_title, *texts(title_info, "subTitle")]))
    with_parts = ". ".join(filter(None, [with_subtitles, *texts(title_info, "partNumber", "partName")]))
    return with_parts or text_of(title_info)


def _read_title(title_info: Element, builder: RecordBuilder) -> None:
    if not title_info.get("type") or title_info.get("usage") == "primary":
        builder.add("titles", _full_title(title_info))
    else:
        builder.add("other_titles", _full_title(title_info))


def _full_name(name: Element) -> str:
    parts = find(name, "namePart")
    parts.sort(key=lambda part: _NAME_PART_ORDER.get(part.get("type", ""), 0))
    words = [text.rstrip(",") for text in map(text_of, parts) if text]
    starts_with_family_and_given = [part.get("type") for part in parts[:2]] == ["family", "given"]
    # A Chinese, Japanese or Korean name is written as one word.
    if starts_with_family_and_given and len(words) > 1 and language_of(words[0]) != "en":
        family, given, *others = words
        words = [family + given, *others]
    return ", ".join(words) or first_text(name, "displayForm") or (name.text or "").strip()


def _read_name(name: Element, builder: RecordBuilder) -> None:
    if name.get("usage") == "primary":
        builder.add("creators", _full_name(name))
        return
    roles: list[str] = []
    for role in find(name, "role"):
        roles += texts_under(role)
    builder.add(target_for_roles(roles), _full_name(name))


def _is_of_digital_copy(origin: Element) -> bool:
    labels = (origin.get("eventType", ""), origin.get("displayLabel", ""), first_text(origin, "edition"))
    return bool(_DIGITAL_COPY.search(" ".join(labels)))


def _read_origin(origin: Element, builder: RecordBuilder) -> None:
    if _is_of_digital_copy(origin):
        return
    builder.add_all("publishers", texts(origin, "publisher", "agent/namePart"))
    for place in find(origin, "place/placeTerm"):
        if place.get("type") != "code":
            builder.add("places", text_of(place))


def _read_dates(item: Element, builder: RecordBuilder, target: str | None = None) -> None:
    """The dates of a record or a related item. With a target, all go there whatever their kind."""
    origins = [origin for origin in find(item, "originInfo") if not _is_of_digital_copy(origin)]
    for name, usual_target in _TARGET_BY_DATE_NAME.items():
        dates = _dates_by_point(origins, name)
        start = dates.get("start", [""])[0]
        end = dates.get("end", [""])[0]
        is_dated = builder.has("created") or builder.has("dates") or builder.has("spare_dates")
        if not is_dated:
            builder.add("earliest", start)
            builder.add("latest", end)
        shown = dates.get("") or [format_span(start, end)]
        builder.add_all(target or usual_target, shown)


def _dates_by_point(origins: list[Element], name: str) -> dict[str, list[str]]:
    """The point is "start" or "end" for one end of a span, and empty for a whole date."""
    dates: dict[str, list[str]] = {}
    for origin in origins:
        for date in find(origin, name):
            text = _COMPACT_DAY.sub(r"\1-\2-\3", text_of(date))
            if text and not _DIGITAL_COPY.search(date.get("type", "")):
                dates.setdefault(date.get("point", ""), []).append(text)
    return dates


def _read_physical_description(description: Element, builder: RecordBuilder) -> None:
    for form in texts(description, "form"):
        if not is_media_type(form):
            builder.add("materials", form)
    for note in find(description, "note"):
        _read_note(note, builder)


def _read_identifier(identifier: Element, builder: RecordBuilder) -> None:
    if identifier.get("invalid") == "yes":
        return
    text = text_of(identifier)
    is_handle = identifier.get("type", "").lower() in ("hdl", "handle")
    if is_handle and text[:1].isdigit():
        text = f"hdl:{text}"
    builder.add_identifier(text)


def _holder_names(parent: Element, path: str) -> list[str]:
    locations = find(parent, path)
    return [text_of(location) for location in locations if location.get("type", "") in ("", "repository", "current")]


def _read_location(location: Element, builder: RecordBuilder) -> None:
    builder.add_all("holders", _holder_names(location, "physicalLocation"))
    for url in find(location, "url"):
        _read_url(url, builder)


def _read_url(url: Element, builder: RecordBuilder) -> None:
    link = text_of(url)
    access = url.get("access", "")
    label = url.get("displayLabel", "").lower()
    if access == "preview" or "thumb" in label:
        builder.add_link("thumbnails", link)
    elif access == "raw object" and "image" in label:
        builder.add_resource(link)
    elif access == "raw object":
        builder.add_resource(link, "application")
    elif access == "object in context" or url.get("usage", "").startswith("primary"):
        builder.add_page(link)
    else:
        builder.add_identifier(link)


def _read_language(language: Element, builder: RecordBuilder) -> None:
    term = first_text(language, "languageTerm")
    if term not in ("und", "zxx"):
        builder.add("languages", term)


def _read_access_condition(condition: Element, builder: RecordBuilder) -> None:
    builder.add("rights", " ".join(texts_under(condition)))
    builder.add("rights", attribute(condition, "href"))


def _read_note(note: Element, builder: RecordBuilder) -> None:
    target = _TARGET_BY_NOTE_TYPE.get(note.get("type", "").lower(), "descriptions")
    builder.add(target, text_of(note))


def _read_subject_names(subject: Element, builder: RecordBuilder) -> None:
    for name in find(subject, "name"):
        builder.add("subjects", _full_name(name))


def _read_related_item(item: Element, builder: RecordBuilder) -> None:
    if titles := find(item, "titleInfo"):
        builder.add("relations", _full_title(titles[0]))


_HANDLERS: dict[str, Callable[[Element, RecordBuilder], None]] = {
    "titleInfo": _read_title,
    "name": _read_name,
    "originInfo": _read_origin,
    "physicalDescription": _read_physical_description,
    "identifier": _read_identifier,
    "location": _read_location,
    "language": _read_language,
    "accessCondition": _read_access_condition,
    "note": _read_note,
    "subject": _read_subject_names,
    "relatedItem": _read_related_item,
}


def _find_private_notes(payload: Element) -> Iterator[Element]:
    for note in payload.iter("{*}note"):
        labels = {attribute(note, name).lower().removesuffix(" note") for name in ("type", "displayLabel")}
        if labels & _PRIVATE_NOTE_LABELS:
            yield note


READER = Reader(
    name="MODS",
    read=read_mods,
    namespaces=(_NAMESPACE, "http://www.loc.gov/mods"),
    prefixes=("mods", "oai_mods"),
    record_names=("mods",),
    richness=40,
    union_format=Format("mods", _NAMESPACE, "http://www.loc.gov/standards/mods/mods.xsd"),
    find_private=_find_private_notes,
)
