"""The one gate to the public."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from mappings.pictures import Picture, PictureAccess
from mappings.profiles.profile import Form, Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility
from mappings.schema.tree import Scope, Tree, values


@dataclass(frozen=True)
class PublicView:
    """A record with only its `public` and `indexed` values. Everything that the public gets is made from this."""

    collection: str
    key: str
    tree: Tree
    profile: Profile
    form: Form
    pictures: Sequence[Picture] = ()

    @property
    def path(self) -> str:
        return record_path(self.collection, self.key)


def record_path(collection: str, key: str) -> str:
    return f"/c/{collection}/{quote(key, safe='')}"


def public_view(
    collection: str, key: str, record: Tree, profile: Profile, pictures: Sequence[Picture] = ()
) -> PublicView:
    return PublicView(
        collection=collection,
        key=key,
        tree=_public_tree((record,), profile.root, profile),
        profile=profile,
        form=profile.form_of(record),
        pictures=[picture for picture in pictures if picture.access is not PictureAccess.CLOSED],
    )


def takes_back(before: PublicView, after: PublicView) -> bool:
    """Whether a text that the public could read, or search for, is no longer anywhere in the record for it."""
    return not _exposed_texts(before) <= _exposed_texts(after)


def _exposed_texts(view: PublicView) -> set[tuple[Visibility, str]]:
    exposed = set()
    for field in view.profile.leaves:
        for text in values(view.tree, field):
            exposed.add((Visibility.INDEXED, text))
            exposed.add((field.spec.visibility, text))
    return exposed


def _public_tree(scope: Scope, group: Field, profile: Profile) -> Tree:
    # The profile is walked, not the record, so a value that no field declares cannot pass.
    tree: Tree = {}
    for field in group.children.values():
        entries = scope[-1].get(field.id)
        if not entries:
            continue
        if field.children:
            entries = _public_repeats(entries, scope, field, profile)
        elif field.spec.visibility is Visibility.STAFF:
            continue
        else:
            entries = [value for value in entries if isinstance(value, str) and field.type.may_publish(value)]
        if entries:
            tree[field.id] = entries
    return tree


def _public_repeats(repeats: list[Any], scope: Scope, group: Field, profile: Profile) -> list[Tree]:
    is_public = profile.public_when.get(group)
    public_repeats = []
    for repeat in repeats:
        if not isinstance(repeat, dict):
            continue
        repeat_scope = (*scope, repeat)
        if is_public is not None and not is_public(repeat_scope):
            continue
        if tree := _public_tree(repeat_scope, group, profile):
            public_repeats.append(tree)
    return public_repeats
