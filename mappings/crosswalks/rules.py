"""Turns a profile's rules into functions, and refuses a rule that reads what it may not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from mappings.crosswalks.filters import Filter, make_filter
from mappings.crosswalks.templates import Placeholder, Section, parse_template
from mappings.labels import normalise_label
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
        """The part's first value, if it has any."""
        values = self.parts.get(name)
        if not values:
            return ""
        return values[0]


TextProducer = Callable[[Scope], list[str]]
StatementProducer = Callable[[Scope], list[Statement]]
Predicate = Callable[[Scope], bool]
RepeatSelector = Callable[[Scope], list[Scope]]
TextWriter = Callable[[Scope], str]

ALL_VISIBILITIES = frozenset(Visibility)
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

    def compile_statements(self, rule: Rule, location: Location) -> StatementProducer:
        inner, select_repeats = self.compile_repeats(rule, location)
        produce_texts = inner._compile_body(rule, location)
        part_producers = {}
        for name, rules in rule.parts.items():
            part_producers[name] = inner._compile_all(rules, (*location, "parts", name))

        def produce(scope: Scope) -> list[Statement]:
            statements = []
            for repeat in select_repeats(scope):
                texts = produce_texts(repeat)
                if not texts:
                    continue
                parts = _produce_parts(part_producers, repeat)
                for text in texts:
                    statements.append(Statement(text, parts))
            return statements

        return produce

    def compile_rule(self, rule: Rule, location: Location) -> TextProducer:
        if rule.parts:
            message = Message(
                "crosswalk.nested_parts", 'only a crosswalk\'s outermost rule can have "parts". Move them up.'
            )
            raise ProfileError((*location, "parts"), message)
        inner, select_repeats = self.compile_repeats(rule, location)
        produce_texts = inner._compile_body(rule, location)

        def produce(scope: Scope) -> list[str]:
            texts = []
            for repeat in select_repeats(scope):
                texts.extend(produce_texts(repeat))
            return texts

        return produce

    def compile_condition(self, condition: Condition, location: Location) -> Predicate:
        tests = [self._compile_test(path, wanted, (*location, path)) for path, wanted in condition.items()]
        return lambda scope: all(test(scope) for test in tests)

    def compile_template(self, template: str, location: Location) -> TextProducer:
        section = parse_template(template, location)
        # A placeholder by itself gives one text for each value. Among other pieces its values are joined.
        if len(section.pieces) == 1 and isinstance(section.pieces[0], Placeholder):
            return self._compile_placeholder(section.pieces[0], location)
        self._check_repeats_stay_together(section, location)
        write = self._compile_section(section, location)

        def produce(scope: Scope) -> list[str]:
            text = write(scope).strip()
            if not text:
                return []
            return [text]

        return produce

    def compile_repeats(self, rule: Rule, location: Location) -> tuple[Compiler, RepeatSelector]:
        """The compiler that sees from inside the repeats that a rule applies to, and a function that finds them."""
        group = self._find_rule_group(rule, location)
        inner = self.within(group)
        if not (rule.each or rule.when or rule.unless):
            return inner, lambda scope: [scope]
        depth = self.group.shared_depth(group)
        steps = group.steps[depth:]
        meets_when = inner.compile_condition(rule.when, (*location, "when"))
        meets_unless = inner.compile_condition(rule.unless, (*location, "unless"))

        def select_repeats(scope: Scope) -> list[Scope]:
            selected = []
            for repeat in scopes(scope[: depth + 1], steps):
                if rule.when and not meets_when(repeat):
                    continue
                if rule.unless and meets_unless(repeat):
                    continue
                selected.append(repeat)
            return selected

        return inner, select_repeats

    def _find_rule_group(self, rule: Rule, location: Location) -> Field:
        group = self.group
        if rule.each is not None:
            group = self.group.find(rule.each, (*location, "each"))
        if not group.children:
            message = Message(
                "crosswalk.each_of_field",
                '"%(each)s" is a field, not a group. Write text: "{%(each)s}".',
                each=rule.each,
            )
            raise ProfileError((*location, "each"), message)
        return group

    def _compile_body(self, rule: Rule, location: Location) -> TextProducer:
        """What the rule says in one repeat."""
        kinds_given = [rule.text is not None, bool(rule.first), bool(rule.join)]
        if kinds_given.count(True) != 1:
            message = Message("crosswalk.rule_kind", 'a rule needs exactly one of "text", "first" and "join".')
            raise ProfileError(location, message)
        if rule.text is not None:
            produce = self.compile_template(rule.text, (*location, "text"))
        elif rule.first:
            produce = self._compile_first(rule.first, (*location, "first"))
        else:
            produce = self._compile_join(rule.join, rule.separator, (*location, "join"))
        if not rule.before:
            return produce
        return lambda scope: [rule.before + text for text in produce(scope)]

    def _compile_rules(self, rules: list[Rule], location: Location) -> list[TextProducer]:
        return [self.compile_rule(rule, (*location, number)) for number, rule in enumerate(rules)]

    def _compile_all(self, rules: list[Rule], location: Location) -> TextProducer:
        producers = self._compile_rules(rules, location)

        def produce_all(scope: Scope) -> list[str]:
            texts = []
            for produce in producers:
                texts.extend(produce(scope))
            return texts

        return produce_all

    def _compile_first(self, rules: list[Rule], location: Location) -> TextProducer:
        producers = self._compile_rules(rules, location)

        def produce_first(scope: Scope) -> list[str]:
            for produce in producers:
                if texts := produce(scope):
                    return texts
            return []

        return produce_first

    def _compile_join(self, rules: list[Rule], separator: str, location: Location) -> TextProducer:
        produce_all = self._compile_all(rules, location)

        def produce_joined(scope: Scope) -> list[str]:
            texts = produce_all(scope)
            if not texts:
                return []
            return [separator.join(texts)]

        return produce_joined

    def _compile_test(self, path: str, wanted: list[str], location: Location) -> Predicate:
        read = self._compile_placeholder(Placeholder(path, filters=()), location)
        if _ANY_VALUE in wanted:
            return lambda scope: bool(read(scope))
        spellings = {normalise_label(value) for value in wanted}

        def has_wanted_value(scope: Scope) -> bool:
            # A condition asks for an empty field with "".
            values = read(scope) or [""]
            return any(normalise_label(value) in spellings for value in values)

        return has_wanted_value

    def _compile_section(self, section: Section, location: Location) -> TextWriter:
        writers = [(piece, self._compile_piece(piece, location)) for piece in section.pieces]
        is_constant = not any(section.placeholders())

        def write(scope: Scope) -> str:
            texts = []
            has_value = is_constant
            for piece, write_piece in writers:
                text = write_piece(scope)
                if not text and isinstance(piece, Placeholder):
                    return ""
                if text and not isinstance(piece, str):
                    has_value = True
                texts.append(text)
            if not has_value:
                return ""
            return "".join(texts)

        return write

    def _compile_piece(self, piece: str | Placeholder | Section, location: Location) -> TextWriter:
        if isinstance(piece, str):
            return lambda _: piece
        if isinstance(piece, Section):
            return self._compile_section(piece, location)
        read = self._compile_placeholder(piece, location)
        return lambda scope: _BETWEEN_VALUES.join(read(scope))

    def _compile_placeholder(self, placeholder: Placeholder, location: Location) -> TextProducer:
        if placeholder.path in self.specials:
            depth = 0
            steps: tuple[str, ...] = (placeholder.path,)
            codes = None
        else:
            field = self.group.find_leaf(placeholder.path, location)
            if field.spec.visibility not in self.may_read:
                raise ProfileError(location, _would_publish(placeholder.path, field))
            depth = self.group.shared_depth(field)
            steps = field.steps[depth:]
            codes = self.code_lists.get(field)
        filters = [make_filter(name, codes, self.maps, location) for name in placeholder.filters]

        def read(scope: Scope) -> list[str]:
            values = descend(scope[depth], steps)
            for value_filter in filters:
                values = _apply_filter(value_filter, values, scope[: depth + 1])
            return values

        return read

    def _check_repeats_stay_together(self, section: Section, location: Location) -> None:
        paths = {placeholder.path for placeholder in section.placeholders()} - self.specials
        fields_read: Counter[Field] = Counter()
        for path in paths:
            field = self.group.find_leaf(path, location)
            groups_entered = field.lineage[self.group.shared_depth(field) : -1]
            fields_read.update(groups_entered)
        for group, count in fields_read.items():
            if group.spec.repeatable and count > 1:
                message = Message(
                    "crosswalk.mixed_repeats",
                    'this template mixes the repeats of "%(path)s". '
                    'Add "each: %(path)s", so that the parts of one repeat stay together.',
                    path=group.path,
                )
                raise ProfileError(location, message)


def _produce_parts(producers: Mapping[str, TextProducer], scope: Scope) -> dict[str, list[str]]:
    parts = {}
    for name, produce in producers.items():
        if texts := produce(scope):
            parts[name] = texts
    return parts


def _apply_filter(value_filter: Filter, values: list[str], scope: Scope) -> list[str]:
    texts = []
    for value in values:
        for text in value_filter(value, scope):
            if text:
                texts.append(text)
    return texts


def _would_publish(path: str, field: Field) -> Message:
    if field.spec.visibility is Visibility.STAFF:
        return Message(
            "crosswalk.would_publish_staff",
            '"%(path)s" (%(field)s) is a staff field, and this rule would publish it. '
            'Take it out of the rule, or give the field "visibility: public".',
            path=path,
            field=field.heading(),
        )
    return Message(
        "crosswalk.would_publish_indexed",
        '"%(path)s" (%(field)s) is indexed, not for display, and this rule would publish it. '
        'Take it out of the rule, or give the field "visibility: public".',
        path=path,
        field=field.heading(),
    )
