"""How much of an image someone may see. Every route that serves or names one asks here."""

from enum import Enum, auto

from mappings.pictures import Access
from store.accounts.rights import Actor, Right
from store.media.images import Image


class Sight(Enum):
    NOTHING = auto()
    # What anyone gets: all of an open image, a small copy of a restricted one.
    PUBLIC = auto()
    READER = auto()
    STAFF = auto()


def sight_of(actor: Actor, image: Image) -> Sight:
    if actor.may(Right.VIEW, image.collection):
        return Sight.STAFF
    if not image.is_published or image.picture.access is Access.CLOSED:
        return Sight.NOTHING
    if actor.may(Right.READ_RESTRICTED, image.collection):
        return Sight.READER
    return Sight.NOTHING if image.is_for_readers else Sight.PUBLIC


def may_download(actor: Actor, image: Image) -> bool:
    """A picture's original has its camera's metadata, so only staff get that. An attachment has no other form."""
    sight = sight_of(actor, image)
    is_whole = sight is Sight.READER or (sight is Sight.PUBLIC and image.picture.access is Access.OPEN)
    return sight is Sight.STAFF or (is_whole and not image.picture.width)
