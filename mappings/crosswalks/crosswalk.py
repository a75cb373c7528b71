"""A whole crosswalk: for each of a format's targets, the rules that fill it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from mappings.crosswalks.rules import DISPLAYED, SEARCHABLE, Compiler, Statement, Stater
from mappings.crosswalks.sizes import TIMES, measures
from mappings.messages import Message
from mappings.schema.spec import Crosswalk, Location, ProfileError, Rule
from mappings.schema.tree import Tree

Statements = Mapping[str, list[Statement]]


@dataclass(frozen=True)
class Target:
    """Something that a format can say. Only an index target may read `indexed` fields."""

    parts: str = ""
    is_index: bool = False
    takes_sizes: bool = False


class CompiledCrosswalk:
    def __init__(self, crosswalk: Crosswalk, targets: Mapping[str, Target], compiler: Compiler, location: Location):
        self._rules: list[tuple[str, Stater]] = []
        for name, rules in crosswalk.items():
            if name not in targets:
                known = (
                    ", ".join(targets) if len(targets) < 50 else Message("crosswalk.marc_tag", "a tag of three digits")
                )
                raise ProfileError(
                    (*location, name),
                    Message(
                        "crosswalk.unknown_target",
                        'this format has no "%(name)s". Use one of: %(known)s.',
                        name=name,
                        known=known,
                    ),
                )
            for number, rule in enumerate(rules):
                self._rules.append((name, _compile(rule, targets[name], compiler, (*location, name, number))))

    def apply(self, tree: Tree) -> dict[str, list[Statement]]:
        stated: dict[str, list[Statement]] = {}
        for name, state in self._rules:
            for statement in state((tree,)):
                said = stated.setdefault(name, [])
                if statement not in said:
                    said.append(statement)
        return stated


def _compile(rule: Rule, target: Target, compiler: Compiler, location: Location) -> Stater:
    for part in rule.parts:
        if part not in target.parts.split():
            cure = (
                Message("crosswalk.use_one_of", "Use one of: %(names)s.", names=", ".join(target.parts.split()))
                if target.parts
                else Message("crosswalk.no_parts", "It takes none.")
            )
            raise ProfileError(
                (*location, "parts", part),
                Message(
                    "crosswalk.unknown_part",
                    '"%(name)s" has no part "%(part)s". %(cure)s',
                    name=location[-2],
                    part=part,
                    cure=cure,
                ),
            )
    state = replace(compiler, may_read=SEARCHABLE if target.is_index else DISPLAYED).statements(rule, location)
    return (lambda scope: [one for each in state(scope) for one in _sides(each)]) if target.takes_sizes else state


def _sides(size: Statement) -> list[Statement]:
    """A type such as 縱×橫 says that the text is a whole size, and names its numbers."""
    if TIMES not in size.part("type"):
        return [size]
    stated = []
    for measure in measures(size.text, size.part("type").split(TIMES)):
        own = {"type": measure.type, "unit": measure.unit or size.part("unit")}
        others = {name: given for name, given in size.parts.items() if name not in own}
        stated.append(Statement(measure.value, others | {name: [text] for name, text in own.items() if text}))
    return stated


def texts(statements: Statements, *targets: str) -> list[str]:
    return list(dict.fromkeys(each.text for target in targets for each in statements.get(target, ())))
