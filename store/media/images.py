"""The images of records, as they are stored. An image is one or more files of the same name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from mappings.pictures import Access, Picture
from store.database import ReadTransaction, batched
from store.database.tables import collections, media, media_files, records
from store.media.file_store import Original


@dataclass(frozen=True)
class Image:
    number: int
    picture: Picture
    files: Sequence[Original]
    record_id: int
    key: str
    collection: str
    # Whether its record is published, and whether to registered readers only.
    is_published: bool
    is_for_readers: bool

    @property
    def shown(self) -> Original:
        """The largest of its files that is a picture."""
        return max(self.files, key=lambda each: each.width * each.height)


def _where(reading: ReadTransaction, *conditions: ColumnElement[bool]) -> list[Image]:
    owner = records.c.key, records.c.is_public, collections.c.name, collections.c.is_restricted
    query = select(media, *owner).select_from(media.join(records).join(collections)).where(*conditions)
    rows = reading.execute(query.order_by(media.c.position, media.c.id)).all()
    files = defaultdict(list)
    for some in batched(row.id for row in rows):
        for each in reading.execute(select(media_files).where(media_files.c.media_id.in_(some)).order_by("name")):
            files[each.media_id].append(
                Original(each.name, each.digest, each.bytes, each.format, each.width, each.height)
            )
    images = []
    for row in rows:
        size = max(((each.width, each.height) for each in files[row.id]), key=lambda each: each[0] * each[1])
        picture = Picture(row.public_id, Access(row.access), *size, row.caption, row.part, row.is_preferred)
        images.append(
            Image(row.id, picture, files[row.id], row.record_id, row.key, row.name, row.is_public, row.is_restricted)
        )
    return images


def find_image(reading: ReadTransaction, id: str) -> Image | None:
    return next(iter(_where(reading, media.c.public_id == id, ~media.c.is_removed)), None)


def images_of(reading: ReadTransaction, record_id: int, *, removed: bool = False) -> list[Image]:
    return _where(reading, media.c.record_id == record_id, media.c.is_removed == removed)


def pictures_by_key(reading: ReadTransaction, collection_id: int, keys: Sequence[str]) -> dict[str, list[Picture]]:
    """All of them, closed ones too: it is the public view that leaves those out."""
    found = defaultdict(list)
    if reading.scalar(select(media.c.id).limit(1)) is not None:
        owners = select(records.c.id).where(records.c.collection_id == collection_id, records.c.key.in_(keys))
        for image in _where(reading, media.c.record_id.in_(owners), ~media.c.is_removed):
            found[image.key].append(image.picture)
    return found


def every_image(reading: ReadTransaction) -> Iterator[Image]:
    for ids in batched(reading.execute(select(media.c.id).order_by(media.c.id)).scalars().all()):
        yield from _where(reading, media.c.id.in_(ids))
