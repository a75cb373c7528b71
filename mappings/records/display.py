"""A record laid out for reading, which may differ from how it is entered."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from mappings.crosswalks.rules import Producer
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
    rules = ({}, {}) if as_entered else (profile.display_labels, profile.display_texts)
    return _Layout(language, *rules).entries(profile.root, (_only(tree, profile.root, is_shown),))


def _only(node: Tree, group: Field, is_shown: Callable[[Field], bool]) -> Tree:
    """Display rules run on this, so that they cannot bring in a value which is not to be shown."""
    kept: Tree = {}
    for field in group.children.values():
        entries = node.get(field.id, [])
        if field.children:
            entries = [part for each in entries if (part := _only(each, field, is_shown))]
        if entries and (field.children or is_shown(field)):
            kept[field.id] = entries
    return kept


@dataclass(frozen=True)
class _Layout:
    language: str
    labels: Mapping[Field, Producer]
    texts: Mapping[Field, Producer]

    def entries(self, group: Field, scope: Scope) -> list[DisplayEntry]:
        entries: list[DisplayEntry] = []
        for entry in (each for field in group.children.values() for each in self._field(field, scope)):
            last = entries[-1] if entries else None
            if last and last.values and entry.values and (last.field, last.label) == (entry.field, entry.label):
                entries[-1] = DisplayEntry(last.field, last.label, last.values + entry.values)
            else:
                entries.append(entry)
        return entries

    def _field(self, field: Field, scope: Scope) -> Iterator[DisplayEntry]:
        stored = scope[-1].get(field.id, [])
        for place in [(*scope, each) for each in stored] if field.children else [scope] * bool(stored):
            label = self._label(field, place)
            if field in self.texts and (texts := self.texts[field](place)):
                yield DisplayEntry(field, label, tuple(texts))
            elif field.children:
                yield DisplayEntry(field, label, entries=tuple(self.entries(field, place)))
            else:
                yield DisplayEntry(field, label, tuple(stored))

    def _label(self, field: Field, place: Scope) -> str:
        written = self.labels[field](place) if field in self.labels else []
        return written[0] if written else field.spec.label(self.language)


def brief_cells(entries: list[DisplayEntry]) -> dict[Field, str]:
    """One line for each of the outermost fields."""
    lines: dict[Field, list[str]] = {}
    for entry in entries:
        lines.setdefault(entry.field, []).append(
            "、".join(entry.values) or " ".join(brief_cells(list(entry.entries)).values())
        )
    return {field: "；".join(each) for field, each in lines.items()}
