"""A collection's one draft of its profile, which its admins share."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from mappings.profiles.consequences import Consequences
from mappings.profiles.drafting import Draft, sound
from mappings.profiles.field_edits import new_id, save_entry_form
from mappings.profiles.matching import Matching
from mappings.records.tree import digest
from mappings.refusal import Refusal
from mappings.wording import Worded
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.collections.reshaping import apply_profile
from store.collections.workflow import Conflict, Desk
from store.database import Reading
from store.tables import profile_drafts, profiles


@dataclass(frozen=True)
class StoredDraft:
    """Until someone edits it, the draft is the profile itself. It is stale if that has since been replaced."""

    draft: Draft
    profile_version: int
    edits: int = 0
    saved_by: str = ""
    is_begun: bool = False
    is_stale: bool = False

    @property
    def stamp(self) -> str:
        return f"{self.profile_version}.{self.edits}"


def draft_of(reading: Reading, collection: Collection) -> StoredDraft:
    row, version = (
        reading.execute(select(profile_drafts).filter_by(collection_id=collection.id)).first(),
        collection.profile_version,
    )
    if row is None or row.document is None:
        return StoredDraft(Draft.of(collection.profile), version, row.edits if row else 0)
    return StoredDraft(
        Draft(json.loads(row.document)), version, row.edits, row.saved_by, True, row.profile_version != version
    )


def _as_seen(desk: Desk, stamp: str) -> StoredDraft:
    desk.actor.must(Right.ADMINISTER, desk.collection.name)
    stored = draft_of(desk.writing, desk.collection)
    if stored.stamp != stamp:
        raise Conflict(
            Worded("Someone changed the draft in the meantime, so this was not done. Check it, and try again.")
        )
    return stored


def _fresh(stored: StoredDraft) -> StoredDraft:
    if stored.is_stale:
        raise Conflict(
            Worded("The profile was changed after this draft was begun. Discard the draft, and begin again.")
        )
    return stored


def _store(desk: Desk, earlier: StoredDraft, draft: Draft | None) -> None:
    owner = {"collection_id": desk.collection.id}
    counters = {"profile_version": desk.collection.profile_version, "edits": earlier.edits + 1}
    desk.writing.execute(profile_drafts.delete().filter_by(**owner))
    document = draft.to_json() if draft else None
    desk.writing.insert(profile_drafts, [{**owner, **counters, "saved_by": desk.actor.name, "document": document}])


@contextmanager
def editing_draft(desk: Desk, stamp: str) -> Iterator[Draft]:
    stored = _fresh(_as_seen(desk, stamp))
    yield stored.draft
    _store(desk, stored, stored.draft)


def discard_draft(desk: Desk, stamp: str) -> None:
    _store(desk, _as_seen(desk, stamp), None)


def apply_draft(desk: Desk, stamp: str) -> Consequences:
    stored = _fresh(_as_seen(desk, stamp))
    _store(desk, stored, None)
    return apply_profile(desk.writing, desk.collection, stored.draft.profile)


def form_stamp(collection: Collection, id: str) -> str:
    """Stands for an entry form as it now is, or with no id for the fields that a new one is made of."""
    forms = [form.model_dump() for form in collection.profile.spec.forms if form.id == id and form.entry_only]
    return f"{collection.profile_version}.{digest({'forms': forms})}"


def set_entry_form(desk: Desk, id: str, stamp: str, labels: Mapping[str, str], paths: list[str]) -> None:
    """With no id it is added. It decides nothing about any record, so it needs no draft and no new version."""
    profile = desk.collection.profile
    if profile.spec.inferred:
        raise Refusal(
            Worded("This collection's fields still follow its spreadsheets, so it cannot have entry forms yet.")
        )
    chosen = [field.path for field in profile.leaves if field.path in paths]
    if not (any(labels.values()) and chosen):
        raise Refusal(Worded("Give the form a name, and tick at least one field."))
    _write_entry_form(desk, id, stamp, labels, chosen)


def remove_entry_form(desk: Desk, id: str, stamp: str) -> None:
    _write_entry_form(desk, id, stamp, {"zh": "", "en": ""}, [])


def _write_entry_form(desk: Desk, id: str, stamp: str, labels: Mapping[str, str], paths: list[str]) -> None:
    desk.actor.must(Right.EDIT, desk.collection.name)
    collection, stored, applied = desk.collection, draft_of(desk.writing, desk.collection), desk.collection.profile
    is_known = not id or any(form.id == id and form.entry_only for form in applied.spec.forms)
    if stamp != form_stamp(collection, id) or not is_known:
        raise Conflict(Worded("Someone changed this form or the fields in the meantime. Check it, and save again."))
    id = id or new_id(
        labels["zh"], labels["en"], [each.id for each in (*applied.spec.forms, *stored.draft.profile.spec.forms)]
    )
    document = json.loads(collection.document)
    save_entry_form(document, id, labels, paths)
    current = {"collection_id": collection.id, "version": collection.profile_version}
    desk.writing.update(profiles, [current | {"document": sound(document).to_json()}])
    if stored.is_begun and not stored.is_stale:
        heirs = Matching(applied, stored.draft.profile).heirs
        save_entry_form(stored.draft.document, id, labels, [heirs[path].path for path in paths if path in heirs])
    if not stored.is_stale:
        _store(desk, stored, stored.draft if stored.is_begun else None)
