"""Which field of a new profile takes the values of each field of the old one."""

from collections.abc import Collection
from functools import cached_property

from mappings.labels import loosely
from mappings.profiles.profile import Profile
from mappings.records.columns import Column, Headings
from mappings.refusal import Refusal
from mappings.schema.fields import Field


class FieldMap:
    """By `was`; else by id; else by label."""

    def __init__(self, old: Profile, new: Profile) -> None:
        self.old, self.new = old, new
        self.heirs: dict[str, Field] = {}
        # Where an old label was a whole heading, such as 尺寸[2]-數值, and so names a repeat.
        self.columns: dict[str, Column] = {}
        self._origins: dict[Field, Field] = {new.root: old.root}
        self._claims = {field.spec.was: field for field in new.fields if field.spec.was}
        self._found_later: dict[tuple[str, str], Field | None] = {}
        for path, field in self._claims.items():
            self._join(old.root.below(path), field)
        self._match_inside(new.root)
        self._match_headings()
        self._match_leftovers()

    def origin(self, field: Field) -> Field | None:
        return self._origins.get(field)

    def check_claims(self, set_aside: Collection[str]) -> None:
        """A mistyped `was` would set a whole field aside. One that is left from an earlier change does no harm."""
        for path, field in self._claims.items():
            if field not in self._origins and path not in set_aside:
                kind = "group" if field.children else "field"
                raise Refusal(
                    f'"{field.path}" says that it was "{path}", but the collection has no such {kind}. Nothing was '
                    'changed. "lianmu profile show" prints the ids; join them with dots.'
                )

    def heir_of_removed(self, path: str, heading: str) -> Field | None:
        """The new field, if any, for values whose own field went in an earlier change."""
        if (path, heading) not in self._found_later:
            column = self._headings.column(heading)
            known = (self._claims.get(path), self.new.root.below(self.carried(path)), column and column.field)
            fresh = (each for each in known if each and not each.children and each not in self._origins)
            self._found_later[path, heading] = next(fresh, None)
        return self._found_later[path, heading]

    def carried(self, path: str) -> str:
        """The path of something that is gone, after the moves of the groups that it was in."""
        group, _, id = path.rpartition(".")
        if not group:
            return path
        heir = self.heirs.get(group)
        return f"{heir.path if heir else self.carried(group)}.{id}"

    @cached_property
    def _headings(self) -> Headings:
        return Headings(self.new)

    def _join(self, old: Field | None, new: Field) -> None:
        if old and bool(old.children) == bool(new.children) and old.path not in self.heirs and new not in self._origins:
            self.heirs[old.path], self._origins[new] = new, old

    def _match_inside(self, group: Field) -> None:
        earlier = self._origins[group].children if group in self._origins else {}
        for field in group.children.values():
            self._join(earlier.get(field.id), field)
            self._join(self.old.root.below(field.path), field)
        for field in (each for each in group.children.values() if each not in self._origins):
            for namesake in (each for each in earlier.values() if _labels(each) & _labels(field)):
                self._join(namesake, field)
        for field in group.children.values():
            self._match_inside(field)

    def _unmatched(self) -> list[Field]:
        return [field for field in self.old.leaves if field.path not in self.heirs]

    def _match_headings(self) -> None:
        """As an import would take them. Several columns may be the repeats of one field."""
        taken = set(self._origins)
        for old in self._unmatched():
            column = self._headings.column(old.heading())
            if column and (column.field not in taken or any(column.numbers)):
                self.heirs[old.path], self.columns[old.path] = column.field, column
                self._origins.setdefault(column.field, old)

    def _match_leftovers(self) -> None:
        unmatched = self._unmatched()
        for field in (each for each in self.new.leaves if each not in self._origins):
            namesakes = [old for old in unmatched if _labels(old) & _labels(field)]
            rivals = [each for each in self.new.leaves if each not in self._origins and _labels(each) & _labels(field)]
            # Across groups a label is weak evidence: 入藏-日期 is not the public 日期.
            if len(namesakes) == len(rivals) == 1 and namesakes[0].spec.visibility is field.spec.visibility:
                self._join(namesakes[0], field)
        if len(self.old.key_fields) == len(self.new.key_fields) == 1:
            self._join(self.old.key_fields[0], self.new.key_fields[0])
        for old in self._unmatched():
            if old.spec.role and (column := self._headings.column(old.spec.role)):
                self._join(old, column.field)


def _labels(field: Field) -> set[str]:
    return {loosely(label) for label in (field.spec.zh, field.spec.en) if label}
