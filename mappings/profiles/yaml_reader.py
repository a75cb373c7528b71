"""Reads YAML as plain text, lists and mappings, each text knowing its line.

No scalar is converted, so that the code 01 and the answer "no" stay what they are, and no tag is obeyed.
"""

from typing import Any, Self

import yaml

from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.schema.spec import Location

MAX_NODES = 200_000
MAX_DEPTH = 40


class LocatedText(str):
    place: str

    def __new__(cls, text: str, place: str) -> Self:
        placed = super().__new__(cls, text)
        placed.place = place
        return placed


def line_of(file_name: str, number: int) -> str:
    return Message("yaml.line", "%(file)s line %(number)s", file=file_name, number=number)


def place_of(document: Any, location: Location, otherwise: str) -> str:
    """The file and line nearest to what the location names."""
    place = otherwise
    for step in location:
        if isinstance(document, dict) and step in document:
            place = getattr(next(key for key in document if key == step), "place", place)
            document = document[step]
        elif isinstance(document, list) and isinstance(step, int) and step < len(document):
            document = document[step]
            place = getattr(next(iter(document), None) if isinstance(document, dict) else document, "place", place)
    return place


def read_yaml(text: str, file_name: str) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        _check_depth(text, loader, file_name)
        root = yaml.compose(text, loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        began = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        place, problem = line_of(file_name, mark.line + 1 if mark else 1), f"{error.problem}{began}"
        cure = Message("yaml.check_syntax", "Check the indentation and the brackets, and put templates in quotes.")
        raise Refusal(
            Message("yaml.syntax_error", "%(place)s: %(problem)s. %(cure)s", place=place, problem=problem, cure=cure)
        ) from None
    except yaml.YAMLError as error:
        raise Refusal(f"{file_name} is not YAML: {error}") from None
    return _Builder(file_name).build(root, 0) if root else None


def _check_depth(text: str, loader: Any, file_name: str) -> None:
    # The composer recurses, in C, so the depth is measured on the flat stream of events first.
    depth = 0
    for event in yaml.parse(text, loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            message = Message(
                "yaml.too_deep",
                "%(file)s is nested more than %(most)s deep. Flatten it.",
                file=file_name,
                most=MAX_DEPTH,
            )
            raise Refusal(message)


class _Builder:
    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._nodes = 0

    def build(self, node: yaml.Node, depth: int) -> Any:
        self._nodes += 1
        if self._nodes > MAX_NODES or depth > MAX_DEPTH:
            raise self._refusal(
                node, Message("yaml.too_many_aliases", "the aliases expand past what a profile can hold. Use fewer.")
            )
        if isinstance(node, yaml.ScalarNode):
            return LocatedText(node.value, self._place(node))
        if isinstance(node, yaml.SequenceNode):
            return [self.build(each, depth + 1) for each in node.value]
        return self._mapping(node, depth)

    def _mapping(self, node: yaml.Node, depth: int) -> dict[str, Any]:
        built: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = self.build(key_node, depth + 1)
            if not isinstance(key, str):
                raise self._refusal(
                    key_node, Message("yaml.key_not_text", "a key should be text. Put a template in quotes.")
                )
            if key in built:
                raise self._refusal(
                    key_node,
                    Message("yaml.duplicate_key", '"%(key)s" is given twice. Merge the two, or remove one.', key=key),
                )
            built[key] = self.build(value_node, depth + 1)
        merged = built.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise self._refusal(
                    node, Message("yaml.bad_merge", "<< takes an alias of a mapping, as in <<: *shown.")
                )
            built |= {key: value for key, value in defaults.items() if key not in built}
        return built

    def _refusal(self, node: yaml.Node, mistake: str) -> Refusal:
        return Refusal(
            Message("profile.mistake_at", "%(place)s: %(mistake)s", place=self._place(node), mistake=mistake)
        )

    def _place(self, node: yaml.Node) -> str:
        return line_of(self._file_name, node.start_mark.line + 1)
