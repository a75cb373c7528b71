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

# PyYAML may have been built without libyaml.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class LocatedText(str):
    place: str

    def __new__(cls, text: str, place: str) -> Self:
        located = super().__new__(cls, text)
        located.place = place
        return located


def describe_line(file_name: str, number: int) -> Message:
    return Message("yaml.line", "%(file)s line %(number)s", file=file_name, number=number)


def mistake_at(place: str, mistake: str) -> Message:
    return Message("profile.mistake_at", "%(place)s: %(mistake)s", place=place, mistake=mistake)


def as_list(value: Any) -> list[Any]:
    """Where a list is expected, a single item may be written without its brackets."""
    if isinstance(value, list):
        return value
    return [value]


def find_place(document: Any, location: Location, default: str) -> str:
    """The file and line nearest to what the location names."""
    place = default
    node = document
    for step in location:
        if isinstance(node, dict) and step in node:
            # The step is equal to the key, but only the key knows its line.
            key = next(key for key in node if key == step)
            place = _start_of(key, place)
            node = node[step]
        elif isinstance(node, list) and isinstance(step, int) and step < len(node):
            node = node[step]
            place = _start_of(node, place)
    return place


def _start_of(node: Any, default: str) -> str:
    if isinstance(node, LocatedText):
        return node.place
    if isinstance(node, dict) and node:
        first_key = next(iter(node))
        return _start_of(first_key, default)
    return default


def read_yaml(text: str, file_name: str) -> Any:
    try:
        _check_depth(text, file_name)
        root = yaml.compose(text, _LOADER)
    except yaml.MarkedYAMLError as error:
        raise Refusal(_syntax_error(error, file_name)) from None
    except yaml.YAMLError as error:
        message = Message("yaml.not_yaml", "%(file)s is not YAML: %(error)s", file=file_name, error=error)
        raise Refusal(message) from None
    if root is None:
        return None
    return _YamlBuilder(file_name).build(root, depth=0)


def _syntax_error(error: yaml.MarkedYAMLError, file_name: str) -> Message:
    line = 1
    mark = error.problem_mark or error.context_mark
    if mark:
        line = mark.line + 1
    # PyYAML's own words, which have no translation.
    problem = str(error.problem)
    if error.context_mark:
        problem = Message(
            "yaml.problem_in_context",
            "%(problem)s (%(context)s from line %(line)s)",
            problem=problem,
            context=error.context,
            line=error.context_mark.line + 1,
        )
    return Message(
        "yaml.syntax_error",
        "%(place)s: %(problem)s. Check the indentation and the brackets, and put templates in quotes.",
        place=describe_line(file_name, line),
        problem=problem,
    )


def _check_depth(text: str, file_name: str) -> None:
    # The composer recurses, in C, so the depth is measured on the flat stream of events first.
    depth = 0
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        if depth > MAX_DEPTH:
            message = Message(
                "yaml.too_deep",
                "%(file)s is nested more than %(limit)s deep. Flatten it.",
                file=file_name,
                limit=MAX_DEPTH,
            )
            raise Refusal(message)


class _YamlBuilder:
    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._node_count = 0

    def build(self, node: yaml.Node, depth: int) -> Any:
        self._node_count += 1
        if self._node_count > MAX_NODES or depth > MAX_DEPTH:
            message = Message("yaml.too_many_aliases", "the aliases expand past what a profile can hold. Use fewer.")
            raise self._refusal(node, message)
        if isinstance(node, yaml.ScalarNode):
            return LocatedText(node.value, self._place(node))
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, depth + 1) for item in node.value]
        return self._build_mapping(node, depth)

    def _build_mapping(self, node: yaml.Node, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = self.build(key_node, depth + 1)
            if not isinstance(key, str):
                message = Message("yaml.key_not_text", "a key should be text. Put a template in quotes.")
                raise self._refusal(key_node, message)
            if key in mapping:
                message = Message(
                    "yaml.duplicate_key", '"%(key)s" is given twice. Merge the two, or remove one.', key=key
                )
                raise self._refusal(key_node, message)
            mapping[key] = self.build(value_node, depth + 1)
        self._apply_merge_key(mapping, node)
        return mapping

    def _apply_merge_key(self, mapping: dict[str, Any], node: yaml.Node) -> None:
        for defaults in as_list(mapping.pop("<<", [])):
            if not isinstance(defaults, dict):
                message = Message("yaml.bad_merge", "<< takes an alias of a mapping, as in <<: *shown.")
                raise self._refusal(node, message)
            for key, value in defaults.items():
                mapping.setdefault(key, value)

    def _refusal(self, node: yaml.Node, mistake: Message) -> Refusal:
        return Refusal(mistake_at(self._place(node), mistake))

    def _place(self, node: yaml.Node) -> Message:
        return describe_line(self._file_name, node.start_mark.line + 1)
