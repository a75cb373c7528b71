"""A collection's one draft of its profile, which its admins share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from mappings.messages import Message
from mappings.profile_changes.impact import Impact
from mappings.profile_editor.draft import ProfileDraft
from store.accounts.rights import Actor, Right
from store.collections.collections import Collection, get_collection
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import profile_drafts
from store.home import Home
from store.operations.profile_change.change import apply_profile, review_profile
from store.operations.workflow import Conflict, EditSession


@dataclass(frozen=True)
class StoredDraft:
    """Until someone edits it, the draft is the profile itself. It is stale if that has since been replaced."""

    draft: ProfileDraft
    profile_version: int
    edits: int = 0
    saved_by: str = ""
    is_begun: bool = False
    is_stale: bool = False

    @property
    def stamp(self) -> str:
        """A form sends it back, to show which state of the draft its user saw."""
        return f"{self.profile_version}.{self.edits}"


def get_draft(reading: ReadTransaction, collection: Collection) -> StoredDraft:
    version = collection.profile_version
    row = reading.execute(select(profile_drafts).filter_by(collection_id=collection.id)).first()
    if row is None:
        return StoredDraft(ProfileDraft.of(collection.profile), version)
    if row.document is None:
        return StoredDraft(ProfileDraft.of(collection.profile), version, edits=row.edits)
    return StoredDraft(
        draft=ProfileDraft(json.loads(row.document)),
        profile_version=version,
        edits=row.edits,
        saved_by=row.saved_by,
        is_begun=True,
        is_stale=row.profile_version != version,
    )


@contextmanager
def edit_stored_draft(session: EditSession, stamp: str) -> Iterator[ProfileDraft]:
    stored = _get_draft_for_update(session.writing, session.collection, session.actor, stamp)
    _check_not_stale(stored)
    yield stored.draft
    replace_draft(session.writing, session.collection, session.actor, stored, stored.draft)


def discard_draft(session: EditSession, stamp: str) -> None:
    stored = _get_draft_for_update(session.writing, session.collection, session.actor, stamp)
    replace_draft(session.writing, session.collection, session.actor, stored, None)


def review_draft(reading: ReadTransaction, collection: Collection, stored: StoredDraft) -> Impact:
    _check_not_stale(stored)
    return review_profile(reading, collection, stored.draft.profile)


def apply_draft(home: Home, name: str, actor: Actor, stamp: str) -> Impact:
    def get_unchanged_draft(reading: ReadTransaction, collection: Collection) -> StoredDraft:
        stored = _get_draft_for_update(reading, collection, actor, stamp)
        _check_not_stale(stored)
        return stored

    def close_draft(writing: WriteTransaction, collection: Collection) -> None:
        replace_draft(writing, collection, actor, get_unchanged_draft(writing, collection), None)

    with home.database.reading() as reading:
        profile = get_unchanged_draft(reading, get_collection(reading, name)).draft.profile
    return apply_profile(home, name, profile, on_accept=close_draft)


def replace_draft(
    writing: WriteTransaction, collection: Collection, actor: Actor, previous: StoredDraft, draft: ProfileDraft | None
) -> None:
    """With no draft the row still stays, so that the count of edits goes on and no stamp is used twice."""
    row = {
        "collection_id": collection.id,
        "profile_version": collection.profile_version,
        "edits": previous.edits + 1,
        "saved_by": actor.name,
        "document": None,
    }
    if draft:
        row["document"] = draft.to_json()
    writing.execute(profile_drafts.delete().filter_by(collection_id=collection.id))
    writing.insert(profile_drafts, [row])


def _get_draft_for_update(reading: ReadTransaction, collection: Collection, actor: Actor, stamp: str) -> StoredDraft:
    actor.require(Right.ADMINISTER, collection.name)
    stored = get_draft(reading, collection)
    if stored.stamp != stamp:
        message = Message(
            "draft.stale", "Someone changed the draft in the meantime, so this was not done. Check it, and try again."
        )
        raise Conflict(message)
    return stored


def _check_not_stale(stored: StoredDraft) -> None:
    if stored.is_stale:
        message = Message(
            "draft.outdated", "The profile was changed after this draft was begun. Discard the draft, and begin again."
        )
        raise Conflict(message)
