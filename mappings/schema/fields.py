"""A profile's fields as a tree that knows its own paths."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

from mappings.messages import Message
from mappings.schema.spec import FieldSpec, Flag, Location, ProfileError, Visibility

_PUBLIC_FLAGS: dict[Visibility, list[Flag]] = {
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
        self.lineage: tuple[Field, ...] = (*parent.lineage, self) if parent else ()
        self.path = ".".join(each.id for each in self.lineage)
        self.children = {
            child.id: Field(child, self, (*location, "fields", number)) for number, child in enumerate(spec.fields)
        }

    def __repr__(self) -> str:
        return f"<Field {self.path}>"

    @property
    def public_flags(self) -> list[Flag]:
        return _PUBLIC_FLAGS[self.spec.visibility] if self.spec.for_public is None else self.spec.for_public

    @property
    def repeats(self) -> bool:
        """Whether a record can hold this more than once, by itself or through a group above it."""
        return any(each.spec.repeatable for each in self.lineage)

    def heading(self, language: str = "zh") -> str:
        return "-".join(each.spec.label(language) for each in self.lineage)

    def descendants(self) -> Iterator[Field]:
        for child in self.children.values():
            yield child
            yield from child.descendants()

    def leaves(self) -> Iterator[Field]:
        if not self.children:
            yield self
        yield from (each for each in self.descendants() if not each.children)

    def below(self, path: str) -> Field | None:
        found: Field | None = self
        for step in path.split("."):
            found = found.children.get(step) if found else None
        return found

    def find(self, path: str, location: Location) -> Field:
        """The field that a path names, seen from here: in this group, else in the groups around it."""
        scopes = list(self._scopes())
        if path.startswith("/"):
            scopes, path = scopes[-1:], path[1:]
        for scope in scopes:
            if found := scope.below(path):
                return found
        known = [each.path.removeprefix(f"{scope.path}.") for scope in scopes for each in scope.descendants()]
        near = get_close_matches(path, known, n=1)
        cure = (
            Message("profile.did_you_mean", 'Did you mean "%(near)s"?', near=near[0])
            if near
            else Message("profile.name_by_ids", "Name it by its ids, joined with dots.")
        )
        raise ProfileError(
            location, Message("profile.unknown_field", 'there is no field "%(path)s". %(cure)s', path=path, cure=cure)
        )

    def find_leaf(self, path: str, location: Location) -> Field:
        found = self.find(path, location)
        if found.children:
            example = next(found.leaves()).path
            raise ProfileError(
                location,
                Message(
                    "profile.is_group",
                    '"%(path)s" is a group. Name one of its fields, such as "%(example)s".',
                    path=path,
                    example=example,
                ),
            )
        return found

    def shared_depth(self, other: Field) -> int:
        """How many groups the two have in common, counted from the record down."""
        return sum(ours is theirs for ours, theirs in zip(self.lineage, other.lineage, strict=False))

    def _scopes(self) -> Iterator[Field]:
        scope: Field | None = self
        while scope:
            yield scope
            scope = scope.parent
