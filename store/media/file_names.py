"""Finds the record that a file belongs to, by the file's name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from mappings.profiles.profile import Profile
from mappings.records.to_row import placed_values
from mappings.schema.fields import Field
from mappings.schema.tree import Tree
from store.collections.records import Record
from store.media.file_store import stem_of

_FILE_NAME = re.compile(r"[^\n]{1,250}\.(jpe?g|tiff?|png|gif|webp|raw|dng|cr2|nef|arw|pdf)", re.IGNORECASE)
# What may follow a number in a file's name: 02-00035_2, 03011097-0001, "A1 (3)".
_SEPARATOR = re.compile(r"[-_ (（]")
_NOT_IN_FILE_NAMES = re.compile(r'[/\\:*?"<>|]')


@dataclass(frozen=True)
class FileMatch:
    key: str
    part: str = ""


def parts_of(tree: Tree, profile: Profile) -> list[str]:
    """What an image of this record can belong to: a component, an inscription."""
    named = (_part(field, place, text) for field, place, text in placed_values(tree, profile.root))
    return list(dict.fromkeys(filter(None, named)))


def _part(field: Field, place: tuple[int, ...], text: str) -> str:
    if field.spec.media == "part":
        return text
    steps = zip(field.lineage, place, strict=True)
    return next((f"{step.spec.label()} {repeat + 1}" for step, repeat in steps if step.spec.media == "part"), "")


def _names_in(record: Record, profile: Profile) -> Iterator[tuple[str, int, FileMatch]]:
    """Each name that stands for the record, with its rank: a file-name field says more than a key or a component."""
    yield _NOT_IN_FILE_NAMES.sub("_", record.key).casefold(), 1, FileMatch(record.key)
    for field, place, text in placed_values(record.tree, profile.root):
        if field.spec.media == "file" or _FILE_NAME.fullmatch(text):
            yield stem_of(text), 0, FileMatch(record.key, _part(field, place, text))
        elif field.spec.media == "part":
            yield text.casefold(), 2, FileMatch(record.key, text)


def _beginnings(stem: str) -> list[str]:
    """The whole name, then less and less of it."""
    return [stem, *(stem[: found.start()] for found in reversed(list(_SEPARATOR.finditer(stem))) if found.start())]


def match_files(paths: Sequence[Path], records: Iterable[Record], profile: Profile) -> dict[Path, list[FileMatch]]:
    """For each file, its record; or none, or several where its name does not settle it."""
    wanted = {each for path in paths for each in _beginnings(stem_of(path.name))}
    found: dict[str, dict[int, dict[str, FileMatch]]] = defaultdict(lambda: defaultdict(dict))
    for record in records:
        for name, rank, match in _names_in(record, profile):
            if name in wanted and (match.part or match.key not in found[name][rank]):
                found[name][rank][match.key] = match
    best = {name: list(ranks[min(ranks)].values()) for name, ranks in found.items()}
    return {path: next((best[each] for each in _beginnings(stem_of(path.name)) if each in best), []) for path in paths}


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """Leaf 2 before leaf 10."""
    return sorted(
        paths, key=lambda path: re.sub(r"[0-9]+", lambda found: found[0].zfill(20), stem_of(path.name)) + f" {path}"
    )
