"""Finds the record that a file belongs to, by the file's name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from mappings.profiles.profile import Profile
from mappings.records.to_row import walk_values
from mappings.schema.fields import Field
from mappings.schema.tree import Tree
from store.collections.records import Record
from store.media.file_store import file_stem

_FILE_NAME = re.compile(r"[^\n]{1,250}\.(jpe?g|tiff?|png|gif|webp|raw|dng|cr2|nef|arw|pdf)", re.IGNORECASE)
# What may follow a number in a file's name: 02-00035_2, 03011097-0001, "A1 (3)".
_SEPARATOR = re.compile(r"[-_ (（]")
_FORBIDDEN_IN_FILE_NAMES = re.compile(r'[/\\:*?"<>|]')


@dataclass(frozen=True)
class FileMatch:
    key: str
    part: str = ""


class _Rank(IntEnum):
    """What in a record gave a name. The lowest decides: a file-name field says more than a key or a component."""

    FILE_NAME = 0
    KEY = 1
    PART = 2


def part_names(tree: Tree, profile: Profile) -> list[str]:
    """What an image of this record can belong to: a component, an inscription."""
    parts = []
    for field, place, text in walk_values(tree, profile.root):
        part = _part_name(field, place, text)
        if part and part not in parts:
            parts.append(part)
    return parts


def _part_name(field: Field, place: tuple[int, ...], text: str) -> str:
    """The part that this value names or stands in. Empty if there is none."""
    if field.spec.media == "part":
        return text
    for ancestor, repeat in zip(field.lineage, place, strict=True):
        if ancestor.spec.media == "part":
            return f"{ancestor.spec.label()} {repeat + 1}"
    return ""


def _stems_for(record: Record, profile: Profile) -> Iterator[tuple[str, _Rank, FileMatch]]:
    """Each stem of a file's name that stands for the record."""
    key_as_stem = _FORBIDDEN_IN_FILE_NAMES.sub("_", record.key).casefold()
    yield key_as_stem, _Rank.KEY, FileMatch(record.key)
    for field, place, text in walk_values(record.tree, profile.root):
        if field.spec.media == "file" or _FILE_NAME.fullmatch(text):
            yield file_stem(text), _Rank.FILE_NAME, FileMatch(record.key, _part_name(field, place, text))
        elif field.spec.media == "part":
            yield text.casefold(), _Rank.PART, FileMatch(record.key, text)


def _stem_prefixes(path: Path) -> list[str]:
    """The whole stem, then less and less of it."""
    stem = file_stem(path.name)
    prefixes = [stem[: separator.start()] for separator in _SEPARATOR.finditer(stem) if separator.start() > 0]
    return [stem, *reversed(prefixes)]


def match_files(paths: Sequence[Path], records: Iterable[Record], profile: Profile) -> dict[Path, list[FileMatch]]:
    """For each file, its record; or none, or several where its name does not settle it."""
    wanted_stems: set[str] = set()
    for path in paths:
        wanted_stems.update(_stem_prefixes(path))
    matches_by_stem = _find_best_matches(wanted_stems, records, profile)
    matches_by_path: dict[Path, list[FileMatch]] = {}
    for path in paths:
        matches_by_path[path] = []
        for prefix in _stem_prefixes(path):
            if prefix in matches_by_stem:
                matches_by_path[path] = matches_by_stem[prefix]
                break
    return matches_by_path


def _find_best_matches(stems: set[str], records: Iterable[Record], profile: Profile) -> dict[str, list[FileMatch]]:
    """For each of these stems that stands for some record, its matches of the best rank, one for each record."""
    # By stem, then by rank, then by the record's key.
    found: dict[str, dict[_Rank, dict[str, FileMatch]]] = defaultdict(dict)
    for record in records:
        for stem, rank, match in _stems_for(record, profile):
            if stem not in stems:
                continue
            by_key = found[stem].setdefault(rank, {})
            # A match that names a part says more than one that does not.
            if match.part or match.key not in by_key:
                by_key[match.key] = match
    best = {}
    for stem, by_rank in found.items():
        best_rank = min(by_rank)
        best[stem] = list(by_rank[best_rank].values())
    return best


def sort_naturally(paths: Iterable[Path]) -> list[Path]:
    """Leaf 2 before leaf 10."""
    return sorted(paths, key=_natural_sort_key)


def _natural_sort_key(path: Path) -> str:
    padded_stem = re.sub(r"[0-9]+", lambda number: number[0].zfill(20), file_stem(path.name))
    return f"{padded_stem} {path}"
