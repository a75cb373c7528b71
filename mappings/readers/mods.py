"""MODS 3."""

import re
from collections.abc import Callable

from mappings.languages import language_of
from mappings.markup import Element, local_name, text_of
from mappings.readers.dublin_core import is_media_type
from mappings.readers.elements import attribute, find, first_text, texts, texts_under
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.roles import place_of_name
from mappings.readers.work_dates import span

_PATHS = {
    "types": "genre typeOfResource",
    "descriptions": "abstract tableOfContents",
    "measurements": "physicalDescription/extent",
    "subjects": "subject/topic subject/occupation subject/genre subject/titleInfo/title",
    "places": "subject/geographic subject/hierarchicalGeographic/*",
    "subject_periods": "subject/temporal",
    "identifiers": "location/shelfLocator location/holdingSimple/copyInformation/shelfLocator",
}
_DATES = {"dateCreated": "created", "dateIssued": "dates", "copyrightDate": "spare_dates", "dateOther": "spare_dates"}
_OF_THE_COPY = re.compile(r"digiti[sz]|captur|electronic ed|scan|accession|deposit|embargo", re.IGNORECASE)
_NOT_WORTH_SEARCHING = {"roleTerm", "internetMediaType", "recordChangeDate", "recordCreationDate", "DRSMetadata"}
_NAME_ORDER = {"given": 1, "termsOfAddress": 2, "date": 3}
_COMPACT_DAY = re.compile(r"^(\d{4})(\d\d)(\d\d)$")


def read_mods(mods: Element, draft: RecordBuilder) -> None:
    # Where the record is of a copy, the original's date is the work's.
    for original in _related(mods, "original"):
        _dates(find(original, "originInfo"), draft, "created")
    for element in mods:
        if read := _READERS.get(local_name(element)):
            read(element, draft)
    for place, paths in _PATHS.items():
        draft.add_all(place, (text for path in paths.split() for text in texts(mods, path)))
    _dates(find(mods, "originInfo"), draft)
    for host in _related(mods, "host"):
        _dates(find(host, "originInfo"), draft, "spare_dates")
        draft.add("spare_holders", next(iter(_holders(host, "location/physicalLocation")), None))
    draft.add_rest(mods, _NOT_WORTH_SEARCHING)


def _related(mods: Element, kind: str) -> list[Element]:
    return [each for each in find(mods, "relatedItem") if each.get("type") == kind]


def _title(info: Element) -> str:
    article = first_text(info, "nonSort")
    main = article + " " * (article[-1:].isalnum() and article.isascii()) + first_text(info, "title")
    parts = (" : ".join(filter(None, (main, *texts(info, "subTitle")))), *texts(info, "partNumber"))
    return ". ".join(filter(None, (*parts, *texts(info, "partName")))) or text_of(info)


def _title_info(info: Element, draft: RecordBuilder) -> None:
    is_main = not info.get("type") or info.get("usage") == "primary"
    draft.add("titles" if is_main else "other_titles", _title(info))


def _full_name(name: Element) -> str:
    parts = sorted(find(name, "namePart"), key=lambda part: _NAME_ORDER.get(part.get("type", ""), 0))
    words = [text.rstrip(",") for part in parts if (text := text_of(part))]
    is_split = [part.get("type") for part in parts[:2]] == ["family", "given"]
    if is_split and len(words) > 1 and language_of(words[0]) != "en":
        words[:2] = ["".join(words[:2])]
    return ", ".join(words) or first_text(name, "displayForm") or (name.text or "").strip()


def _name(name: Element, draft: RecordBuilder) -> None:
    is_primary = name.get("usage") == "primary"
    roles = [text for role in find(name, "role") for text in texts_under(role)]
    draft.add("creators" if is_primary else place_of_name(roles), _full_name(name))


def _is_of_the_copy(origin: Element) -> bool:
    labels = (origin.get("eventType", ""), origin.get("displayLabel", ""), first_text(origin, "edition"))
    return bool(_OF_THE_COPY.search(" ".join(labels)))


def _origin(origin: Element, draft: RecordBuilder) -> None:
    if not _is_of_the_copy(origin):
        draft.add_all("publishers", texts(origin, "publisher") + texts(origin, "agent/namePart"))
        draft.add_all(
            "places", (text_of(each) for each in find(origin, "place/placeTerm") if each.get("type") != "code")
        )


def _dates(origins: list[Element], draft: RecordBuilder, only_place: str = "") -> None:
    for name, place in _DATES.items():
        found = [each for origin in origins if not _is_of_the_copy(origin) for each in find(origin, name)]
        dated = [each for each in found if not _OF_THE_COPY.search(each.get("type", ""))]
        points = [(each.get("point"), _COMPACT_DAY.sub(r"\1-\2-\3", text)) for each in dated if (text := text_of(each))]
        start, end = (next((text for point, text in points if point == wanted), "") for wanted in ("start", "end"))
        if not any(map(draft.has, ("created", "dates", "spare_dates"))):
            draft.add("earliest", start)
            draft.add("latest", end)
        draft.add_all(only_place or place, [text for point, text in points if not point] or [span(start, end)])


def _physical(description: Element, draft: RecordBuilder) -> None:
    draft.add_all("materials", (form for form in texts(description, "form") if not is_media_type(form)))
    for note in find(description, "note"):
        _note(note, draft)


def _identifier(element: Element, draft: RecordBuilder) -> None:
    text, kind = text_of(element), element.get("type", "").lower()
    if element.get("invalid") != "yes":
        draft.add_identifier(f"hdl:{text}" if kind in ("hdl", "handle") and text[:1].isdigit() else text)


def _holders(parent: Element, path: str) -> list[str]:
    return [text_of(each) for each in find(parent, path) if each.get("type", "") in ("", "repository", "current")]


def _location(location: Element, draft: RecordBuilder) -> None:
    draft.add_all("holders", _holders(location, "physicalLocation"))
    for url in find(location, "url"):
        link, access, label = text_of(url), url.get("access", ""), url.get("displayLabel", "").lower()
        if access == "preview" or "thumb" in label:
            draft.add_link("thumbnails", link)
        elif access == "raw object":
            draft.add_resource(link, "" if "image" in label else "application")
        elif access == "object in context" or url.get("usage", "").startswith("primary"):
            draft.add_page(link)
        else:
            draft.add_identifier(link)


def _language(language: Element, draft: RecordBuilder) -> None:
    draft.add_all("languages", [term for term in texts(language, "languageTerm")[:1] if term not in ("und", "zxx")])


def _access(condition: Element, draft: RecordBuilder) -> None:
    draft.add_all("rights", (" ".join(texts_under(condition)), attribute(condition, "href")))


def _note(note: Element, draft: RecordBuilder) -> None:
    kind = note.get("type", "").lower()
    places = {
        "statement of responsibility": "spare_creators",
        "inscription": "inscriptions",
        "organization": "index_terms",
    }
    draft.add(places.get(kind, "descriptions"), text_of(note))


_READERS: dict[str, Callable[[Element, RecordBuilder], None]] = {
    "titleInfo": _title_info,
    "name": _name,
    "originInfo": _origin,
    "physicalDescription": _physical,
    "identifier": _identifier,
    "location": _location,
    "language": _language,
    "accessCondition": _access,
    "note": _note,
    "subject": lambda subject, draft: draft.add_all("subjects", map(_full_name, find(subject, "name"))),
    "relatedItem": lambda item, draft: draft.add_all("relations", map(_title, find(item, "titleInfo")[:1])),
}
