"""What an import is asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from store.accounts.rights import Actor
from store.collections.collections import Collection
from store.operations.imports.column_mapper import ColumnMapper
from store.operations.imports.declared_columns import DeclaredColumnMapper
from store.operations.imports.inferred_columns import InferredColumnMapper
from store.operations.imports.permissions import may_change_public_fields
from store.operations.imports.report import ImportReport


@dataclass(frozen=True)
class ImportRequest:
    collection: str
    path: Path
    author: str
    profile: Profile | None = None
    title: str | None = None
    assigned: Mapping[str, str] = field(default_factory=dict)
    publish: bool = False
    dry_run: bool = False
    skip_invalid: bool = False
    encoding: str | None = None
    sheet: str | None = None
    rejects: Path | None = None
    # Whose rights apply. The command line has no actor: it may do anything, and may also fill in system fields, to
    # bring a record's history from an older system.
    actor: Actor | None = None

    @property
    def author_name(self) -> str:
        if self.actor:
            return self.actor.name
        return self.author


def choose_profile(request: ImportRequest, existing: Collection | None) -> Profile | None:
    if existing is None:
        return request.profile
    if request.profile and request.profile.spec.name != existing.profile_name:
        message = Message(
            "import.other_profile",
            '"%(collection)s" already has the profile "%(profile)s". Leave out --profile, '
            'change it with "lianmu profile apply", or import into a new collection.',
            collection=existing.name,
            profile=existing.profile_name,
        )
        raise Refusal(message)
    return existing.profile


def make_mapper(request: ImportRequest, profile: Profile | None, report: ImportReport) -> ColumnMapper:
    if profile and not profile.spec.inferred:
        return DeclaredColumnMapper(profile, request.assigned, report, takes_system_values=request.actor is None)
    may_change_public = may_change_public_fields(request.actor, request.collection)
    return InferredColumnMapper(profile, request.assigned, report, may_change_public=may_change_public)
