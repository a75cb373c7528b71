"""Which field of a new profile takes the values of each field of the old one."""

from collections.abc import Collection
from functools import cached_property

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.records.columns import Column, HeadingMatcher
from mappings.refusal import Refusal
from mappings.schema.fields import Field


class FieldMap:
    """Pairs each old field, the source, with a new one, its target: by `was`; else by id; else by label."""

    def __init__(self, old: Profile, new: Profile) -> None:
        self.old = old
        self.new = new
        # By the path of the old field or group.
        self.targets: dict[str, Field] = {}
        # Where an old label was a whole heading, such as 尺寸[2]-數值, and so names a repeat.
        self.columns: dict[str, Column] = {}
        self._sources: dict[Field, Field] = {new.root: old.root}
        self._by_was = {field.spec.was: field for field in new.fields if field.spec.was}
        self._targets_of_removed: dict[tuple[str, str], Field | None] = {}

        # From the strongest evidence to the weakest. A field stays with its first partner.
        self._match_by_was()
        self._match_children(new.root)
        self._match_by_heading()
        self._match_across_groups()
        self._match_keys()
        self._match_by_role()

    def source_of(self, field: Field) -> Field | None:
        return self._sources.get(field)

    def check_was_paths(self, set_aside_paths: Collection[str]) -> None:
        """A mistyped `was` would set a whole field aside. One that is left from an earlier change does no harm."""
        for path, field in self._by_was.items():
            if field not in self._sources and path not in set_aside_paths:
                raise Refusal(_unknown_was_message(field, path))

    def target_of_removed(self, path: str, heading: str) -> Field | None:
        """The new field, if any, for values whose own field went in an earlier change."""
        if (path, heading) not in self._targets_of_removed:
            self._targets_of_removed[path, heading] = self._find_target_of_removed(path, heading)
        return self._targets_of_removed[path, heading]

    def moved_path(self, path: str) -> str:
        """The path of something that is gone, after the moves of the groups that it was in."""
        group_path, _, field_id = path.rpartition(".")
        if not group_path:
            return path
        if group_path in self.targets:
            return f"{self.targets[group_path].path}.{field_id}"
        return f"{self.moved_path(group_path)}.{field_id}"

    @cached_property
    def _headings(self) -> HeadingMatcher:
        return HeadingMatcher(self.new)

    def _find_target_of_removed(self, path: str, heading: str) -> Field | None:
        candidates = [self._by_was.get(path), self.new.root.below(self.moved_path(path))]
        column = self._headings.column(heading)
        if column:
            candidates.append(column.field)
        for field in candidates:
            if field and not field.children and field not in self._sources:
                return field
        return None

    def _pair(self, source: Field | None, target: Field) -> None:
        """Does nothing if either has a partner already, or if only one of them is a group."""
        if source is None or source.path in self.targets or target in self._sources:
            return
        if bool(source.children) != bool(target.children):
            return
        self.targets[source.path] = target
        self._sources[target] = source

    def _unmatched_old_leaves(self) -> list[Field]:
        return [field for field in self.old.leaves if field.path not in self.targets]

    def _unmatched_new_leaves(self) -> list[Field]:
        return [field for field in self.new.leaves if field not in self._sources]

    def _match_by_was(self) -> None:
        for path, field in self._by_was.items():
            self._pair(self.old.root.below(path), field)

    def _match_children(self, group: Field) -> None:
        """By id and then by label, among the children of the group that this one was."""
        old_children = {}
        if group in self._sources:
            old_children = self._sources[group].children
        for field in group.children.values():
            self._pair(old_children.get(field.id), field)
            self._pair(self.old.root.below(field.path), field)
        for field in group.children.values():
            if field in self._sources:
                continue
            for old_field in old_children.values():
                if _share_a_label(old_field, field):
                    self._pair(old_field, field)
        for field in group.children.values():
            self._match_children(field)

    def _match_by_heading(self) -> None:
        """As an import would take them. Several columns may be the repeats of one field."""
        taken = set(self._sources)
        for source in self._unmatched_old_leaves():
            column = self._headings.column(source.heading())
            if column and (column.field not in taken or any(column.numbers)):
                self.targets[source.path] = column.field
                self.columns[source.path] = column
                self._sources.setdefault(column.field, source)

    def _match_across_groups(self) -> None:
        """By a label that only one old and one new field have left."""
        old_leaves = self._unmatched_old_leaves()
        for field in self._unmatched_new_leaves():
            sources = [leaf for leaf in old_leaves if _share_a_label(leaf, field)]
            targets = [leaf for leaf in self._unmatched_new_leaves() if _share_a_label(leaf, field)]
            if len(sources) != 1 or len(targets) != 1:
                continue
            # Across groups a label is weak evidence: 入藏-日期 is not the public 日期.
            if sources[0].spec.visibility is field.spec.visibility:
                self._pair(sources[0], field)

    def _match_keys(self) -> None:
        if len(self.old.key_fields) == 1 and len(self.new.key_fields) == 1:
            self._pair(self.old.key_fields[0], self.new.key_fields[0])

    def _match_by_role(self) -> None:
        for source in self._unmatched_old_leaves():
            if not source.spec.role:
                continue
            column = self._headings.column(source.spec.role)
            if column:
                self._pair(source, column.field)


def _share_a_label(one: Field, other: Field) -> bool:
    return not _labels(one).isdisjoint(_labels(other))


def _labels(field: Field) -> set[str]:
    return {normalise_label(label) for label in (field.spec.zh, field.spec.en) if label}


def _unknown_was_message(field: Field, was: str) -> Message:
    if field.children:
        return Message(
            "profile_change.was_unknown_group",
            '"%(path)s" says that it was "%(was)s", but the collection has no such group. Nothing was changed. '
            '"lianmu profile show" prints the ids; join them with dots.',
            path=field.path,
            was=was,
        )
    return Message(
        "profile_change.was_unknown_field",
        '"%(path)s" says that it was "%(was)s", but the collection has no such field. Nothing was changed. '
        '"lianmu profile show" prints the ids; join them with dots.',
        path=field.path,
        was=was,
    )
