"""The version of the code that makes a kind of derived data.

It is a hash of that code's source, because a number kept beside the code would one day be forgotten. A change that
alters nothing, such as to a comment, costs one pass in the background and moves no datestamp.
"""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

# The folder that holds the six packages.
_ROOT = Path(__file__).resolve().parents[1]
# What a record means is all in `mappings`, so only imports from there are followed. Parsing each file instead would
# add a tenth of a second to every command.
_IMPORT = re.compile(r"^ *from (mappings[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_DATA_SUFFIXES = (".txt", ".tsv", ".csv", ".json", ".yaml")


@cache
def code_version(*modules: str) -> str:
    digest = hashlib.sha256()
    for name, path in sorted(source_files(*modules).items()):
        digest.update(name.encode())
        # Git may write either kind of line ending on Windows.
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def source_files(*modules: str) -> dict[str, Path]:
    """The files of these modules and packages, of all that they import from `mappings`, and of the data they name."""
    waiting = [path for module in modules for path in _all_files_of(module)]
    found: set[Path] = set()
    while waiting:
        path = waiting.pop()
        if path in found:
            continue
        found.add(path)
        if path.suffix == ".py":
            source = path.read_text("utf-8")
            waiting.extend(_imported_files(source))
            waiting.extend(_data_files_named_in(source, path.parent))
    return {path.relative_to(_ROOT).as_posix(): path for path in found}


def _all_files_of(name: str) -> list[Path]:
    folder = _ROOT.joinpath(*name.split("."))
    if folder.is_dir():
        return list(folder.rglob("*.py"))
    return [folder.with_suffix(".py")]


def _imported_files(source: str) -> Iterator[Path]:
    for module, names in _IMPORT.findall(source):
        stem = _ROOT.joinpath(*module.split("."))
        if not stem.is_dir():
            yield stem.with_suffix(".py")
            continue
        yield stem / "__init__.py"
        for name in re.findall(r"\w+", names):
            yield from stem.glob(f"{name}.py")
            yield from stem.glob(f"{name}/__init__.py")


def _data_files_named_in(source: str, folder: Path) -> Iterator[Path]:
    for name in re.findall(r'"([\w-]+\.\w+)"', source):
        data_file = folder / name
        if data_file.suffix in _DATA_SUFFIXES and data_file.is_file():
            yield data_file
