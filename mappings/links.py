"""Tells a record's page from its pictures, files and licence, by the look of the address."""

import re
from enum import Enum, auto
from functools import lru_cache
from urllib.parse import quote

from mappings.markup import web_link


class LinkKind(Enum):
    RIGHTS = auto()
    THUMBNAIL = auto()
    IMAGE = auto()
    FILE = auto()
    PAGE = auto()


_WELL_FORMED = re.compile(r"https?://[\w.-]+(?::\d+)?(?:/[^\s<>\"\\]*)?")
_MAX_MATCHED_LENGTH = 2000
_LONG_NUMBER = re.compile("[0-9][0-9]{3,}")

# These are matched against the address in lower case, from its host to its query.
_LICENCE = re.compile(
    r"(\w+\.)?(creativecommons|rightsstatements|opendatacommons)\.org/"
    r"|(www\.)?(opensource|spdx|gnu|apache|arxiv)\.org/licenses?/|(www\.)?europeana\.eu/rights/|data\.gov\.tw/licen[cs]e"
)
# A DOI, or the title of a wiki's page, may end as a file's name does.
_ALWAYS_A_PAGE = re.compile(r"(dx\.|www\.)?doi\.org/|[^/]+/wiki/file:")
_PICTURE = re.compile(r"\.(jpe?g|png|gif|webp|avif)([?&;]|$)")
_PICTURE_SERVICE = re.compile(r"/((get|show)_?image|image\.(php|ashx|aspx)|full/[^/]+/!?\d+/(default|native|colou?r)$)")
_PICTURE_ARGUMENT = re.compile(r"[?&]image_?id=")
_THUMBNAIL = re.compile(
    r"thumb|/(small|tn|preview)/|/files/(square|medium)/|[-_](s|t|tn|sm)\.\w+$|\.(pdf|tiff?|jpe?g|png)\.jpg"
    r"|[?&]max[wh]=\d{2,3}\b|/(full|square)/\^?!?\d{0,3},\d{0,3}/"
)
_THUMBNAIL_SERVICE = re.compile(r"/(get_?)?thumb(nail)?s?(\.(php|exe|aspx?|ashx|jsp|cgi|do))?([/?]|$)")
_FILE = re.compile(
    r"\.(pdf|ps|tiff?|jp2|djvu|zip|gz|docx?|xlsx?|pptx?|odt|rtf|txt|csv|mp[34]|m4[av]|mov|avi|wav|ogg|epub|json)([?;]|$)"
)
_FILE_SERVICE = re.compile(r"/((bitstreams?|download|viewcontent|getfile|viewfile)\b|files/original/|manifest$)")

_DOI = re.compile(r"(?:doi:\s*|info:doi/|urn:doi:|info:eu-repo/semantics/altIdentifier/doi/)?(10\.\d{4,9}/\S+)", re.I)
_HANDLE = re.compile(r"(?:hdl:|handle:|urn:hdl:|info:hdl/)\s*(\d[\w.]*/\S+)", re.I)
_RESOLVER = re.compile(r"https?://(?:(?:dx\.|www\.)?(?P<doi>doi\.org)|hdl\.handle\.net)/", re.I)
_ITEM_PAGE = re.compile(r"/(?<!/c/)(items?|objects?|records?|handle|cdm/ref|digital/collection|article/view|u\?)/")
_SERVICE = re.compile(r"/(api|oai)[/?]")
_HOME_PAGE = re.compile(r"https?://[^/?]+/?")


def tidy_link(text: str) -> str | None:
    """As `web_link`, but quicker for an address that needs no escaping."""
    if _WELL_FORMED.fullmatch(text):
        return text
    return web_link(text)


def link_kind(text: str) -> LinkKind | None:
    """What an http or https address leads to; None for any other text."""
    link = tidy_link(text)
    if link is None:
        return None
    return classify_link(link)


def classify_link(link: str) -> LinkKind:
    """As `link_kind`, for what `tidy_link` has returned."""
    return _classify(_cache_key(link))


def is_resolver(link: str) -> bool:
    return bool(_RESOLVER.match(link))


def page_rank(link: str) -> int:
    """Lower for an address that is likelier to be the holder's own page for the record."""
    return _rank(_cache_key(link))


def resolver_link(identifier: str) -> str | None:
    """The address at which a DOI or a handle is resolved."""
    if handle := _HANDLE.fullmatch(identifier):
        return "https://hdl.handle.net/" + quote(handle[1], safe="/:;()")
    if doi := _DOI.fullmatch(identifier):
        return "https://doi.org/" + quote(doi[1], safe="/:;()")
    return None


def _cache_key(link: str) -> str:
    """A source's addresses mostly differ only in long numbers, which no pattern looks at. So one answer serves many."""
    return _LONG_NUMBER.sub("0000", link[:_MAX_MATCHED_LENGTH])


@lru_cache(maxsize=1024)
def _classify(link: str) -> LinkKind:
    without_scheme = link.lower().partition("//")[2]
    address = without_scheme.partition("#")[0]
    if _LICENCE.match(address):
        return LinkKind.RIGHTS
    if _ALWAYS_A_PAGE.match(address):
        return LinkKind.PAGE

    host = address.partition("/")[0]
    path = address.removeprefix(host)
    if _PICTURE.search(path) or _PICTURE_SERVICE.search(path) or ("?" in path and _PICTURE_ARGUMENT.search(path)):
        if _THUMBNAIL.search(address):
            return LinkKind.THUMBNAIL
        return LinkKind.IMAGE
    if _THUMBNAIL_SERVICE.search(path):
        return LinkKind.THUMBNAIL
    if _FILE.search(path) or _FILE_SERVICE.search(path):
        return LinkKind.FILE
    return LinkKind.PAGE


@lru_cache(maxsize=1024)
def _rank(link: str) -> int:
    if resolver := _RESOLVER.match(link):
        # A repository's DOI mostly leads to the publisher, and its handle to the repository. Zenodo's are its own.
        if resolver["doi"] and "/zenodo." not in link:
            return 3
        return 1
    if link.endswith((".xml", ".rdf")) or _SERVICE.search(link) or _HOME_PAGE.fullmatch(link):
        return 4
    if _ITEM_PAGE.search(link):
        return 0
    return 2
