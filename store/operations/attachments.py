"""The rules of changing a record's images. What the public has, only a supervisor changes."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import func, select

from mappings.pictures import PictureAccess
from mappings.refusal import Refusal
from store.accounts.rights import Actor, Right
from store.collections.collections import Collection
from store.collections.history import add_events
from store.collections.records import Record, RecordState
from store.database.tables import media, media_files
from store.media.file_store import Original
from store.media.images import Image, record_images
from store.operations.workflow import EditSession, find_refusal
from store.publications.published_records import find_approved_tree
from store.publications.publisher import mark_view_changed, publish


@dataclass(frozen=True)
class AttachResult:
    id: str
    is_new: bool


def find_image_refusal(
    actor: Actor, collection: Collection, record: Record, access: PictureAccess = PictureAccess.CLOSED
) -> Refusal | None:
    """Why this person cannot have an image of the record with this access, or change one that has it."""
    if actor.may(Right.PUBLISH, collection.name) and record.state is not RecordState.DELETED:
        return None
    if access is PictureAccess.CLOSED:
        return find_refusal(actor, collection, record, "edit")
    return find_refusal(actor, collection, record, "publish")


def _check_allowed(session: EditSession, record: Record, access: PictureAccess) -> None:
    refusal = find_image_refusal(session.actor, session.collection, record, access)
    if refusal is not None:
        raise refusal


def attach_file(
    session: EditSession, record: Record, original: Original, access: PictureAccess | None = None, **details: Any
) -> AttachResult:
    """A file joins the image of its name, unless that would replace a file or change what the public sees unasked.

    The details are those that `change_image` takes.
    """
    _check_allowed(session, record, access or PictureAccess.CLOSED)
    namesakes = [image for image in record_images(session.writing, record.id) if image.files[0].stem == original.stem]
    image = _find_image_with_file(namesakes, original)
    is_new = image is None
    if image is None:
        image = _add_file(session, record, original, namesakes)
    if access is not None:
        details["access"] = access
    change_image(session, record, image, **details)
    return AttachResult(image.picture.id, is_new=is_new)


def _find_image_with_file(images: Sequence[Image], original: Original) -> Image | None:
    for image in images:
        if any(file.digest == original.digest for file in image.files):
            return image
    return None


def _add_file(session: EditSession, record: Record, original: Original, namesakes: Sequence[Image]) -> Image:
    """To one of the namesakes, or else to a new image."""
    joined = _find_image_to_join(session, record, original, namesakes)
    media_id = joined.number if joined else _add_image(session, record)
    session.writing.insert(media_files, [{"media_id": media_id, **asdict(original)}])
    add_events(session.writing, [record], "attach", session.actor.name, original.name)
    [image] = [image for image in record_images(session.writing, record.id) if image.number == media_id]
    return image


def _find_image_to_join(
    session: EditSession, record: Record, original: Original, namesakes: Sequence[Image]
) -> Image | None:
    for image in namesakes:
        may_change = find_image_refusal(session.actor, session.collection, record, image.picture.access) is None
        file_names = {file.name.casefold() for file in image.files}
        if may_change and original.name.casefold() not in file_names:
            return image
    return None


def _add_image(session: EditSession, record: Record) -> int:
    """A closed image, with no file yet, after the record's others. Gives its row's id."""
    media_id = session.writing.next_id(media)
    last_position = session.writing.number(select(func.max(media.c.position)).filter_by(record_id=record.id))
    row = {
        "id": media_id,
        # Random, so that one image's address says nothing of the others, or of how many there are.
        "public_id": secrets.token_hex(12),
        "record_id": record.id,
        "position": last_position + 1,
        "access": PictureAccess.CLOSED,
        "caption": "",
        "part": "",
        "is_preferred": False,
        "is_removed": False,
    }
    session.writing.insert(media, [row])
    return media_id


def change_image(session: EditSession, record: Record, image: Image, **wanted: Any) -> None:
    """Any of access, caption, part, is_preferred and is_removed."""
    # A picture does not say whether it is removed, so `is_removed` always counts as a change.
    changes = {name: value for name, value in wanted.items() if getattr(image.picture, name, None) != value}
    if changes:
        _check_allowed(session, record, image.picture.access)
        _check_allowed(session, record, changes.get("access", PictureAccess.CLOSED))
        if changes.get("is_preferred"):
            session.writing.execute(media.update().filter_by(record_id=record.id).values(is_preferred=False))
        session.writing.update(media, [{"id": image.number, **changes}])
    if "access" in changes:
        add_events(session.writing, [record], f"image {changes['access']}", session.actor.name, image.shown.name)
    _republish(session, record)


def reorder_images(session: EditSession, record: Record, ids: Sequence[str]) -> None:
    """Images that are not named go last, in the order that they had."""

    def wanted_position(image: Image) -> int:
        if image.picture.id in ids:
            return ids.index(image.picture.id)
        return len(ids)

    before = record_images(session.writing, record.id)
    after = sorted(before, key=wanted_position)
    if _without_closed(before) == _without_closed(after):
        _check_allowed(session, record, PictureAccess.CLOSED)
    else:
        _check_allowed(session, record, PictureAccess.OPEN)
    rows = [{"id": image.number, "position": position} for position, image in enumerate(after, 1)]
    session.writing.update(media, rows)
    _republish(session, record)


def _without_closed(images: Sequence[Image]) -> list[Image]:
    return [image for image in images if image.picture.access is not PictureAccess.CLOSED]


def _republish(session: EditSession, record: Record) -> None:
    """The approved version with its images as they now are. The datestamp moves only if that differs."""
    approved = find_approved_tree(session.writing, session.collection, record.key)
    if approved and publish(session.writing, session.collection, {record.key: approved}).changed:
        # Its public view has changed, so the union catalogue withholds the old one until it has the new.
        mark_view_changed(session.writing, session.collection, [record.key], is_taken_back=True)
