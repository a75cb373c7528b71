"""Dublin Core, plain or qualified. Names are matched without their namespace, since providers mix the two."""

import re

from mappings.dates import read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import Element, local_name, text_of
from mappings.readers.draft import Draft

_ELEMENTS = {
    "titles": "title",
    "other_titles": "alternative",
    "creators": "creator",
    "contributors": "contributor",
    "subjects": "subject",
    "descriptions": "description abstract tableofcontents provenance",
    "publishers": "publisher",
    "dates": "date created issued",
    "types": "type",
    "materials": "medium",
    "measurements": "extent",
    "languages": "language",
    "relations": "relation source ispartof haspart isversionof hasversion references isreferencedby isformatof",
    "places": "spatial",
    "periods": "temporal",
    "rights": "rights license accessrights rightsholder",
}
_PLACE_OF = {element: name for name, elements in _ELEMENTS.items() for element in elements.split()}
_MEDIA_TYPE = re.compile(r"(application|audio|image|text|video)/[\w.+-]+", re.IGNORECASE)
_PICTURES = (LinkKind.IMAGE, LinkKind.THUMBNAIL)


def read_dublin_core(payload: Element, draft: Draft) -> None:
    other_titles = []
    for element in payload:
        name, text = local_name(element).lower(), text_of(element)
        place = _PLACE_OF.get(name) or _place_by_content(name, text)
        if not (name and text):
            continue
        if name == "identifier" or (place in ("descriptions", "relations") and link_kind(text) in _PICTURES):
            draft.add_identifier(text)
        elif place == "other_titles":
            other_titles.append(text)
        else:
            draft.add(place, text)
    for title in other_titles:
        draft.add("titles", title)


def _place_by_content(name: str, text: str) -> str:
    if name == "coverage":
        return "periods" if read_years(text) else "places"
    if name == "format" and not _MEDIA_TYPE.fullmatch(text):
        return "measurements" if any(character.isdigit() for character in text) else "materials"
    return "index_terms"
