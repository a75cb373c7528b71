"""A record's image, and who may see how much of it."""

from dataclasses import dataclass
from enum import StrEnum

THUMBNAIL_SIDE = 400
LARGE_SIDE = 2000
# The longer side of all that the public can get of a restricted image.
RESTRICTED_SIDE = 600


class PictureAccess(StrEnum):
    CLOSED = "closed"
    RESTRICTED = "restricted"
    OPEN = "open"


@dataclass(frozen=True)
class Picture:
    """With no width, it is an attachment that cannot be shown."""

    id: str
    access: PictureAccess
    width: int = 0
    height: int = 0
    caption: str = ""
    part: str = ""
    is_preferred: bool = False

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.part, self.caption)))

    def path(self, side: int) -> str:
        return f"/iiif/{self.id}/full/!{side},{side}/0/default.jpg"

    def size_for(self, is_reader: bool) -> tuple[int, int]:
        """To the public a restricted image is simply a small one, so no region of it has more detail."""
        longer = max(self.width, self.height)
        if self.access is PictureAccess.OPEN or is_reader or longer <= RESTRICTED_SIDE:
            return self.width, self.height
        width = max(1, self.width * RESTRICTED_SIDE // longer)
        height = max(1, self.height * RESTRICTED_SIDE // longer)
        return width, height
