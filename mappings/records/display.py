"""A record laid out for reading, which may differ from how it is entered."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from mappings.crosswalks.rules import TextProducer
from mappings.profiles.profile import Profile
from mappings.records.public_view import PublicView
from mappings.schema.fields import Field
from mappings.schema.spec import Flag
from mappings.schema.tree import Scope, Tree


@dataclass(frozen=True)
class DisplayEntry:
    """A label with its values, or with the entries of one repeat of a group."""

    field: Field
    label: str
    values: tuple[str, ...] = ()
    entries: tuple[DisplayEntry, ...] = ()


def public_entries(view: PublicView, language: str, flag: Flag = "detail") -> list[DisplayEntry]:
    return lay_out(view.tree, view.profile, language, lambda field: flag in field.public_flags)


def lay_out(
    tree: Tree, profile: Profile, language: str, is_shown: Callable[[Field], bool], *, as_entered: bool = False
) -> list[DisplayEntry]:
    """`as_entered` leaves the profile's display rules aside, since one may stand for a group and leave parts out."""
    if as_entered:
        layout = _DisplayLayout(language, label_rules={}, text_rules={})
    else:
        layout = _DisplayLayout(language, label_rules=profile.display_labels, text_rules=profile.display_texts)
    shown = _filter_tree(tree, profile.root, is_shown)
    return layout.group_entries(profile.root, (shown,))


def _filter_tree(node: Tree, group: Field, is_shown: Callable[[Field], bool]) -> Tree:
    """Display rules run on this, so that they cannot bring in a value which is not to be shown."""
    kept: Tree = {}
    for field in group.children.values():
        entries = node.get(field.id)
        if not entries:
            continue
        if field.children:
            repeats = [_filter_tree(repeat, field, is_shown) for repeat in entries]
            if any(repeats):
                kept[field.id] = [repeat for repeat in repeats if repeat]
        elif is_shown(field):
            kept[field.id] = entries
    return kept


@dataclass(frozen=True)
class _DisplayLayout:
    language: str
    label_rules: Mapping[Field, TextProducer]
    text_rules: Mapping[Field, TextProducer]

    def group_entries(self, group: Field, scope: Scope) -> list[DisplayEntry]:
        entries: list[DisplayEntry] = []
        for field in group.children.values():
            for entry in self._field_entries(field, scope):
                if entries and _share_a_label(entries[-1], entry):
                    previous = entries.pop()
                    entry = DisplayEntry(entry.field, entry.label, previous.values + entry.values)
                entries.append(entry)
        return entries

    def _field_entries(self, field: Field, scope: Scope) -> Iterator[DisplayEntry]:
        """One for each repeat of a group, or one for all of a field's values."""
        stored = scope[-1].get(field.id, [])
        if field.children:
            for repeat in stored:
                yield self._entry(field, (*scope, repeat))
        elif stored:
            yield self._entry(field, scope)

    def _entry(self, field: Field, scope: Scope) -> DisplayEntry:
        label = self._label(field, scope)
        if field in self.text_rules:
            texts = self.text_rules[field](scope)
            if texts:
                return DisplayEntry(field, label, values=tuple(texts))
        if field.children:
            return DisplayEntry(field, label, entries=tuple(self.group_entries(field, scope)))
        return DisplayEntry(field, label, values=tuple(scope[-1][field.id]))

    def _label(self, field: Field, scope: Scope) -> str:
        if field in self.label_rules:
            labels = self.label_rules[field](scope)
            if labels:
                return labels[0]
        return field.spec.label(self.language)


def _share_a_label(first: DisplayEntry, second: DisplayEntry) -> bool:
    if not first.values or not second.values:
        return False
    return first.field is second.field and first.label == second.label


def brief_cells(entries: list[DisplayEntry]) -> dict[Field, str]:
    """One line for each of the outermost fields."""
    texts_by_field: dict[Field, list[str]] = {}
    for entry in entries:
        texts_by_field.setdefault(entry.field, []).append(_one_line(entry))
    return {field: "；".join(texts) for field, texts in texts_by_field.items()}


def _one_line(entry: DisplayEntry) -> str:
    if entry.values:
        return "、".join(entry.values)
    return " ".join(brief_cells(list(entry.entries)).values())
