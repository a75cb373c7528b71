"""A profile's fields as a tree that knows its own paths."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

from mappings.messages import Message
from mappings.schema.field_types import FIELD_TYPES, FieldType
from mappings.schema.spec import FieldSpec, Flag, Location, ProfileError, Visibility

_DEFAULT_PUBLIC_FLAGS: dict[Visibility, list[Flag]] = {
    Visibility.PUBLIC: ["keyword", "detail"],
    Visibility.INDEXED: ["keyword"],
    Visibility.STAFF: [],
}


class Field:
    """A field or a group. The root is a nameless group that stands for the record."""

    def __init__(self, spec: FieldSpec, parent: Field | None = None, location: Location = ()) -> None:
        self.spec = spec
        self.id = spec.id
        self.parent = parent
        self.location = location
        # The groups above it, then itself. The root is in no lineage.
        self.lineage: tuple[Field, ...] = ()
        if parent:
            self.lineage = (*parent.lineage, self)
        self.steps: tuple[str, ...] = tuple(field.id for field in self.lineage)
        self.path = ".".join(self.steps)
        self.children: dict[str, Field] = {}
        for number, child in enumerate(spec.fields):
            self.children[child.id] = Field(child, self, (*location, "fields", number))

    def __repr__(self) -> str:
        return f"<Field {self.path}>"

    @property
    def type(self) -> FieldType:
        return FIELD_TYPES[self.spec.type]

    @property
    def public_flags(self) -> list[Flag]:
        if self.spec.for_public is None:
            return _DEFAULT_PUBLIC_FLAGS[self.spec.visibility]
        return self.spec.for_public

    @property
    def repeats(self) -> bool:
        """Whether a record can hold this more than once, by itself or through a group above it."""
        return any(field.spec.repeatable for field in self.lineage)

    def heading(self, language: str = "zh") -> str:
        return "-".join(field.spec.label(language) for field in self.lineage)

    def descendants(self) -> Iterator[Field]:
        for child in self.children.values():
            yield child
            yield from child.descendants()

    def leaves(self) -> Iterator[Field]:
        if not self.children:
            yield self
        for child in self.children.values():
            yield from child.leaves()

    def below(self, path: str) -> Field | None:
        field = self
        for step in path.split("."):
            if step not in field.children:
                return None
            field = field.children[step]
        return field

    def find(self, path: str, location: Location) -> Field:
        """The field that a path names, seen from here: in this group, else in the groups around it."""
        groups = list(self._self_and_ancestors())
        if path.startswith("/"):
            root = groups[-1]
            groups = [root]
            path = path.removeprefix("/")
        for group in groups:
            if field := group.below(path):
                return field
        raise ProfileError(location, _unknown_field(path, groups))

    def find_leaf(self, path: str, location: Location) -> Field:
        field = self.find(path, location)
        if field.children:
            message = Message(
                "profile.is_group",
                '"%(path)s" is a group. Name one of its fields, such as "%(example)s".',
                path=path,
                example=next(field.leaves()).path,
            )
            raise ProfileError(location, message)
        return field

    def shared_depth(self, other: Field) -> int:
        """How many groups the two have in common, counted from the record down."""
        depth = 0
        for ours, theirs in zip(self.lineage, other.lineage, strict=False):
            if ours is not theirs:
                break
            depth += 1
        return depth

    def _self_and_ancestors(self) -> Iterator[Field]:
        field: Field | None = self
        while field:
            yield field
            field = field.parent


def _unknown_field(path: str, groups: list[Field]) -> Message:
    known_paths = []
    for group in groups:
        for field in group.descendants():
            known_paths.append(field.path.removeprefix(f"{group.path}."))
    matches = get_close_matches(path, known_paths, n=1)
    if matches:
        return Message(
            "profile.misspelt_field",
            'there is no field "%(path)s". Did you mean "%(near)s"?',
            path=path,
            near=matches[0],
        )
    return Message(
        "profile.unknown_field", 'there is no field "%(path)s". Name it by its ids, joined with dots.', path=path
    )
