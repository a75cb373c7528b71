"""Makes a profile from a table's headings. A column that is not recognised is kept, for staff only."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from mappings.markup import web_link
from mappings.profiles.language import FieldSpec, ProfileSpec
from mappings.profiles.profile import Profile
from mappings.profiles.yaml_text import read_yaml
from mappings.refusal import Refusal
from mappings.spelling import loosely

STAFF = "staff"

_DUBLIN_CORE_PREFIX = re.compile(r"^(dc|dcterms)[:.]")
_QUALIFIER = re.compile(
    r"(\((\d+|cm|mm|公分|中文?|英文?|日文?|日本語|英語|zh|en|ja|chinese|english|japanese)\)|-(zh|en|ja|tw|ch|jp))+$"
)
_LANGUAGE_SUFFIX = re.compile(r"[_ ](zh|en|ja|tw|ch|jp)$", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    name: str
    means: str
    type: str
    display: str | None
    crosswalks: Mapping[str, Mapping[str, Any]]


@cache
def _table() -> dict[str, Any]:
    path = Path(__file__).with_name("roles.yaml")
    table: dict[str, Any] = json.loads(json.dumps(read_yaml(path.read_text("utf-8"), path.name)))
    return table


@cache
def roles() -> dict[str, Role]:
    return {
        name: Role(
            name,
            entry["means"],
            entry.get("type", "text"),
            entry.get("display"),
            {prefix: entry.get(prefix, {}) for prefix in ("oai_dc", "cdwalite")},
        )
        for name, entry in _table().items()
    }


@cache
def _headings() -> dict[str, tuple[str, int]]:
    """Each known heading's role, and its rank among the headings of that role."""
    return {
        _plain(heading): (name, rank)
        for name, entry in _table().items()
        for rank, heading in enumerate(entry["headings"])
    }


def _plain(heading: str) -> str:
    unqualified = _QUALIFIER.sub("", _DUBLIN_CORE_PREFIX.sub("", loosely(_LANGUAGE_SUFFIX.sub("", heading))))
    return re.sub(r"[-.:・·]", "", unqualified)


def role_of_heading(heading: str) -> str | None:
    return _headings().get(_plain(heading), (None, 0))[0]


def role_named(name: str) -> str:
    """The role that `--map COLUMN=name` asks for: by its own name, or by any heading that is taken for it."""
    role = name if name in roles() or name == STAFF else role_of_heading(name)
    if role is None:
        raise Refusal(f'--map: there is no field "{name}". Use one of: {", ".join(roles())}, {STAFF}.')
    return role


def distinct(headings: Iterable[str]) -> list[str]:
    """The headings, with a number after each that repeats an earlier one."""
    labels: dict[str, str] = {}
    for heading in headings:
        label, count = heading if loosely(heading) else f"Column {heading}…", 1
        while loosely(label) in labels:
            count += 1
            label = f"{heading} ({count})"
        labels[loosely(label)] = label
    return list(labels.values())


def infer_profile(
    samples: Mapping[str, Sequence[str]], assigned: Mapping[str, str], earlier: Profile | None = None
) -> Profile:
    """The earlier profile, grown to hold these columns. `samples` has some values under each distinct heading."""
    columns = {loosely(spec.zh): spec for spec in (earlier.spec.fields if earlier else ())}
    guessed = {label: _guess(label, values) for label, values in samples.items() if loosely(label) not in columns}
    _settle_key(guessed, is_chosen="id" in assigned.values())
    _settle_title(guessed, [spec.role for spec in columns.values()] + list(assigned.values()))
    if "id" in assigned.values():
        replaced = (spec for label in samples if (spec := columns.get(loosely(label))) and spec.role == "id")
        guessed |= {spec.zh: "identifier" for spec in replaced}
    for label, role in (guessed | dict(assigned)).items():
        known = columns.get(loosely(label))
        columns[loosely(label)] = _field(
            known.id if known else f"c{len(columns) + 1}", known.zh if known else label, role
        )
    return _profile(list(columns.values()))


def _guess(label: str, values: Sequence[str]) -> str:
    role = role_of_heading(label)
    if role is None:
        return STAFF
    filled = [value for value in values if value]
    if roles()[role].type == "url" and filled and not any(map(web_link, filled)):
        return STAFF
    # A program's own data structure is no text for readers, though a list of terms can be made of one.
    is_structure = any(value.startswith(("[{", "{'", '{"')) for value in filled)
    return STAFF if is_structure and role != "subject" else role


def _rank(label: str) -> int:
    return _headings().get(_plain(label), ("", -1))[1]


def _settle_key(guessed: dict[str, str], *, is_chosen: bool) -> None:
    candidates = sorted((label for label, role in guessed.items() if role == "id"), key=_rank)
    for label in candidates if is_chosen else candidates[1:]:
        guessed[label] = "identifier"


def _settle_title(guessed: dict[str, str], other_roles: list[str | None]) -> None:
    """Where there is no title, an "object name" is the nearest thing to one."""
    if "title" not in (*guessed.values(), *other_roles):
        guessed |= {label: "title" for label in guessed if _plain(label) == "objectname"}


def _field(id: str, label: str, role: str) -> FieldSpec:
    if role == STAFF:
        return FieldSpec(id=id, zh=label)
    kind = roles()[role]
    display = {"text": kind.display.replace("$", id)} if kind.display else {}
    flags = ["keyword", "advanced", "detail", *(["brief"] if role in ("id", "title", "creator", "date") else [])]
    settings = {"type": kind.type, "visibility": "public", "display": display}
    return FieldSpec.model_validate(
        {"id": id, "zh": label, "role": role, **settings, "for_public": ["detail"] if kind.type == "url" else flags}
    )


def _profile(fields: list[FieldSpec]) -> Profile:
    crosswalks: dict[str, dict[str, list[Any]]] = {"oai_dc": {}, "cdwalite": {}}
    for name, role in roles().items():
        for spec in sorted((each for each in fields if each.role == name), key=lambda each: _rank(each.zh)):
            for prefix, targets in role.crosswalks.items():
                for target, rule in targets.items():
                    filled = json.loads(json.dumps(rule).replace("$", spec.id))
                    crosswalks[prefix].setdefault(target, []).append(filled)
    key = [spec.id for spec in fields if spec.role == "id"]
    document = {"name": "inferred", "inferred": True, "key": key, "fields": fields, "crosswalks": crosswalks}
    return Profile(ProfileSpec.model_validate(document))
