"""A collection's one draft of its profile, which its admins share."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profile_editor.draft import ProfileDraft, sound
from mappings.profile_editor.field_edits import new_id, save_entry_form
from mappings.refusal import Refusal
from mappings.schema.tree import digest
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.database import ReadTransaction
from store.database.tables import profile_drafts, profiles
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
        return f"{self.profile_version}.{self.edits}"


def draft_of(reading: ReadTransaction, collection: Collection) -> StoredDraft:
    row, version = (
        reading.execute(select(profile_drafts).filter_by(collection_id=collection.id)).first(),
        collection.profile_version,
    )
    if row is None or row.document is None:
        return StoredDraft(ProfileDraft.of(collection.profile), version, row.edits if row else 0)
    return StoredDraft(
        ProfileDraft(json.loads(row.document)), version, row.edits, row.saved_by, True, row.profile_version != version
    )


def _as_seen(session: EditSession, stamp: str) -> StoredDraft:
    session.actor.must(Right.ADMINISTER, session.collection.name)
    stored = draft_of(session.writing, session.collection)
    if stored.stamp != stamp:
        raise Conflict(
            Message(
                "draft.stale",
                "Someone changed the draft in the meantime, so this was not done. Check it, and try again.",
            )
        )
    return stored


def _fresh(stored: StoredDraft) -> StoredDraft:
    if stored.is_stale:
        raise Conflict(
            Message(
                "draft.outdated",
                "The profile was changed after this draft was begun. Discard the draft, and begin again.",
            )
        )
    return stored


def _store(session: EditSession, earlier: StoredDraft, draft: ProfileDraft | None) -> None:
    owner = {"collection_id": session.collection.id}
    counters = {"profile_version": session.collection.profile_version, "edits": earlier.edits + 1}
    session.writing.execute(profile_drafts.delete().filter_by(**owner))
    document = draft.to_json() if draft else None
    session.writing.insert(
        profile_drafts, [{**owner, **counters, "saved_by": session.actor.name, "document": document}]
    )


@contextmanager
def editing_draft(session: EditSession, stamp: str) -> Iterator[ProfileDraft]:
    stored = _fresh(_as_seen(session, stamp))
    yield stored.draft
    _store(session, stored, stored.draft)


def discard_draft(session: EditSession, stamp: str) -> None:
    _store(session, _as_seen(session, stamp), None)


def apply_draft(session: EditSession, stamp: str) -> Impact:
    stored = _fresh(_as_seen(session, stamp))
    _store(session, stored, None)
    return apply_profile(session.writing, session.collection, stored.draft.profile)


def form_stamp(collection: Collection, id: str) -> str:
    """Stands for an entry form as it now is, or with no id for the fields that a new one is made of."""
    forms = [form.model_dump() for form in collection.profile.spec.forms if form.id == id and form.entry_only]
    return f"{collection.profile_version}.{digest({'forms': forms})}"


def set_entry_form(session: EditSession, id: str, stamp: str, labels: Mapping[str, str], paths: list[str]) -> None:
    """With no id it is added. It decides nothing about any record, so it needs no draft and no new version."""
    profile = session.collection.profile
    if profile.spec.inferred:
        raise Refusal(
            Message(
                "draft.inferred_has_no_forms",
                "This collection's fields still follow its spreadsheets, so it cannot have entry forms yet.",
            )
        )
    chosen = [field.path for field in profile.leaves if field.path in paths]
    if not (any(labels.values()) and chosen):
        raise Refusal(Message("draft.form_incomplete", "Give the form a name, and tick at least one field."))
    _write_entry_form(session, id, stamp, labels, chosen)


def remove_entry_form(session: EditSession, id: str, stamp: str) -> None:
    _write_entry_form(session, id, stamp, {"zh": "", "en": ""}, [])


def _write_entry_form(session: EditSession, id: str, stamp: str, labels: Mapping[str, str], paths: list[str]) -> None:
    session.actor.must(Right.EDIT, session.collection.name)
    collection, stored, applied = (
        session.collection,
        draft_of(session.writing, session.collection),
        session.collection.profile,
    )
    is_known = not id or any(form.id == id and form.entry_only for form in applied.spec.forms)
    if stamp != form_stamp(collection, id) or not is_known:
        raise Conflict(
            Message(
                "draft.form_stale", "Someone changed this form or the fields in the meantime. Check it, and save again."
            )
        )
    id = id or new_id(
        labels["zh"], labels["en"], [each.id for each in (*applied.spec.forms, *stored.draft.profile.spec.forms)]
    )
    document = json.loads(collection.document)
    save_entry_form(document, id, labels, paths)
    current = {"collection_id": collection.id, "version": collection.profile_version}
    session.writing.update(profiles, [current | {"document": sound(document).to_json()}])
    if stored.is_begun and not stored.is_stale:
        heirs = FieldMap(applied, stored.draft.profile).heirs
        save_entry_form(stored.draft.document, id, labels, [heirs[path].path for path in paths if path in heirs])
    if not stored.is_stale:
        _store(session, stored, stored.draft if stored.is_begun else None)
