"""Dublin Core, plain or qualified. Names are matched without their namespace, since providers mix the two."""

import re
from collections.abc import Callable
from functools import lru_cache
from html import unescape

from mappings.dates import read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import Element, clean, text_of
from mappings.readers.elements import attribute, texts_under
from mappings.readers.record_builder import RecordBuilder

_Rule = Callable[[str, RecordBuilder], None]
_ELEMENTS = {
    "titles": "title",
    "other_titles": "alternative title.alternative title.translated title.other",
    "creators": "creator contributor.author",
    "contributors": "contributor",
    "subjects": "subject",
    "publishers": "publisher",
    "created": "created date.created",
    "dates": "issued date.issued",
    "spare_dates": "datecopyrighted date.copyright",
    "materials": "medium format.medium",
    "measurements": "extent format.extent",
    "languages": "language",
    "places": "spatial coverage.spatial",
    "periods": "temporal coverage.temporal",
    "index_terms": "date.accessioned date.available date.submitted date.updated date.modified date.digital "
    "date.digitized date.embargo date.valid date.withdrawn identifier.citation",
}
_MEDIA_TYPE = re.compile(r"(application|audio|image|text|video)/[\w.+-]+", re.IGNORECASE)
_NOT_A_MEASURE = re.compile(rf"{_MEDIA_TYPE.pattern}|\d+ bytes$", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_COORDINATES = re.compile(r"\d\.\d{4}|(north|east)(limit)?=")
_EPRINT = re.compile(r"https?://[^/]+(/id/eprint|/archive)?/\d+/")
_HTML = re.compile(r"(<|&lt;)(/(p|div|span|a|em|i|b|strong|li|su[bp])|br ?/?)(>|&gt;)", re.IGNORECASE)
_BREAK = re.compile(r"</(p|div|li|tr|h\d)>|<br ?/?>", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z][\w:]*(\s[^<>]*)?/?>")
_HREF = re.compile(r"href=[\"']([^\"'<>]+)")
_ESCAPE = re.compile(r"&#?\w+;")
_PICTURES = (LinkKind.IMAGE, LinkKind.THUMBNAIL)


def read_dublin_core(record: Element, draft: RecordBuilder) -> None:
    for element in record:
        if not isinstance(tag := element.tag, str):
            continue
        name = _lower_name(tag)
        if len(element) and not is_dublin_core(name):
            draft.add_all("index_terms", texts_under(element))
        elif name == "identifier" and "thumbnail" in element.values():
            draft.add_link("thumbnails", text_of(element))
        elif text := text_of(element) or (attribute(element, "resource") if name != "type" else ""):
            add_term(name, text, draft)


@lru_cache(maxsize=1024)
def _lower_name(tag: str) -> str:
    return tag.rpartition("}")[2].lower()


def is_dublin_core(name: str) -> bool:
    return name.partition(".")[0] in _RULES


def add_term(name: str, text: str, draft: RecordBuilder) -> None:
    """The name is an element's or a term's in lower case, or is DSpace's element.qualifier."""
    rule = _RULES.get(name) or _RULES.get(name.partition(".")[0], "index_terms")
    if not isinstance(rule, str):
        rule(text, draft)
        return
    draft.add(rule, text)
    # Some providers escape twice. The value stays as it came, and is found by its plain spelling too.
    if "&" in text and _ESCAPE.search(text):
        draft.add("index_terms", _plain(text))


def is_media_type(text: str) -> bool:
    return bool(_MEDIA_TYPE.fullmatch(text))


def _plain(html: str) -> str:
    html = unescape(html) if "&lt;" in html and "<" not in html else html
    lines = clean(unescape(_TAG.sub("", _BREAK.sub("\n", html)))).splitlines()
    return "\n".join(filter(None, map(str.strip, lines)))


def _without_html(text: str) -> str:
    return _plain(text) if ("<" in text or "&lt;" in text) and _HTML.search(text) else text


def _picture_or(place: str) -> _Rule:
    def read(text: str, draft: RecordBuilder) -> None:
        if text.startswith("http") and link_kind(text) in _PICTURES:
            draft.add_identifier(text)
            return
        draft.add(place, text := _without_html(text))
        if "&" in text and _ESCAPE.search(text):
            draft.add("index_terms", _plain(text))

    return read


_related = _picture_or("relations")


def _relation(text: str, draft: RecordBuilder) -> None:
    # EPrints gives its own page as a relation.
    if _EPRINT.fullmatch(text):
        draft.add_link("related_pages", text)
    _related(text, draft)


def _identifier(text: str, draft: RecordBuilder) -> None:
    for each in _with_its_links(text):
        draft.add_identifier(each)


def _with_its_links(text: str) -> tuple[str, ...]:
    """Omeka lets a value be HTML, and then a link is often only in its href."""
    return (*map(unescape, _HREF.findall(text)), _without_html(text)) if "<" in text else (text,)


def _date(text: str, draft: RecordBuilder) -> None:
    draft.add("index_terms" if text.startswith("info:") else "dates", text.rstrip("; "))


def _type(text: str, draft: RecordBuilder) -> None:
    is_code = "/" in text and (is_media_type(text) or (text.startswith("info:") and text.endswith("Version")))
    draft.add("index_terms" if is_code else "types", text.removeprefix("info:eu-repo/semantics/"))


def _coverage(text: str, draft: RecordBuilder) -> None:
    draft.add("index_terms" if _COORDINATES.search(text) else "periods" if read_years(text) else "places", text)


def _format(text: str, draft: RecordBuilder) -> None:
    if _NOT_A_MEASURE.match(text) or text.startswith("http"):
        draft.add_identifier(text, otherwise="index_terms")
    else:
        draft.add("measurements" if _DIGIT.search(text) else "materials", text)


_BY_CONTENT: dict[str, _Rule] = {
    "identifier uri url": _identifier,
    "description abstract tableofcontents provenance": _picture_or("descriptions"),
    "relation": _relation,
    "source ispartof haspart isversionof hasversion references isreferencedby isformatof hasformat": _related,
    "rights license accessrights rightsholder": lambda text, draft: draft.add_all("rights", _with_its_links(text)),
    "date": _date,
    "type": _type,
    "coverage": _coverage,
    "format": _format,
    # Europeana's and DPLA's terms, which providers mix in.
    "isshownat": lambda text, draft: draft.add_link("landing", text),
    "isshownby hasview": lambda text, draft: draft.add_resource(text),
    "preview thumbnail identifier.thumbnail": lambda text, draft: draft.add_link("thumbnails", text),
    "dataprovider": lambda text, draft: draft.add("holders", text),
}
_RULES: dict[str, _Rule | str] = {
    **{name: place for place, names in _ELEMENTS.items() for name in names.split()},
    **{name: rule for names, rule in _BY_CONTENT.items() for name in names.split()},
}
