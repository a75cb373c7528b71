"""Finds a profile by its name or its file, and reports each mistake with its line."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import ValidationError

from mappings.messages import Message, joined, message_of
from mappings.profiles.includes import Document, expand_includes
from mappings.profiles.profile import InvalidProfile, Profile
from mappings.profiles.spec_errors import explain_error
from mappings.profiles.yaml_reader import describe_line, find_place, mistake_at, read_yaml
from mappings.refusal import Refusal
from mappings.schema.spec import CodeTree, ProfileError, ProfileSpec

T = TypeVar("T")

BUILTIN = Path(__file__).with_name("builtin")
_BUILTIN_PARTS = BUILTIN / "parts"
_MAX_MEGABYTES = 10


def builtin_names() -> list[str]:
    return sorted(path.stem for path in BUILTIN.glob("*.yaml"))


def builtin_labels() -> list[tuple[str, str, str]]:
    """Each built-in profile's name, with its Chinese and English labels."""
    labels = []
    for name in builtin_names():
        document = read_document(BUILTIN / f"{name}.yaml")
        labels.append((name, str(document["zh"]), str(document["en"])))
    return labels


def load_profile(name_or_file: str | Path) -> Profile:
    if str(name_or_file) in builtin_names():
        return _load_file(BUILTIN / f"{name_or_file}.yaml")
    if not Path(name_or_file).is_file():
        message = Message(
            "profile.not_found",
            '"%(name)s" is neither a file nor a built-in profile. The built-in ones are %(names)s.',
            name=str(name_or_file),
            names=", ".join(builtin_names()),
        )
        raise Refusal(message)
    return _load_file(Path(name_or_file))


def profile_as_yaml(profile: Profile) -> str:
    """The whole profile as one file, with nothing left to include."""
    document = profile.spec.model_dump(mode="json", exclude_defaults=True)
    if profile.spec.codes:
        document["codes"] = {name: _compact_codes(table) for name, table in profile.spec.codes.items()}
    return yaml.safe_dump(_put_names_first(document), allow_unicode=True, sort_keys=False, width=120)


def _compact_codes(table: CodeTree) -> Any:
    """A level whose codes have none below them is written as a list."""
    if not any(table.values()):
        return list(table)
    return {code: _compact_codes(below) for code, below in table.items()}


def _put_names_first(node: Any) -> Any:
    if isinstance(node, list):
        return [_put_names_first(item) for item in node]
    if isinstance(node, dict):
        name_keys = [key for key in node if key in ("id", "name")]
        other_keys = [key for key in node if key not in name_keys]
        return {key: _put_names_first(node[key]) for key in name_keys + other_keys}
    return node


def _load_file(path: Path) -> Profile:
    def read_part(name: str) -> Document:
        return read_document(_find_part(name, path.parent))

    document = expand_includes(read_document(path), read_part)
    return validate_document(_build_profile, document, path.name)


def _build_profile(document: Document) -> Profile:
    return Profile(ProfileSpec.model_validate(document))


def validate_document(build: Callable[[Document], T], document: Document, file_name: str | None) -> T:
    """What `build` makes of the document, or a refusal that lists its mistakes.

    A document that a program made has no file name, and its mistakes no lines.
    """
    try:
        return build(document)
    except ValidationError as invalid:
        mistakes = [ProfileError(error["loc"], explain_error(error)) for error in invalid.errors()]
    except InvalidProfile as invalid:
        mistakes = invalid.mistakes
    messages = []
    for mistake in mistakes:
        message = message_of(mistake)
        if file_name:
            place = find_place(document, mistake.location, default=describe_line(file_name, 1))
            message = mistake_at(place, message)
        messages.append(message)
    raise Refusal(joined(dict.fromkeys(messages), "\n"))


def read_document(path: Path) -> Document:
    if path.stat().st_size > _MAX_MEGABYTES * 1_000_000:
        message = Message(
            "profile.too_large",
            "%(file)s is over %(limit)s MB, too large for a profile.",
            file=path.name,
            limit=_MAX_MEGABYTES,
        )
        raise Refusal(message)
    try:
        text = path.read_text("utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        message = Message("profile.not_utf8", "this is not UTF-8. Save the file as UTF-8.")
        raise Refusal(mistake_at(describe_line(path.name, line), message)) from None
    document = read_yaml(text, path.name)
    if not isinstance(document, dict):
        message = Message("profile.no_keys", 'this should be keys with values, such as "name: fans". This has none.')
        raise Refusal(mistake_at(describe_line(path.name, 1), message))
    return document


def _find_part(name: Any, folder: Path) -> Path:
    if isinstance(name, str):
        for path in (folder / name, folder / f"{name}.yaml", _BUILTIN_PARTS / f"{name}.yaml"):
            if path.is_file():
                return path
    place = getattr(name, "place", "include")
    message = Message(
        "profile.unknown_include", 'there is no file "%(name)s" beside the profile to include.', name=name
    )
    raise Refusal(mistake_at(place, message))
