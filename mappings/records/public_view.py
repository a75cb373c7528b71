"""The one gate to the public."""

from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import quote

from mappings.markup import web_link
from mappings.pictures import Access, Picture
from mappings.profiles.profile import Form, Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility
from mappings.schema.tree import Scope, Tree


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
    shown = [each for each in pictures if each.access is not Access.CLOSED]
    return PublicView(
        collection, key, _open_part((record,), profile.root, profile), profile, profile.form_of(record), shown
    )


def _open_part(scope: Scope, group: Field, profile: Profile) -> Tree:
    # The profile is walked, not the record, so a value that no field declares cannot pass.
    shown: Tree = {}
    for field in group.children.values():
        entries = scope[-1].get(field.id)
        if entries and field.children:
            is_open = profile.public_when.get(field, lambda _: True)
            repeats = ((*scope, each) for each in entries if isinstance(each, dict))
            entries = [part for place in repeats if is_open(place) and (part := _open_part(place, field, profile))]
        elif entries:
            entries = [each for each in entries if isinstance(each, str) and _is_open(field, each)]
        if entries:
            shown[field.id] = entries
    return shown


def _is_open(field: Field, value: str) -> bool:
    # A column of links often has a path on someone's disk among its addresses.
    return field.spec.visibility is not Visibility.STAFF and (field.spec.type != "url" or web_link(value) is not None)
