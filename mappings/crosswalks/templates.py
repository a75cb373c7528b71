"""The syntax of a template such as "[{type}：]{value}[{unit}]"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mappings.messages import Message
from mappings.schema.spec import Location, ProfileError

# An escaped character, a placeholder, a bracket or a stray brace, or plain words.
_PIECES = re.compile(r"\\(.)|\{([^{}]*)\}|([\[\]{}])|([^\\\[\]{}]+|\\)", re.DOTALL)


@dataclass(frozen=True)
class Placeholder:
    path: str
    filters: tuple[str, ...]


@dataclass(frozen=True)
class Section:
    """Is written only if each placeholder directly in it has a value."""

    pieces: tuple[str | Placeholder | Section, ...]

    def placeholders(self) -> Iterator[Placeholder]:
        for piece in self.pieces:
            if isinstance(piece, Section):
                yield from piece.placeholders()
            elif isinstance(piece, Placeholder):
                yield piece


def parse_template(template: str, location: Location) -> Section:
    open_sections: list[list[str | Placeholder | Section]] = [[]]
    for match in _PIECES.finditer(template):
        escaped, placeholder, bracket, words = match.groups()
        if placeholder is not None:
            path, *filters = [name.strip() for name in placeholder.split(":")]
            open_sections[-1].append(Placeholder(path, tuple(filters)))
        elif bracket == "[":
            open_sections.append([])
        elif bracket == "]" and len(open_sections) > 1:
            closed = Section(tuple(open_sections.pop()))
            open_sections[-1].append(closed)
        elif bracket:
            raise _unpaired_bracket(bracket, template, location)
        else:
            open_sections[-1].append(escaped or words)
    if len(open_sections) > 1:
        raise _unpaired_bracket("[", template, location)
    return Section(tuple(open_sections[0]))


def _unpaired_bracket(bracket: str, template: str, location: Location) -> ProfileError:
    message = Message(
        "crosswalk.unpaired_bracket",
        '"%(text)s" has a %(bracket)s with no partner. Pair it, or put a backslash before it.',
        text=template,
        bracket=bracket,
    )
    return ProfileError(location, message)
