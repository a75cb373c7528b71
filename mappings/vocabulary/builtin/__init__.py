"""The vocabulary that ships with Lianmu. It is model-compiled."""

from functools import cache
from pathlib import Path

from mappings.vocabulary.notation import ConceptFile, read_concepts

# Where two concepts of one kind share a label, the earlier is taken.
_FILE_NAMES = (
    "objects.txt",
    "formats.txt",
    "materials.txt",
    "techniques.txt",
    "wares.txt",
    "scripts.txt",
    "subjects.txt",
    "figures.txt",
    "periods.txt",
    "cultures.txt",
    "places.txt",
    "people.txt",
)


@cache
def builtin_concepts() -> ConceptFile:
    combined = ConceptFile()
    for name in _FILE_NAMES:
        found = read_concepts(Path(__file__).with_name(name).read_text(encoding="utf-8"), name)
        combined.concepts += found.concepts
        combined.false_friends += found.false_friends
    return combined
