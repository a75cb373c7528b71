"""Turns a profile's rules into functions, and refuses a rule that reads what it may not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from mappings.crosswalks.filters import make_filter
from mappings.crosswalks.templates import Placeholder, Section, parse_template
from mappings.labels import loosely
from mappings.messages import Message
from mappings.schema.code_lists import CodeList
from mappings.schema.fields import Field
from mappings.schema.spec import Condition, Location, ProfileError, Rule, Visibility
from mappings.schema.tree import Scope, descend, scopes


class Statement(NamedTuple):
    """One thing that a crosswalk says, such as a creator's name, with parts such as the role."""

    text: str
    parts: Mapping[str, list[str]] = {}

    def part(self, name: str) -> str:
        return next(iter(self.parts.get(name, ())), "")


Producer = Callable[[Scope], list[str]]
Stater = Callable[[Scope], list[Statement]]
Test = Callable[[Scope], bool]

ANYTHING = frozenset(Visibility)
DISPLAYED = frozenset({Visibility.PUBLIC})
SEARCHABLE = frozenset({Visibility.PUBLIC, Visibility.INDEXED})

_ANY_VALUE = "*"
_BETWEEN_VALUES = "、"


@dataclass(frozen=True)
class Compiler:
    """Compiles rules as seen from one group. What it returns takes a scope that ends in a repeat of that group."""

    group: Field
    code_lists: Mapping[Field, CodeList]
    maps: Mapping[str, Mapping[str, str]]
    may_read: frozenset[Visibility]
    # Names such as @key. The caller puts their values in the record's own tree.
    specials: frozenset[str] = frozenset({"@key"})

    def within(self, group: Field) -> Compiler:
        return replace(self, group=group)

    def statements(self, rule: Rule, location: Location) -> Stater:
        inner, places = self.places(rule, location)
        texts = inner._texts(rule, location)
        parts = {name: inner.all_of(rules, (*location, "parts", name)) for name, rules in rule.parts.items()}

        def state(scope: Scope) -> list[Statement]:
            stated = []
            for place in places(scope):
                if found := texts(place):
                    filled = {name: given for name, part in parts.items() if (given := part(place))}
                    stated += [Statement(text, filled) for text in found]
            return stated

        return state

    def producer(self, rule: Rule, location: Location) -> Producer:
        if rule.parts:
            raise ProfileError(
                (*location, "parts"),
                Message("crosswalk.nested_parts", 'only a crosswalk\'s outermost rule can have "parts". Move them up.'),
            )
        inner, places = self.places(rule, location)
        texts = inner._texts(rule, location)
        return lambda scope: [text for place in places(scope) for text in texts(place)]

    def all_of(self, rules: Iterable[Rule], location: Location) -> Producer:
        producers = [self.producer(rule, (*location, number)) for number, rule in enumerate(rules)]
        return lambda scope: [text for produce in producers for text in produce(scope)]

    def condition(self, condition: Condition, location: Location) -> Test:
        tests = [self._test(path, wanted, (*location, path)) for path, wanted in condition.items()]
        return lambda scope: all(test(scope) for test in tests)

    def template(self, template: str, location: Location) -> Producer:
        section = parse_template(template, location)
        if len(section.pieces) == 1 and isinstance(section.pieces[0], Placeholder):
            return self._placeholder(section.pieces[0], location)
        self._check_repeats_stay_together(section, location)
        write = self._section(section, location)
        return lambda scope: [text] if (text := write(scope).strip()) else []

    def places(self, rule: Rule, location: Location) -> tuple[Compiler, Callable[[Scope], Iterable[Scope]]]:
        """The repeats that a rule applies to, and the compiler that sees from inside them."""
        group = self.group if rule.each is None else self.group.find(rule.each, (*location, "each"))
        if not group.children:
            raise ProfileError(
                (*location, "each"),
                Message(
                    "crosswalk.each_of_field",
                    '"%(each)s" is a field, not a group. Write text: "{%(each)s}".',
                    each=rule.each,
                ),
            )
        inner, depth = self.within(group), self.group.shared_depth(group)
        steps = [each.id for each in group.lineage[depth:]]
        if not (rule.each or rule.when or rule.unless):
            return inner, lambda scope: (scope,)
        wanted = inner.condition(rule.when, (*location, "when"))
        barred = inner.condition(rule.unless, (*location, "unless")) if rule.unless else lambda _: False

        def places(scope: Scope) -> Iterable[Scope]:
            return (each for each in scopes(scope[: depth + 1], steps) if wanted(each) and not barred(each))

        return inner, places

    def _texts(self, rule: Rule, location: Location) -> Producer:
        if (rule.text is not None) + bool(rule.first) + bool(rule.join) != 1:
            raise ProfileError(
                location, Message("crosswalk.rule_kind", 'a rule needs exactly one of "text", "first" and "join".')
            )
        if rule.text is not None:
            produce = self.template(rule.text, (*location, "text"))
        elif rule.first:
            produce = self._first(rule.first, (*location, "first"))
        else:
            produce = self._joined(rule.join, rule.separator, (*location, "join"))
        return (lambda scope: [rule.before + text for text in produce(scope)]) if rule.before else produce

    def _first(self, rules: list[Rule], location: Location) -> Producer:
        producers = [self.producer(rule, (*location, number)) for number, rule in enumerate(rules)]
        return lambda scope: next((found for produce in producers if (found := produce(scope))), [])

    def _joined(self, rules: list[Rule], separator: str, location: Location) -> Producer:
        produce = self.all_of(rules, location)
        return lambda scope: [separator.join(found)] if (found := produce(scope)) else []

    def _test(self, path: str, wanted: list[str], location: Location) -> Test:
        read = self._placeholder(Placeholder(path, ()), location)
        if _ANY_VALUE in wanted:
            return lambda scope: bool(read(scope))
        spellings = {loosely(value) for value in wanted}
        return lambda scope: any(loosely(value) in spellings for value in read(scope) or [""])

    def _section(self, section: Section, location: Location) -> Callable[[Scope], str]:
        pieces = [(type(piece), self._piece(piece, location)) for piece in section.pieces]
        is_constant = not any(section.placeholders())

        def write(scope: Scope) -> str:
            written, has_value = [], is_constant
            for kind, piece in pieces:
                text = piece(scope)
                if kind is Placeholder and not text:
                    return ""
                has_value = has_value or (kind is not str and bool(text))
                written.append(text)
            return "".join(written) if has_value else ""

        return write

    def _piece(self, piece: str | Placeholder | Section, location: Location) -> Callable[[Scope], str]:
        if isinstance(piece, str):
            return lambda _: piece
        if isinstance(piece, Section):
            return self._section(piece, location)
        read = self._placeholder(piece, location)
        return lambda scope: _BETWEEN_VALUES.join(read(scope))

    def _placeholder(self, placeholder: Placeholder, location: Location) -> Producer:
        depth, steps, codes = 0, [placeholder.path], None
        if placeholder.path not in self.specials:
            field = self._readable(placeholder.path, location)
            depth, codes = self.group.shared_depth(field), self.code_lists.get(field)
            steps = [each.id for each in field.lineage[depth:]]
        filters = [make_filter(name, codes, self.maps, location) for name in placeholder.filters]

        def read(scope: Scope) -> list[str]:
            found = descend(scope[depth], steps)
            for change in filters:
                found = [text for value in found for text in change(value, scope[: depth + 1]) if text]
            return found

        return read

    def _readable(self, path: str, location: Location) -> Field:
        field = self.group.find_leaf(path, location)
        if field.spec.visibility not in self.may_read:
            is_staff = field.spec.visibility is Visibility.STAFF
            kind = (
                Message("crosswalk.staff_field", "a staff field")
                if is_staff
                else Message("crosswalk.indexed_field", "indexed, not for display")
            )
            cure = Message("crosswalk.make_public", 'Take it out of the rule, or give the field "visibility: public".')
            raise ProfileError(
                location,
                Message(
                    "crosswalk.would_publish",
                    '"%(path)s" (%(field)s) is %(kind)s, and this rule would publish it. %(cure)s',
                    path=path,
                    field=field.heading(),
                    kind=kind,
                    cure=cure,
                ),
            )
        return field

    def _check_repeats_stay_together(self, section: Section, location: Location) -> None:
        paths = {each.path for each in section.placeholders()} - self.specials
        fields = [self.group.find_leaf(path, location) for path in paths]
        crossed = Counter(
            group
            for field in fields
            for group in field.lineage[self.group.shared_depth(field) : -1]
            if group.spec.repeatable
        )
        for group, count in crossed.items():
            if count > 1:
                cure = Message(
                    "crosswalk.add_each",
                    'Add "each: %(path)s", so that the parts of one repeat stay together.',
                    path=group.path,
                )
                raise ProfileError(
                    location,
                    Message(
                        "crosswalk.mixed_repeats",
                        'this template mixes the repeats of "%(path)s". %(cure)s',
                        path=group.path,
                        cure=cure,
                    ),
                )
