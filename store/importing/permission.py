"""What a member of staff may do by importing: the same as in the form, and no more."""

from mappings.profiles.language import FieldSpec, Visibility
from mappings.profiles.profile import Profile
from mappings.records.completion import completed
from mappings.records.tree import Tree
from mappings.records.validation import Problem
from mappings.wording import Worded
from store.accounts.rights import Actor, Forbidden, Right
from store.collections.records import Record, State
from store.collections.saving import Prepared, Saver
from store.collections.workflow import Desk, obstacle


def check_may_import(actor: Actor, collection: str, *, is_new: bool, publishes: bool) -> None:
    actor.must(Right.EDIT, collection)
    if is_new:
        actor.must(Right.ADMINISTER)
    if publishes:
        actor.must(Right.PUBLISH, collection)


def may_change_public_fields(actor: Actor | None, collection: str) -> bool:
    return actor is None or actor.may(Right.ADMINISTER, collection)


def check_public_fields_stay(before: Profile | None, after: Profile) -> None:
    if _public(before) != _public(after):
        raise Forbidden(Worded("Only an administrator may change which columns are public, or what they mean."))


def _public(profile: Profile | None) -> list[FieldSpec]:
    return [spec for spec in (profile.spec.fields if profile else ()) if spec.visibility is not Visibility.STAFF]


class StaffSaver(Saver):
    """A row that would change a record which this person may not edit is an invalid row."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.writing, desk.collection, desk.occasion, desk.most_megabytes)
        self._actor = desk.actor

    def revision(self, entered: Tree, stored: Record) -> Prepared:
        is_deleted = stored.state is State.DELETED
        found = obstacle(self._actor, self._collection, stored, "restore" if is_deleted else "edit")
        if found and (is_deleted or completed(entered, self._profile, stored.tree) != stored.tree):
            return Prepared(stored, stored, [Problem(None, (), found.args[0])])
        return super().revision(entered, stored)
