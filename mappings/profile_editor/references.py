"""Keeps a profile's rules in step with its fields: they follow one that moves, and drop one that they cannot read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from mappings.crosswalks.rules import ANYTHING
from mappings.crosswalks.templates import Placeholder, Section, parse_template
from mappings.profiles.includes import Document
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility


class BrokenReference(Exception):
    """A rule names a field that is gone, or that it may no longer read."""

    def __init__(self, field: Field) -> None:
        self.field = field


@dataclass(frozen=True)
class References:
    """Rewrites what was written in the group `before`, for the group `after`."""

    heirs: Mapping[Field, Field]
    before: Field
    after: Field
    recode: Callable[[Field, str], str]
    may_read: frozenset[Visibility] = ANYTHING

    def heir(self, name: str) -> Field:
        field = self.before.find(name, ())
        heir = self.heirs.get(field)
        if heir is None or not (heir.children or heir.spec.visibility in self.may_read):
            raise BrokenReference(field)
        return heir

    def name(self, name: str) -> str:
        if name.startswith("@"):
            return name
        heir = self.heir(name)
        if name.startswith("/"):
            return f"/{heir.path}"
        groups = (*reversed(self.after.lineage), _root_of(self.after))
        for spelling in (name, heir.id, heir.path):
            if next(filter(None, (group.below(spelling) for group in groups)), None) is heir:
                return spelling
        return f"/{heir.path}"

    def condition(self, condition: Mapping[str, list[str]]) -> dict[str, list[str]]:
        return {
            self.name(name): [self.recode(self.before.find(name, ()), each) for each in wanted]
            for name, wanted in condition.items()
        }

    def template(self, template: str) -> str:
        section = parse_template(template, ())
        kept = self._section(section)
        return template if kept == section else _written(kept)

    def rules(self, rules: list[Document]) -> list[Document]:
        return [kept for rule in rules if (kept := self.rule(rule))]

    def rule(self, rule: Document) -> Document | None:
        """None where nothing is left of it. A rule goes with its condition, so that it never says more than before."""
        try:
            inner, each = self.inside(rule.get("each"), rule.get("text", ""))
            kept: Document = {key: rule[key] for key in ("before", "separator") if key in rule} | each
            kept |= {key: inner.condition(rule[key]) for key in ("when", "unless") if key in rule}
            kept |= {"text": inner.template(rule["text"])} if "text" in rule else {}
        except BrokenReference:
            return None
        kept |= {key: rules for key in ("first", "join") if (rules := inner.rules(rule.get(key, [])))}
        if parts := {name: rules for name, given in rule.get("parts", {}).items() if (rules := inner.rules(given))}:
            kept["parts"] = parts
        return kept if kept.keys() & {"text", "first", "join"} else None

    def inside(self, each: str | None, template: str = "") -> tuple[References, dict[str, Any]]:
        """The references as seen from the group of a rule's `each`, and that key as it must now be."""
        before = self.before if each is None else self.before.find(each, ())
        inner = replace(self, before=before, after=self.heirs.get(before, self.after) if each else self.after)
        if mixed := inner._mixed_group(template):
            return replace(inner, after=mixed), {"each": f"/{mixed.path}"}
        return inner, {"each": self.name(each)} if each and before in self.heirs else {}

    def _mixed_group(self, template: str) -> Field | None:
        """A repeatable group that several fields of one template are now in."""
        names = {each.path for each in parse_template(template, ()).placeholders() if not each.path.startswith("@")}
        heirs = filter(None, (self.heirs.get(self.before.find(name, ())) for name in names))
        crossed = Counter(
            group
            for heir in heirs
            for group in heir.lineage[self.after.shared_depth(heir) : -1]
            if group.spec.repeatable
        )
        return max((group for group in crossed if crossed[group] > 1), key=lambda each: len(each.path), default=None)

    def _section(self, section: Section) -> Section:
        pieces: list[str | Placeholder | Section] = []
        lost = None
        for piece in section.pieces:
            if isinstance(piece, Section):
                try:
                    pieces.append(self._section(piece))
                except BrokenReference as error:
                    lost = error
            else:
                pieces.append(piece if isinstance(piece, str) else replace(piece, path=self.name(piece.path)))
        kept = Section(tuple(pieces))
        if lost and not any(kept.placeholders()):
            raise lost
        return kept


def _root_of(field: Field) -> Field:
    return _root_of(field.parent) if field.parent else field


def _written(section: Section) -> str:
    def written(piece: str | Placeholder | Section) -> str:
        if isinstance(piece, Placeholder):
            return "{" + ":".join((piece.path, *piece.filters)) + "}"
        return f"[{_written(piece)}]" if isinstance(piece, Section) else re.sub(r"([\\\[\]{}])", r"\\\1", piece)

    return "".join(map(written, section.pieces))
