"""Reads the notation of the built-in vocabulary, which docs/vocabulary.md describes."""

import re
from dataclasses import dataclass, field

from mappings.dates import Years
from mappings.vocabulary.concepts import Concept, ConceptKind, ConceptLabel

_LANGUAGES = ("zh", "en", "ja")
_COLUMN_COUNT = 5
_INDENT = 2
_FALSE_FRIENDS = "[false friends]"
_ATTRIBUTES = {"broader", "context", "years", "sitter", "姓", "字", "號"}
_NAME = re.compile("[a-z0-9]+(-[a-z0-9]+)*")
_YEARS = re.compile(r"(?P<circa>c\. )?(?P<first>-?\d+)\.\.(?P<last>-?\d+)")


@dataclass
class ConceptFile:
    concepts: list[Concept] = field(default_factory=list)
    # Words that hold a label and do not mean it: 司馬 is no horse.
    false_friends: list[str] = field(default_factory=list)


def read_concepts(text: str, file_name: str) -> ConceptFile:
    found = ConceptFile()
    section = ""
    # The ids of the lines that the next may be indented under.
    outline: list[str] = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if line.startswith("["):
            section = line.strip()
            outline = []
        elif section == _FALSE_FRIENDS:
            found.false_friends += _split(line, ";")
        else:
            try:
                found.concepts.append(_read_line(line, ConceptKind(section.strip("[]")), outline))
            except ValueError as error:
                raise ValueError(f"{file_name} line {number}: {error}") from None
    return found


def _read_line(line: str, kind: ConceptKind, outline: list[str]) -> Concept:
    depth, odd_space = divmod(len(line) - len(line.lstrip()), _INDENT)
    if odd_space or depth > len(outline):
        raise ValueError("indent it by two spaces more than its broader concept")
    columns = line.split("|")
    if len(columns) > _COLUMN_COUNT:
        raise ValueError("it has over five columns")
    columns += [""] * (_COLUMN_COUNT - len(columns))
    name = columns[0].strip()
    if not _NAME.fullmatch(name):
        raise ValueError(f'"{name}" should be lower-case letters, digits and hyphens')
    attributes = _read_attributes(columns[4])
    del outline[depth:]
    broader = (*outline[-1:], *attributes.get("broader", ()))
    outline.append(f"{kind}/{name}")
    years = "".join(attributes.get("years", ()))
    return Concept(
        id=outline[-1],
        kind=kind,
        labels=_read_labels(columns[1:4]),
        broader=broader,
        years=_read_years(years),
        are_years_approximate=years.startswith("c."),
        surname="".join(attributes.get("姓", ())),
        courtesy_names=attributes.get("字", ()),
        art_names=attributes.get("號", ()),
        is_sitter="sitter" in attributes,
        context=attributes.get("context", ()),
    )


def _read_labels(columns: list[str]) -> tuple[ConceptLabel, ...]:
    labels = []
    for language, column in zip(_LANGUAGES, columns, strict=True):
        for text in _split(column, ";"):
            labels.append(ConceptLabel(text.lstrip("~"), language, is_ambiguous=text.startswith("~")))
    return tuple(labels)


def _read_attributes(column: str) -> dict[str, tuple[str, ...]]:
    attributes = {}
    for attribute in _split(column, ";"):
        name, _, values = attribute.partition("=")
        if name not in _ATTRIBUTES:
            raise ValueError(f'"{name}" is not one of {sorted(_ATTRIBUTES)}')
        attributes[name] = tuple(_split(values, ","))
    return attributes


def _read_years(text: str) -> Years | None:
    if not text:
        return None
    match = _YEARS.fullmatch(text)
    if match is None:
        raise ValueError(f'"{text}" should be like 1470..1559, -221..-206 or c. 950..1030')
    return Years(int(match["first"]), int(match["last"]))


def _split(text: str, separator: str) -> list[str]:
    return [part for part in map(str.strip, text.split(separator)) if part]
