"""The images of records, as they are stored. An image is one or more files of the same name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Row, select

from mappings.pictures import Picture, PictureAccess
from store.database import ReadTransaction, batched
from store.database.tables import collections, media, media_files, records
from store.media.file_store import Original


@dataclass(frozen=True)
class Image:
    # Its row's id. The id that stands in addresses is the picture's.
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
        return _largest(self.files)


def _largest(files: Sequence[Original]) -> Original:
    return max(files, key=lambda file: file.width * file.height)


def _find_images(reading: ReadTransaction, *conditions: ColumnElement[bool]) -> list[Image]:
    query = (
        select(media, records.c.key, records.c.is_public, collections.c.name, collections.c.is_restricted)
        .select_from(media.join(records).join(collections))
        .where(*conditions)
        .order_by(media.c.position, media.c.id)
    )
    rows = reading.execute(query).all()
    files = _files_by_image(reading, [row.id for row in rows])
    return [_image_from_row(row, files[row.id]) for row in rows]


def _files_by_image(reading: ReadTransaction, media_ids: list[int]) -> dict[int, list[Original]]:
    files = defaultdict(list)
    for batch in batched(media_ids):
        for row in reading.execute(select(media_files).where(media_files.c.media_id.in_(batch)).order_by("name")):
            original = Original(
                name=row.name, digest=row.digest, bytes=row.bytes, format=row.format, width=row.width, height=row.height
            )
            files[row.media_id].append(original)
    return files


def _image_from_row(row: Row[Any], files: list[Original]) -> Image:
    shown = _largest(files)
    picture = Picture(
        id=row.public_id,
        access=PictureAccess(row.access),
        width=shown.width,
        height=shown.height,
        caption=row.caption,
        part=row.part,
        is_preferred=row.is_preferred,
    )
    return Image(
        number=row.id,
        picture=picture,
        files=files,
        record_id=row.record_id,
        key=row.key,
        collection=row.name,
        is_published=row.is_public,
        is_for_readers=row.is_restricted,
    )


def find_image(reading: ReadTransaction, id: str) -> Image | None:
    images = _find_images(reading, media.c.public_id == id, ~media.c.is_removed)
    if not images:
        return None
    return images[0]


def record_images(reading: ReadTransaction, record_id: int, *, removed: bool = False) -> list[Image]:
    return _find_images(reading, media.c.record_id == record_id, media.c.is_removed == removed)


def pictures_by_key(reading: ReadTransaction, collection_id: int, keys: Sequence[str]) -> dict[str, list[Picture]]:
    """All of them, closed ones too: it is the public view that leaves those out. Any other key gives an empty list."""
    pictures: dict[str, list[Picture]] = defaultdict(list)
    has_any_image = reading.scalar(select(media.c.id).limit(1)) is not None
    if not has_any_image:
        return pictures
    record_ids = select(records.c.id).where(records.c.collection_id == collection_id, records.c.key.in_(keys))
    for image in _find_images(reading, media.c.record_id.in_(record_ids), ~media.c.is_removed):
        pictures[image.key].append(image.picture)
    return pictures


def all_images(reading: ReadTransaction) -> Iterator[Image]:
    """Removed ones too."""
    media_ids = reading.execute(select(media.c.id).order_by(media.c.id)).scalars().all()
    for batch in batched(media_ids):
        yield from _find_images(reading, media.c.id.in_(batch))
