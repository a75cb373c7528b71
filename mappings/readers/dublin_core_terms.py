"""Where the value of each Dublin Core term goes. Formats that have no reader are mapped to these terms too."""

import re
from collections.abc import Callable
from html import unescape

from mappings.dates import read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import clean
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.tables import split_keys

_Handler = Callable[[str, RecordBuilder], None]

_MEDIA_TYPE = re.compile(r"(application|audio|image|text|video)/[\w.+-]+", re.IGNORECASE)
_FILE_PROPERTY = re.compile(rf"{_MEDIA_TYPE.pattern}|\d+ bytes$", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_COORDINATES = re.compile(r"\d\.\d{4}|(north|east)(limit)?=")
_EPRINTS_PAGE = re.compile(r"https?://[^/]+(/id/eprint|/archive)?/\d+/")
_HTML = re.compile(r"(<|&lt;)(/(p|div|span|a|em|i|b|strong|li|su[bp])|br ?/?)(>|&gt;)", re.IGNORECASE)
_LINE_BREAK = re.compile(r"</(p|div|li|tr|h\d)>|<br ?/?>", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z][\w:]*(\s[^<>]*)?/?>")
_HREF = re.compile(r"href=[\"']([^\"'<>]+)")
_ENTITY = re.compile(r"&#?\w+;")


def is_known_term(term: str) -> bool:
    element = term.partition(".")[0]
    return element in _TARGETS or element in _HANDLERS


def add_term(term: str, text: str, builder: RecordBuilder) -> None:
    """The term is an element's or a term's name in lower case, or is DSpace's element.qualifier."""
    if term not in _TARGETS and term not in _HANDLERS:
        term = term.partition(".")[0]
    if term in _HANDLERS:
        _HANDLERS[term](text, builder)
    else:
        _add_text(_TARGETS.get(term, "index_terms"), text, builder)


def is_media_type(text: str) -> bool:
    return bool(_MEDIA_TYPE.fullmatch(text))


def _add_text(target: str, text: str, builder: RecordBuilder) -> None:
    builder.add(target, text)
    # Some providers escape twice. The value stays as it came, and is found by its plain spelling too.
    if "&" in text and _ENTITY.search(text):
        builder.add("index_terms", _html_to_text(text))


def _add_picture_or_text(target: str, text: str, builder: RecordBuilder) -> None:
    if text.startswith("http") and link_kind(text) in (LinkKind.IMAGE, LinkKind.THUMBNAIL):
        builder.add_identifier(text)
    else:
        _add_text(target, _strip_html(text), builder)


def _html_to_text(html: str) -> str:
    is_escaped = "&lt;" in html and "<" not in html
    if is_escaped:
        html = unescape(html)
    text = _TAG.sub("", _LINE_BREAK.sub("\n", html))
    lines = [line.strip() for line in clean(unescape(text)).splitlines()]
    return "\n".join(line for line in lines if line)


def _strip_html(text: str) -> str:
    """Text that is not plainly HTML is left alone, whatever angle brackets it has."""
    has_bracket = "<" in text or "&lt;" in text
    if has_bracket and _HTML.search(text):
        return _html_to_text(text)
    return text


def _links_and_text(text: str) -> list[str]:
    """Omeka lets a value be HTML, and then a link is often only in its href."""
    if "<" not in text:
        return [text]
    links = [unescape(href) for href in _HREF.findall(text)]
    return [*links, _strip_html(text)]


def _add_identifier(text: str, builder: RecordBuilder) -> None:
    for identifier in _links_and_text(text):
        builder.add_identifier(identifier)


def _add_description(text: str, builder: RecordBuilder) -> None:
    _add_picture_or_text("descriptions", text, builder)


def _add_related_work(text: str, builder: RecordBuilder) -> None:
    _add_picture_or_text("relations", text, builder)


def _add_relation(text: str, builder: RecordBuilder) -> None:
    # EPrints gives its own page as a relation.
    if _EPRINTS_PAGE.fullmatch(text):
        builder.add_link("related_pages", text)
    _add_related_work(text, builder)


def _add_rights(text: str, builder: RecordBuilder) -> None:
    builder.add_all("rights", _links_and_text(text))


def _add_date(text: str, builder: RecordBuilder) -> None:
    date = text.rstrip("; ")
    if text.startswith("info:"):
        builder.add("index_terms", date)
    else:
        builder.add("dates", date)


def _add_type(text: str, builder: RecordBuilder) -> None:
    name = text.removeprefix("info:eu-repo/semantics/")
    is_version = "/" in text and text.startswith("info:") and text.endswith("Version")
    if is_version or is_media_type(text):
        builder.add("index_terms", name)
    else:
        builder.add("types", name)


def _add_coverage(text: str, builder: RecordBuilder) -> None:
    if _COORDINATES.search(text):
        builder.add("index_terms", text)
    elif read_years(text):
        builder.add("periods", text)
    else:
        builder.add("places", text)


def _add_format(text: str, builder: RecordBuilder) -> None:
    if _FILE_PROPERTY.match(text) or text.startswith("http"):
        builder.add_identifier(text, otherwise="index_terms")
    elif _DIGIT.search(text):
        builder.add("measurements", text)
    else:
        builder.add("materials", text)


# Terms whose name says where the value goes.
_TARGETS = split_keys(
    {
        "title": "titles",
        "alternative title.alternative title.translated title.other": "other_titles",
        "creator contributor.author": "creators",
        "contributor": "contributors",
        "subject": "subjects",
        "publisher": "publishers",
        "created date.created": "created",
        "issued date.issued": "dates",
        "datecopyrighted date.copyright": "spare_dates",
        "medium format.medium": "materials",
        "extent format.extent": "measurements",
        "language": "languages",
        "spatial coverage.spatial": "places",
        "temporal coverage.temporal": "periods",
        "date.accessioned date.available date.submitted date.updated date.modified": "index_terms",
        "date.digital date.digitized date.embargo date.valid date.withdrawn identifier.citation": "index_terms",
    }
)
# Terms whose value must be looked at.
_HANDLERS: dict[str, _Handler] = split_keys(
    {
        "identifier uri url": _add_identifier,
        "description abstract tableofcontents provenance": _add_description,
        "relation": _add_relation,
        "source ispartof haspart isversionof hasversion": _add_related_work,
        "references isreferencedby isformatof hasformat": _add_related_work,
        "rights license accessrights rightsholder": _add_rights,
        "date": _add_date,
        "type": _add_type,
        "coverage": _add_coverage,
        "format": _add_format,
        # Europeana's and DPLA's terms, which providers mix in.
        "isshownat": lambda text, builder: builder.add_link("landing", text),
        "isshownby hasview": lambda text, builder: builder.add_resource(text),
        "preview thumbnail identifier.thumbnail": lambda text, builder: builder.add_link("thumbnails", text),
        "dataprovider": lambda text, builder: builder.add("holders", text),
    }
)
