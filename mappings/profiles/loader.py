"""Finds a profile by its name or its file, and reports each mistake with its line."""

from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mappings.messages import Message, joined, message_of
from mappings.profiles.includes import Document, expand
from mappings.profiles.profile import InvalidProfile, Profile
from mappings.profiles.yaml_reader import line_of, place_of, read_yaml
from mappings.refusal import Refusal
from mappings.schema import spec
from mappings.schema.spec import ProfileError, ProfileSpec

T = TypeVar("T")

BUILTIN = Path(__file__).with_name("builtin")
_PARTS = BUILTIN / "parts"
_MAX_BYTES = 10_000_000


def builtin_names() -> list[str]:
    return sorted(path.stem for path in BUILTIN.glob("*.yaml"))


def builtin_labels() -> list[tuple[str, str, str]]:
    documents = {name: read_document(BUILTIN / f"{name}.yaml") for name in builtin_names()}
    return [(name, str(document["zh"]), str(document["en"])) for name, document in documents.items()]


def load_profile(name_or_file: str | Path) -> Profile:
    if str(name_or_file) in builtin_names():
        return _load(BUILTIN / f"{name_or_file}.yaml")
    if not Path(name_or_file).is_file():
        known = ", ".join(builtin_names())
        raise Refusal(f'"{name_or_file}" is neither a file nor a built-in profile. The built-in ones are {known}.')
    return _load(Path(name_or_file))


def profile_as_yaml(profile: Profile) -> str:
    """The whole profile as one file, with nothing left to include."""
    document = profile.spec.model_dump(mode="json", exclude_defaults=True)
    if profile.spec.codes:
        document["codes"] = {name: _compact(table) for name, table in profile.spec.codes.items()}
    return yaml.safe_dump(_names_first(document), allow_unicode=True, sort_keys=False, width=120)


def _compact(table: spec.CodeTree) -> Any:
    return {code: _compact(below) for code, below in table.items()} if any(table.values()) else list(table)


def _names_first(node: Any) -> Any:
    if isinstance(node, list):
        return [_names_first(each) for each in node]
    if isinstance(node, dict):
        return {key: _names_first(node[key]) for key in sorted(node, key=lambda key: key not in ("id", "name"))}
    return node


def _load(path: Path) -> Profile:
    document = expand(read_document(path), lambda name: read_document(_find_part(name, path.parent)))
    return validated(lambda each: Profile(ProfileSpec.model_validate(each)), document, path.name)


def validated(build: Callable[[Document], T], document: Document, file_name: str | None) -> T:
    """A document that was not typed has no name, and its mistakes no lines."""
    try:
        return build(document)
    except ValidationError as invalid:
        mistakes = [ProfileError(error["loc"], _in_plain_words(error)) for error in invalid.errors()]
    except InvalidProfile as found:
        mistakes = found.mistakes
    lines = [message_of(each) for each in mistakes]
    if file_name:
        places = [place_of(document, each.location, line_of(file_name, 1)) for each in mistakes]
        lines = [
            Message("profile.mistake_at", "%(place)s: %(mistake)s", place=a, mistake=b)
            for a, b in zip(places, lines, strict=True)
        ]
    raise Refusal(joined(dict.fromkeys(lines), "\n"))


def read_document(path: Path) -> Document:
    if path.stat().st_size > _MAX_BYTES:
        raise Refusal(f"{path.name} is over {_MAX_BYTES // 1_000_000} MB, too large for a profile.")
    try:
        document = read_yaml(path.read_text("utf-8-sig"), path.name)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise Refusal(f"{path.name} line {line}: this is not UTF-8. Save the file as UTF-8.") from None
    if not isinstance(document, dict):
        raise Refusal(f'{path.name} line 1: this should be keys with values, such as "name: fans". This has none.')
    return document


def _find_part(name: Any, folder: Path) -> Path:
    if isinstance(name, str):
        for path in (folder / name, folder / f"{name}.yaml", _PARTS / f"{name}.yaml"):
            if path.is_file():
                return path
    raise Refusal(f'{getattr(name, "place", "include")}: there is no file "{name}" beside the profile to include.')


def _in_plain_words(error: ErrorDetails) -> str:
    name = next((str(step) for step in reversed(error["loc"]) if isinstance(step, str)), "the profile")
    if error["type"] == "missing":
        return Message("profile.missing_key", '"%(name)s" is missing. Add it.', name=name)
    if error["type"] == "extra_forbidden":
        return Message(
            "profile.unknown_key",
            '"%(name)s" is not a key here. %(cure)s',
            name=name,
            cure=_cure_for_unknown(name, error["input"]),
        )
    if error["type"] == "string_pattern_mismatch":
        return Message(
            "profile.bad_id",
            '"%(id)s" should be lower-case letters, digits and underscores, starting with a letter.',
            id=error["input"],
        )
    given = f', not "{error["input"]}"' if isinstance(error["input"], str) else ""
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "should").split(", unable")[0]
    return f'"{name}" {cause}{given}.'


def _cure_for_unknown(name: str, value: Any) -> str:
    if value == "":
        return Message("profile.quote_text", "Put a template, or a text that has a comma, in quotes.")
    parts = (spec.ProfileSpec, spec.FieldSpec, spec.FormSpec, spec.Rule)
    near = get_close_matches(name, {key for part in parts for key in part.model_fields} - {name}, n=1)
    return (
        Message("profile.did_you_mean", 'Did you mean "%(near)s"?', near=near[0])
        if near
        else Message("profile.see_docs", "See docs/profiles.md for the keys.")
    )
