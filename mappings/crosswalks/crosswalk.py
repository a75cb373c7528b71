"""A whole crosswalk: for each of a format's targets, the rules that fill it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from mappings.crosswalks.rules import DISPLAYED, SEARCHABLE, Compiler, Statement, StatementProducer
from mappings.crosswalks.sizes import TIMES, parse_measurements
from mappings.messages import Message
from mappings.schema.spec import Crosswalk, Location, ProfileError, Rule
from mappings.schema.tree import Scope, Tree

Statements = Mapping[str, list[Statement]]

# Only MARC has more, and its tags are described instead of listed.
_MAX_TARGETS_LISTED = 50


@dataclass(frozen=True)
class Target:
    """Something that a format can say. Only an index target may read `indexed` fields."""

    # The names of the parts that its statements may have, with spaces between them.
    parts: str = ""
    is_index: bool = False
    takes_sizes: bool = False


class CompiledCrosswalk:
    def __init__(self, crosswalk: Crosswalk, targets: Mapping[str, Target], compiler: Compiler, location: Location):
        self._rules: list[tuple[str, StatementProducer]] = []
        for name, rules in crosswalk.items():
            if name not in targets:
                raise ProfileError((*location, name), _unknown_target(name, targets))
            target = targets[name]
            for number, rule in enumerate(rules):
                rule_location = (*location, name, number)
                _check_parts(rule, name, target, rule_location)
                self._rules.append((name, _compile_rule(rule, target, compiler, rule_location)))

    def apply(self, tree: Tree) -> dict[str, list[Statement]]:
        by_target: dict[str, list[Statement]] = {}
        for name, produce in self._rules:
            for statement in produce((tree,)):
                statements = by_target.setdefault(name, [])
                if statement not in statements:
                    statements.append(statement)
        return by_target


def _unknown_target(name: str, targets: Mapping[str, Target]) -> Message:
    if len(targets) >= _MAX_TARGETS_LISTED:
        return Message(
            "crosswalk.unknown_tag", 'this format has no "%(name)s". Use one of: a tag of three digits.', name=name
        )
    return Message(
        "crosswalk.unknown_target",
        'this format has no "%(name)s". Use one of: %(known)s.',
        name=name,
        known=", ".join(targets),
    )


def _check_parts(rule: Rule, name: str, target: Target, location: Location) -> None:
    known_parts = target.parts.split()
    for part in rule.parts:
        if part not in known_parts:
            raise ProfileError((*location, "parts", part), _unknown_part(name, part, known_parts))


def _unknown_part(name: str, part: str, known_parts: list[str]) -> Message:
    if not known_parts:
        return Message(
            "crosswalk.takes_no_parts", '"%(name)s" has no part "%(part)s". It takes none.', name=name, part=part
        )
    return Message(
        "crosswalk.unknown_part",
        '"%(name)s" has no part "%(part)s". Use one of: %(known)s.',
        name=name,
        part=part,
        known=", ".join(known_parts),
    )


def _compile_rule(rule: Rule, target: Target, compiler: Compiler, location: Location) -> StatementProducer:
    may_read = SEARCHABLE if target.is_index else DISPLAYED
    produce = replace(compiler, may_read=may_read).compile_statements(rule, location)
    if not target.takes_sizes:
        return produce

    def produce_measurements(scope: Scope) -> list[Statement]:
        statements = []
        for size in produce(scope):
            statements.extend(_split_size(size))
        return statements

    return produce_measurements


def _split_size(size: Statement) -> list[Statement]:
    """A type such as 縱×橫 says that the text is a whole size, and names its numbers."""
    if TIMES not in size.part("type"):
        return [size]
    sides = size.part("type").split(TIMES)
    statements = []
    for measurement in parse_measurements(size.text, sides):
        parts = {name: values for name, values in size.parts.items() if name not in ("type", "unit")}
        if measurement.type:
            parts["type"] = [measurement.type]
        unit = measurement.unit or size.part("unit")
        if unit:
            parts["unit"] = [unit]
        statements.append(Statement(measurement.value, parts))
    return statements


def texts(statements: Statements, *targets: str) -> list[str]:
    """The text of each statement of those targets, in order and once each."""
    found = []
    for target in targets:
        for statement in statements.get(target, ()):
            found.append(statement.text)
    return list(dict.fromkeys(found))
