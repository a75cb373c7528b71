"""Tells a record's page from its pictures, files and licence, by the look of the address."""

import re
from enum import Enum, auto
from urllib.parse import urlsplit

from mappings.markup import web_link


class LinkKind(Enum):
    RIGHTS = auto()
    THUMBNAIL = auto()
    IMAGE = auto()
    FILE = auto()
    PAGE = auto()


_PICTURE = r"\.(jpe?g|png|gif|webp|avif)(\?|&|$)|/get_?image|/image\.(php|ashx|aspx)|[?&]image_?id="
_SMALL = (
    r"thumb|/small/|/tn/|[-_](s|t|tn|sm)\.\w+$|\.(pdf|tiff?|jpe?g)\.jpg|[?&]max[wh]=\d{2,3}\b|/full/!?\d{0,3},\d{0,3}/"
)

# The first that matches the host, path and query decides.
_SIGNS = [
    (LinkKind.RIGHTS, r"^(www\.)?(creativecommons\.org|rightsstatements\.org|opendatacommons\.org)/"),
    (LinkKind.THUMBNAIL, rf"^(?=.*({_PICTURE}))(?=.*({_SMALL}))|/(get)?thumb(nail)?s?(\.\w+)?([/?]|$)"),
    (LinkKind.IMAGE, _PICTURE),
    (LinkKind.FILE, r"\.(pdf|tiff?|jp2|zip|docx?|xlsx?|txt|csv|mp[34]|wav|epub|json)(\?|$)|/(bitstreams?|download)\b"),
    (LinkKind.FILE, r"/viewcontent\b|/manifest$"),
]
_COMPILED = [(kind, re.compile(sign, re.IGNORECASE)) for kind, sign in _SIGNS]


def link_kind(text: str) -> LinkKind | None:
    """What an http or https address leads to; None for any other text."""
    link = web_link(text)
    if link is None:
        return None
    address = urlsplit(link)._replace(scheme="", fragment="").geturl().removeprefix("//")[:2000]
    return next((kind for kind, sign in _COMPILED if sign.search(address)), LinkKind.PAGE)
