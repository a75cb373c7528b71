"""A collection's one draft of its profile, which its admins share."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from mappings.messages import Message
from mappings.profile_changes.impact import Impact
from mappings.profile_editor.draft import ProfileDraft
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.database import ReadTransaction
from store.database.tables import profile_drafts
from store.operations.profile_change.change import apply_profile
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
    stored = _get_draft_for_update(session, stamp)
    _check_not_stale(stored)
    yield stored.draft
    replace_draft(session, stored, stored.draft)


def discard_draft(session: EditSession, stamp: str) -> None:
    stored = _get_draft_for_update(session, stamp)
    replace_draft(session, stored, None)


def apply_draft(session: EditSession, stamp: str) -> Impact:
    stored = _get_draft_for_update(session, stamp)
    _check_not_stale(stored)
    replace_draft(session, stored, None)
    return apply_profile(session.writing, session.collection, stored.draft.profile)


def replace_draft(session: EditSession, previous: StoredDraft, draft: ProfileDraft | None) -> None:
    """With no draft the row still stays, so that the count of edits goes on and no stamp is used twice."""
    collection = session.collection
    row = {
        "collection_id": collection.id,
        "profile_version": collection.profile_version,
        "edits": previous.edits + 1,
        "saved_by": session.actor.name,
        "document": None,
    }
    if draft:
        row["document"] = draft.to_json()
    session.writing.execute(profile_drafts.delete().filter_by(collection_id=collection.id))
    session.writing.insert(profile_drafts, [row])


def _get_draft_for_update(session: EditSession, stamp: str) -> StoredDraft:
    session.actor.require(Right.ADMINISTER, session.collection.name)
    stored = get_draft(session.writing, session.collection)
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
