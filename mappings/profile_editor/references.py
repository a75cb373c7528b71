"""Keeps a profile's rules in step with its fields: they follow one that moves, and drop one that they cannot read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from mappings.crosswalks.rules import ALL_VISIBILITIES
from mappings.crosswalks.templates import Placeholder, Section, parse_template
from mappings.profiles.includes import Document
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility

# Gives a field's value under the new name of its code.
Recode = Callable[[Field, str], str]

_TEMPLATE_SYNTAX = re.compile(r"([\\\[\]{}])")


class BrokenReference(Exception):
    """A rule names a field that is gone, or that it may no longer read."""

    def __init__(self, field: Field) -> None:
        self.field = field


@dataclass(frozen=True)
class ReferenceRewriter:
    """Rewrites what was written in `old_group`, for `new_group`. A name is relative to the group in which it stands."""

    # What each field of the old profile has become. One that was removed is absent.
    new_fields: Mapping[Field, Field]
    old_group: Field
    new_group: Field
    recode: Recode
    may_read: frozenset[Visibility] = ALL_VISIBILITIES

    def for_group(self, old_group: Field, new_group: Field) -> ReferenceRewriter:
        return replace(self, old_group=old_group, new_group=new_group)

    def limited_to(self, may_read: frozenset[Visibility]) -> ReferenceRewriter:
        return replace(self, may_read=may_read)

    def find_new_field(self, name: str) -> Field:
        old_field = self.old_group.find(name, ())
        new_field = self.new_fields.get(old_field)
        if new_field is None:
            raise BrokenReference(old_field)
        if not new_field.children and new_field.spec.visibility not in self.may_read:
            raise BrokenReference(old_field)
        return new_field

    def rewrite_name(self, name: str) -> str:
        """The name as it was if that still finds the field, and otherwise the shortest that does."""
        if name.startswith("@"):
            return name
        field = self.find_new_field(name)
        if not name.startswith("/"):
            for spelling in (name, field.id, field.path):
                if _resolve(spelling, self.new_group) is field:
                    return spelling
        return f"/{field.path}"

    def rewrite_condition(self, condition: Mapping[str, list[str]]) -> dict[str, list[str]]:
        rewritten = {}
        for name, values in condition.items():
            new_name = self.rewrite_name(name)
            rewritten[new_name] = [self.recode(self.old_group.find(name, ()), value) for value in values]
        return rewritten

    def rewrite_template(self, template: str) -> str:
        section = parse_template(template, ())
        rewritten = self._rewrite_section(section)
        if rewritten == section:
            return template
        return _format_section(rewritten)

    def rewrite_rules(self, rules: list[Document]) -> list[Document]:
        kept = []
        for rule in rules:
            rewritten = self.rewrite_rule(rule)
            if rewritten:
                kept.append(rewritten)
        return kept

    def rewrite_rule(self, rule: Document) -> Document | None:
        """None where nothing is left of it. A rule goes with its condition, so that it never says more than before."""
        rewritten: Document = {key: rule[key] for key in ("before", "separator") if key in rule}
        try:
            inner, each_path = self.enter_each(rule.get("each"), rule.get("text", ""))
            if each_path:
                rewritten["each"] = each_path
            for key in ("when", "unless"):
                if key in rule:
                    rewritten[key] = inner.rewrite_condition(rule[key])
            if "text" in rule:
                rewritten["text"] = inner.rewrite_template(rule["text"])
        except BrokenReference:
            return None
        for key in ("first", "join"):
            rules = inner.rewrite_rules(rule.get(key, []))
            if rules:
                rewritten[key] = rules
        parts = inner._rewrite_parts(rule.get("parts", {}))
        if parts:
            rewritten["parts"] = parts
        if not any(key in rewritten for key in ("text", "first", "join")):
            return None
        return rewritten

    def enter_each(self, each_path: str | None, template: str = "") -> tuple[ReferenceRewriter, str | None]:
        """The rewriter for the inside of a rule with this `each`, and the `each` that the rule now needs, if any."""
        inner = self
        if each_path:
            old_group = self.old_group.find(each_path, ())
            inner = self.for_group(old_group, self.new_fields.get(old_group, self.new_group))
        shared_group = inner._find_shared_group(template)
        if shared_group:
            return inner.for_group(inner.old_group, shared_group), f"/{shared_group.path}"
        if each_path and inner.old_group in self.new_fields:
            return inner, self.rewrite_name(each_path)
        return inner, None

    def _rewrite_parts(self, parts: Document) -> Document:
        rewritten = {}
        for name, rules in parts.items():
            kept = self.rewrite_rules(rules)
            if kept:
                rewritten[name] = kept
        return rewritten

    def _find_shared_group(self, template: str) -> Field | None:
        """The innermost repeatable group that several fields of one template are now in."""
        names = {placeholder.path for placeholder in parse_template(template, ()).placeholders()}
        field_counts: Counter[Field] = Counter()
        for name in names:
            if name.startswith("@"):
                continue
            field = self.new_fields.get(self.old_group.find(name, ()))
            if field:
                groups_between = field.lineage[self.new_group.shared_depth(field) : -1]
                field_counts.update(group for group in groups_between if group.spec.repeatable)
        shared = [group for group, count in field_counts.items() if count > 1]
        return max(shared, key=lambda group: len(group.path), default=None)

    def _rewrite_section(self, section: Section) -> Section:
        """A broken section in brackets is left out, as long as some placeholder remains."""
        pieces: list[str | Placeholder | Section] = []
        last_error = None
        for piece in section.pieces:
            if isinstance(piece, str):
                pieces.append(piece)
            elif isinstance(piece, Placeholder):
                pieces.append(replace(piece, path=self.rewrite_name(piece.path)))
            else:
                try:
                    pieces.append(self._rewrite_section(piece))
                except BrokenReference as error:
                    last_error = error
        rewritten = Section(tuple(pieces))
        if last_error and not any(rewritten.placeholders()):
            raise last_error
        return rewritten


def _resolve(name: str, group: Field) -> Field | None:
    """The field that a name stands for: in the group, else in the groups around it."""
    field = group.below(name)
    if field is None and group.parent:
        return _resolve(name, group.parent)
    return field


def _format_section(section: Section) -> str:
    return "".join(_format_piece(piece) for piece in section.pieces)


def _format_piece(piece: str | Placeholder | Section) -> str:
    if isinstance(piece, Placeholder):
        return "{" + ":".join((piece.path, *piece.filters)) + "}"
    if isinstance(piece, Section):
        return f"[{_format_section(piece)}]"
    return _TEMPLATE_SYNTAX.sub(r"\\\1", piece)
