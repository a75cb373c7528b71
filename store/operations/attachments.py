"""The rules of changing a record's images. What the public has, only a supervisor changes."""

import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import func, select

from mappings.pictures import Access
from mappings.refusal import Refusal
from store.accounts.rights import Actor, Right
from store.collections.collections import Collection
from store.collections.history import note_events
from store.collections.records import Record, RecordState
from store.database.tables import media, media_files
from store.media.file_store import Original
from store.media.images import Image, images_of
from store.operations.workflow import EditSession, obstacle
from store.publications.published_records import approved_tree
from store.publications.publisher import publish


@dataclass(frozen=True)
class AttachResult:
    id: str
    is_new: bool


def obstacle_to(actor: Actor, collection: Collection, record: Record, access: Access = Access.CLOSED) -> Refusal | None:
    """Why this person cannot have an image of the record with this access, or change one that has it."""
    if actor.may(Right.PUBLISH, collection.name) and record.state is not RecordState.DELETED:
        return None
    return obstacle(actor, collection, record, "edit" if access is Access.CLOSED else "publish")


def _require(session: EditSession, record: Record, *accesses: Access) -> None:
    for access in accesses:
        if found := obstacle_to(session.actor, session.collection, record, access):
            raise found


def attach(
    session: EditSession, record: Record, original: Original, access: Access | None = None, **described: Any
) -> AttachResult:
    """A file joins the image of its name, unless that would replace a file or change what the public sees unasked."""
    _require(session, record, access or Access.CLOSED)
    images = images_of(session.writing, record.id)
    namesakes = [each for each in images if each.files[0].stem == original.stem]
    same = next((each for each in namesakes if any(file.digest == original.digest for file in each.files)), None)
    joinable = (
        each for each in namesakes if not obstacle_to(session.actor, session.collection, record, each.picture.access)
    )
    image = same or next((each for each in joinable if original.name.casefold() not in _names(each)), None)
    number, id = (image.number, image.picture.id) if image else _add_image(session, record)
    if same is None:
        session.writing.insert(media_files, [asdict(original) | {"media_id": number}])
        note_events(session.writing, [record], "attach", session.actor.name, original.name)
    [attached] = [each for each in images_of(session.writing, record.id) if each.number == number]
    change(session, record, attached, **({"access": access} if access else {}), **described)
    return AttachResult(id, is_new=same is None)


def _names(image: Image) -> set[str]:
    return {each.name.casefold() for each in image.files}


def _add_image(session: EditSession, record: Record) -> tuple[int, str]:
    # Random, so that one image's address says nothing of the others, or of how many there are.
    number, id = session.writing.next_id(media), secrets.token_hex(12)
    position = session.writing.number(select(func.max(media.c.position)).filter_by(record_id=record.id)) + 1
    blank = {"access": Access.CLOSED, "caption": "", "part": "", "is_preferred": False, "is_removed": False}
    session.writing.insert(
        media, [{"id": number, "public_id": id, "record_id": record.id, "position": position, **blank}]
    )
    return number, id


def change(session: EditSession, record: Record, image: Image, **wanted: Any) -> None:
    """Any of access, caption, part, is_preferred and is_removed."""
    changes = {name: value for name, value in wanted.items() if getattr(image.picture, name, None) != value}
    if changes:
        _require(session, record, image.picture.access, changes.get("access", Access.CLOSED))
        if changes.get("is_preferred"):
            session.writing.execute(media.update().filter_by(record_id=record.id).values(is_preferred=False))
        session.writing.update(media, [{"id": image.number, **changes}])
    if "access" in changes:
        note_events(session.writing, [record], f"image {changes['access']}", session.actor.name, image.shown.name)
    _show_again(session, record)


def reorder(session: EditSession, record: Record, ids: Sequence[str]) -> None:
    images = images_of(session.writing, record.id)
    ordered = sorted(images, key=lambda each: ids.index(each.picture.id) if each.picture.id in ids else len(ids))
    public = [[each for each in listed if each.picture.access is not Access.CLOSED] for listed in (images, ordered)]
    _require(session, record, Access.CLOSED if public[0] == public[1] else Access.OPEN)
    session.writing.update(media, [{"id": each.number, "position": at} for at, each in enumerate(ordered, 1)])
    _show_again(session, record)


def _show_again(session: EditSession, record: Record) -> None:
    """The approved version with its images as they now are. The datestamp moves only if that differs."""
    if approved := approved_tree(session.writing, session.collection, record.key):
        publish(session.writing, session.collection, {record.key: approved})
