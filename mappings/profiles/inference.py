"""Makes a profile from a table's headings. A column that is not recognised is kept, for staff only."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from mappings.labels import normalise_label
from mappings.markup import web_link
from mappings.profiles.column_roles import (
    STAFF,
    lists_people,
    look_up_heading,
    normalise_heading,
    roles,
)
from mappings.profiles.profile import Profile
from mappings.schema.spec import FieldSpec, ProfileSpec

_BRIEF_ROLES = ("id", "title", "creator", "date")
_LOCAL_PATH = re.compile(r"[a-z]:[\\/]|\\\\|file:|/(users|home|volumes)/", re.IGNORECASE)
_MAX_NAMESAKES = 9
_INSTITUTION = re.compile(
    "museum|library|archive|gallery|universit|" + normalise_label("館|博物院|研究[院所]|大學|文庫|박물관|미술관")
)


def distinct(headings: Iterable[str], earlier: Collection[str] = ()) -> list[str]:
    """The headings, numbered where they repeat. 分類 and 分类 keep their `earlier` labels in either order."""
    names = [_name_column(heading) for heading in headings]
    labels: dict[int, str] = {}
    taken: set[str] = set()
    for index, name in enumerate(names):
        if label := _find_earlier_label(name, earlier, taken):
            labels[index] = label
            taken.add(normalise_label(label))
    for index, name in enumerate(names):
        if index not in labels:
            labels[index] = _find_free_label(name, taken)
            taken.add(normalise_label(labels[index]))
    return [labels[index] for index in range(len(names))]


def _name_column(heading: str) -> str:
    """A heading such as * is nothing once it is folded, and could not be matched."""
    if normalise_label(heading):
        return heading
    return f"Column {heading}…"


def _number_label(name: str, number: int) -> str:
    if number == 1:
        return name
    return f"{name} ({number})"


def _find_earlier_label(name: str, earlier: Collection[str], taken: set[str]) -> str | None:
    for number in range(1, min(len(earlier), _MAX_NAMESAKES) + 1):
        label = _number_label(name, number)
        if label in earlier and normalise_label(label) not in taken:
            return label
    return None


def _find_free_label(name: str, taken: set[str]) -> str:
    number = 1
    while normalise_label(_number_label(name, number)) in taken:
        number += 1
    return _number_label(name, number)


def infer_profile(
    samples: Mapping[str, Sequence[str]], assigned: Mapping[str, str], earlier: Profile | None = None
) -> Profile:
    """The earlier profile, grown to hold these columns.

    `samples` has some values under each distinct heading, and `assigned` the roles that someone chose for headings.
    """
    fields: dict[str, FieldSpec] = {}
    if earlier:
        fields = {normalise_label(spec.zh): spec for spec in earlier.spec.fields}

    new_roles = dict.fromkeys(_displaced_keys(fields, samples, assigned), "identifier")
    new_roles.update(_guess_roles(samples, assigned, fields))
    new_roles.update(assigned)

    # New fields are numbered in the order of the table's columns.
    labels = [label for label in samples if label in new_roles]
    labels += [label for label in new_roles if label not in samples]
    for label in labels:
        existing = fields.get(normalise_label(label))
        if existing:
            spec = _build_field(existing.id, existing.zh, new_roles[label])
        else:
            spec = _build_field(f"c{len(fields) + 1}", label, new_roles[label])
        fields[normalise_label(label)] = spec
    return _build_profile(list(fields.values()))


def _guess_roles(
    samples: Mapping[str, Sequence[str]], assigned: Mapping[str, str], fields: Mapping[str, FieldSpec]
) -> dict[str, str]:
    """For the columns that have neither a field nor an assigned role."""
    fixed = {}
    guessed = {}
    for label, values in samples.items():
        if normalise_label(label) in fields:
            fixed[label] = fields[normalise_label(label)].role or STAFF
        elif label not in assigned:
            guessed[label] = _guess_role(label, values)
    fixed.update(assigned)

    had_title = any(spec.role == "title" for spec in fields.values())
    _hide_vague_columns(guessed, fixed)
    if had_title and lists_people(samples):
        _hide_all_but_keys(guessed)
    _choose_key(guessed, samples, has_key="id" in fixed.values())
    if not had_title and "title" not in assigned.values():
        _choose_title(guessed)
    return guessed


def _guess_role(label: str, values: Sequence[str]) -> str:
    known = look_up_heading(label)
    if known.role is None:
        return STAFF
    filled = [value for value in values if value]
    if roles()[known.role].type == "url" and filled and not _are_web_links(filled):
        return STAFF
    if known.list_name == "if_institutions" and not _are_institutions(filled):
        return STAFF
    # A program's own data structure is no text for readers, though a list of terms can be made of one.
    is_structure = any(value.startswith(("[{", "{'", '{"')) for value in filled)
    if is_structure and known.role != "subject":
        return STAFF
    return known.role


def _are_web_links(values: list[str]) -> bool:
    if any(_LOCAL_PATH.match(value) for value in values):
        return False
    return any(web_link(value) for value in values)


def _are_institutions(values: list[str]) -> bool:
    if not values:
        return False
    return all(_INSTITUTION.search(normalise_label(value)) for value in values)


def _hide_vague_columns(guessed: dict[str, str], fixed: Mapping[str, str]) -> None:
    """A vague heading has its role only where no clear heading has the same."""
    clear_roles = set()
    for label, role in {**guessed, **fixed}.items():
        if look_up_heading(label).list_name == "headings":
            clear_roles.add(role)
    for label, role in guessed.items():
        if look_up_heading(label).list_name == "vague" and role in clear_roles:
            guessed[label] = STAFF


def _hide_all_but_keys(guessed: dict[str, str]) -> None:
    for label, role in guessed.items():
        if role != "id":
            guessed[label] = STAFF


def _choose_key(guessed: dict[str, str], samples: Mapping[str, Sequence[str]], *, has_key: bool) -> None:
    """One column at most is the key: a filled one with the best heading. The others are plain identifiers."""

    def preference(label: str) -> tuple[bool, int]:
        is_empty = not any(samples[label])
        return is_empty, look_up_heading(label).rank

    candidates = [label for label, role in guessed.items() if role == "id"]
    for label in candidates:
        guessed[label] = "identifier"
    if candidates and not has_key:
        guessed[min(candidates, key=preference)] = "id"


def _choose_title(guessed: dict[str, str]) -> None:
    """Where there is no title, an "object name" is the nearest thing to one."""
    if "title" in guessed.values():
        return
    for label in guessed:
        if normalise_heading(label) == "objectname":
            guessed[label] = "title"


def _displaced_keys(fields: Mapping[str, FieldSpec], labels: Iterable[str], assigned: Mapping[str, str]) -> list[str]:
    """A key that --map displaces. A new column in the place of the old key is only that key under another name."""
    new_keys = {normalise_label(label) for label, role in assigned.items() if role == "id"}
    if not new_keys:
        return []
    labels_by_spelling = {normalise_label(label): label for label in labels}
    is_existing_field = any(spelling in fields for spelling in new_keys)
    displaced = []
    for spelling, spec in fields.items():
        if spec.role != "id" or spelling in new_keys:
            continue
        if spelling in labels_by_spelling:
            displaced.append(labels_by_spelling[spelling])
        elif is_existing_field:
            displaced.append(spec.zh)
    return displaced


def _build_field(field_id: str, label: str, role_name: str) -> FieldSpec:
    if role_name == STAFF:
        return FieldSpec(id=field_id, zh=label)
    role = roles()[role_name]
    display = {}
    if role.display:
        display["text"] = role.display.replace("$", field_id)
    document = {
        "id": field_id,
        "zh": label,
        "role": role_name,
        "type": role.type,
        "visibility": "public",
        "display": display,
        "for_public": _public_flags(role_name),
    }
    return FieldSpec.model_validate(document)


def _public_flags(role_name: str) -> list[str]:
    if roles()[role_name].type == "url":
        return ["detail"]
    if role_name in _BRIEF_ROLES:
        return ["keyword", "advanced", "detail", "brief"]
    return ["keyword", "advanced", "detail"]


def _build_profile(fields: list[FieldSpec]) -> Profile:
    document = {
        "name": "inferred",
        "inferred": True,
        "key": [spec.id for spec in fields if spec.role == "id"],
        "fields": fields,
        "crosswalks": _build_crosswalks(fields),
    }
    return Profile(ProfileSpec.model_validate(document))


def _build_crosswalks(fields: list[FieldSpec]) -> dict[str, dict[str, list[Any]]]:
    crosswalks: dict[str, dict[str, list[Any]]] = {"oai_dc": {}, "cdwalite": {}}
    for role in roles().values():
        specs = [spec for spec in fields if spec.role == role.name]
        specs.sort(key=lambda spec: look_up_heading(spec.zh).rank)
        for spec in specs:
            for prefix, rules in role.crosswalks.items():
                for target, rule in rules.items():
                    crosswalks[prefix].setdefault(target, []).append(_fill_in_field(rule, spec.id))
    return crosswalks


def _fill_in_field(rule: Any, field_id: str) -> Any:
    """In roles.yaml, $ stands for the column's field, at any depth of a rule."""
    return json.loads(json.dumps(rule).replace("$", field_id))
