"""What a member of staff may do by importing: the same as in the form, and no more."""

from mappings.messages import Message, message_of
from mappings.profiles.profile import Profile
from mappings.records.completion import Authorship, complete_record
from mappings.records.validation import Problem
from mappings.schema.spec import FieldSpec, Visibility
from mappings.schema.tree import Tree
from store.accounts.rights import Actor, Forbidden, Right
from store.collections.collections import Collection
from store.collections.records import Record, RecordState
from store.database import ReadTransaction
from store.operations.record_saver import PreparedRecord, RecordSaver
from store.operations.workflow import find_refusal


def check_may_import(actor: Actor, collection: str, *, is_new: bool, publishes: bool) -> None:
    actor.require(Right.EDIT, collection)
    if is_new:
        actor.require(Right.ADMINISTER)
    if publishes:
        actor.require(Right.PUBLISH, collection)


def may_change_public_fields(actor: Actor | None, collection: str) -> bool:
    return actor is None or actor.may(Right.ADMINISTER, collection)


def check_public_fields_unchanged(before: Profile | None, after: Profile) -> None:
    if _public_fields(before) != _public_fields(after):
        message = Message(
            "import.admin_only", "Only an administrator may change which columns are public, or what they mean."
        )
        raise Forbidden(message)


def _public_fields(profile: Profile | None) -> list[FieldSpec]:
    if profile is None:
        return []
    return [spec for spec in profile.spec.fields if spec.visibility is not Visibility.STAFF]


class StaffSaver(RecordSaver):
    """A row that would change a record which this person may not edit is an invalid row."""

    def __init__(
        self, reading: ReadTransaction, collection: Collection, authorship: Authorship, max_megabytes: int, actor: Actor
    ) -> None:
        super().__init__(reading, collection, authorship, max_megabytes)
        self._actor = actor

    def prepare_revision(self, entered: Tree, stored: Record) -> PreparedRecord:
        refusal = None
        if stored.state is RecordState.DELETED:
            refusal = find_refusal(self._actor, self._collection, stored, "restore")
        elif complete_record(entered, self._profile, stored.tree) != stored.tree:
            refusal = find_refusal(self._actor, self._collection, stored, "edit")
        if refusal:
            return PreparedRecord(stored, stored, [Problem(None, (), message_of(refusal))])
        return super().prepare_revision(entered, stored)
