"""Saving entry forms. One decides nothing about any record, so it needs no draft and no new version of the profile."""

import json
from collections.abc import Mapping

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_editor.draft import build_profile
from mappings.profile_editor.field_edits import generate_id
from mappings.profile_editor.form_edits import write_entry_form
from mappings.refusal import Refusal
from mappings.schema.spec import FormSpec
from mappings.schema.tree import digest
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.database.tables import profiles
from store.operations.profile_change.drafts import StoredDraft, get_draft, replace_draft
from store.operations.workflow import Conflict, EditSession


def form_stamp(collection: Collection, form_id: str) -> str:
    """Stands for an entry form as it now is, or with no id for the fields that a new one is made of."""
    forms = [form.model_dump() for form in _entry_forms_with_id(collection, form_id)]
    return f"{collection.profile_version}.{digest({'forms': forms})}"


def save_entry_form(
    session: EditSession, form_id: str, stamp: str, labels: Mapping[str, str], paths: list[str]
) -> None:
    """With no id it is added."""
    profile = session.collection.profile
    if profile.spec.inferred:
        message = Message(
            "draft.inferred_has_no_forms",
            "This collection's fields still follow its spreadsheets, so it cannot have entry forms yet.",
        )
        raise Refusal(message)
    chosen_paths = [field.path for field in profile.leaves if field.path in paths]
    if not any(labels.values()) or not chosen_paths:
        raise Refusal(Message("draft.form_incomplete", "Give the form a name, and tick at least one field."))
    _store_form(session, form_id, stamp, labels, chosen_paths)


def remove_entry_form(session: EditSession, form_id: str, stamp: str) -> None:
    _store_form(session, form_id, stamp, labels={"zh": "", "en": ""}, paths=[])


def _entry_forms_with_id(collection: Collection, form_id: str) -> list[FormSpec]:
    return [form for form in collection.profile.spec.forms if form.id == form_id and form.entry_only]


def _store_form(session: EditSession, form_id: str, stamp: str, labels: Mapping[str, str], paths: list[str]) -> None:
    collection = session.collection
    session.actor.require(Right.EDIT, collection.name)
    _check_stamp(collection, form_id, stamp)
    stored = get_draft(session.writing, collection)
    if not form_id:
        forms = [*collection.profile.spec.forms, *stored.draft.profile.spec.forms]
        form_id = generate_id(labels["zh"], labels["en"], taken=[form.id for form in forms])

    document = json.loads(collection.document)
    write_entry_form(document, form_id, labels, paths)
    row = {
        "collection_id": collection.id,
        "version": collection.profile_version,
        "document": build_profile(document).to_json(),
    }
    session.writing.update(profiles, [row])
    _copy_form_to_draft(session, stored, form_id, labels, paths)


def _check_stamp(collection: Collection, form_id: str, stamp: str) -> None:
    is_gone = bool(form_id) and not _entry_forms_with_id(collection, form_id)
    if is_gone or stamp != form_stamp(collection, form_id):
        message = Message(
            "draft.form_stale", "Someone changed this form or the fields in the meantime. Check it, and save again."
        )
        raise Conflict(message)


def _copy_form_to_draft(
    session: EditSession, stored: StoredDraft, form_id: str, labels: Mapping[str, str], paths: list[str]
) -> None:
    """Or applying the draft would undo the change. Even a draft that is not begun gets a new stamp."""
    if stored.is_stale:
        return
    if not stored.is_begun:
        replace_draft(session.writing, session.collection, session.actor, stored, None)
        return
    targets = FieldMap(session.collection.profile, stored.draft.profile).targets
    draft_paths = [targets[path].path for path in paths if path in targets]
    write_entry_form(stored.draft.document, form_id, labels, draft_paths)
    replace_draft(session.writing, session.collection, session.actor, stored, stored.draft)
