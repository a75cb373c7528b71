"""How much of an image someone may see. Every route that serves or names one asks here."""

from enum import Enum, auto

from mappings.pictures import PictureAccess
from store.accounts.rights import Actor, Right
from store.media.images import Image


class ImageAccess(Enum):
    NOTHING = auto()
    # What anyone gets: all of an open image, a small copy of a restricted one.
    PUBLIC = auto()
    READER = auto()
    STAFF = auto()


def image_access(actor: Actor, image: Image) -> ImageAccess:
    if actor.may(Right.VIEW, image.collection):
        return ImageAccess.STAFF
    if not image.is_published or image.picture.access is PictureAccess.CLOSED:
        return ImageAccess.NOTHING
    if actor.may(Right.READ_RESTRICTED, image.collection):
        return ImageAccess.READER
    if image.is_for_readers:
        return ImageAccess.NOTHING
    return ImageAccess.PUBLIC


def may_download(actor: Actor, image: Image) -> bool:
    """A picture's original has its camera's metadata, so only staff get that. An attachment has no other form."""
    access = image_access(actor, image)
    if access is ImageAccess.STAFF:
        return True
    is_attachment = not image.picture.width
    if not is_attachment:
        return False
    if access is ImageAccess.PUBLIC:
        return image.picture.access is PictureAccess.OPEN
    return access is ImageAccess.READER
