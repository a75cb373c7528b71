"""Makes a profile from a table's headings. A column that is not recognised is kept, for staff only."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from mappings.labels import loosely
from mappings.markup import web_link
from mappings.profiles.profile import Profile
from mappings.profiles.yaml_reader import read_yaml
from mappings.refusal import Refusal
from mappings.schema.spec import FieldSpec, ProfileSpec

STAFF = "staff"

_DUBLIN_CORE_PREFIX = re.compile(r"^(dc|dcterms)[:.]")
_QUALIFIER = re.compile(
    r"(\((\d+|cm|mm|公分|中文?|英文?|日文?|日本語|英語|zh|en|ja|chinese|english|japanese)\)|-(zh|en|ja|tw|ch|jp))+$"
)
_LANGUAGE_SUFFIX = re.compile(r"[_ ](zh|en|ja|tw|ch|jp)$", re.IGNORECASE)
_REPEAT = re.compile(r"\[\d+\]")
_LOCAL_PATH = re.compile(r"[a-z]:[\\/]|\\\\|file:|/(users|home|volumes)/", re.IGNORECASE)
_MAX_NAMESAKES = 9
_NAMES_OF_PEOPLE = ("name", "full name", "姓名", "氏名", "名前")
_CONTACT_DETAILS = re.compile(
    "phone|^tel$|mobile|email|address|" + loosely("電話|手機|地址|住址|住所|信箱|郵件|メール")
)
_INSTITUTION = re.compile(
    "museum|library|archive|gallery|universit|" + loosely("館|博物院|研究[院所]|大學|文庫|박물관|미술관")
)


@dataclass(frozen=True)
class ColumnRole:
    name: str
    means: str
    type: str
    display: str | None
    crosswalks: Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class _Known:
    """A heading's role, the list of that role which has it, and its rank among the role's headings."""

    role: str | None = None
    listed: str = "headings"
    rank: int = -1


@cache
def _table() -> dict[str, Any]:
    path = Path(__file__).with_name("roles.yaml")
    table: dict[str, Any] = json.loads(json.dumps(read_yaml(path.read_text("utf-8"), path.name)))
    return table


@cache
def roles() -> dict[str, ColumnRole]:
    return {
        name: ColumnRole(
            name,
            entry["means"],
            entry.get("type", "text"),
            entry.get("display"),
            {prefix: entry.get(prefix, {}) for prefix in ("oai_dc", "cdwalite")},
        )
        for name, entry in _table().items()
    }


@cache
def _headings() -> dict[str, _Known]:
    known: dict[str, _Known] = {}
    for name, entry in _table().items():
        listed = [
            (each, kind)
            for kind in ("headings", "vague", "secondary", "if_institutions")
            for each in entry.get(kind, ())
        ]
        known |= {_plain(heading): _Known(name, kind, rank) for rank, (heading, kind) in enumerate(listed)}
    return known


def _plain(heading: str) -> str:
    bare = _REPEAT.sub("", loosely(_LANGUAGE_SUFFIX.sub("", heading)))
    return re.sub(r"[-.:・·]", "", _QUALIFIER.sub("", _DUBLIN_CORE_PREFIX.sub("", bare)))


def _known(heading: str) -> _Known:
    return _headings().get(_plain(heading), _Known())


def role_of_heading(heading: str) -> str | None:
    return _known(heading).role


def lists_people(headings: Iterable[str]) -> bool:
    """Names and ways to reach them, with nothing that describes an object."""
    plain = [_plain(each) for each in headings]
    if not any(_plain(name) in plain for name in _NAMES_OF_PEOPLE) or not any(map(_CONTACT_DETAILS.search, plain)):
        return False
    return all(known.role in (None, "id", "title", "place") or known.listed == "vague" for known in map(_known, plain))


def role_named(name: str) -> str:
    """The role that `--map COLUMN=name` asks for: by its own name, or by any heading that is taken for it."""
    role = name if name in roles() or name == STAFF else role_of_heading(name)
    if role is None:
        raise Refusal(f'--map: there is no field "{name}". Use one of: {", ".join(roles())}, {STAFF}.')
    return role


def distinct(headings: Iterable[str], earlier: Collection[str] = ()) -> list[str]:
    """The headings, numbered where they repeat. 分類 and 分类 keep their `earlier` labels in either order."""
    written = [each if loosely(each) else f"Column {each}…" for each in headings]
    labels: dict[int, str] = {}
    taken: set[str] = set()
    for is_first_pass in (True, False):
        for at, heading in enumerate(written):
            numbers = range(1, min(len(earlier), _MAX_NAMESAKES) + 1) if is_first_pass else count(1)
            tried = (heading if number == 1 else f"{heading} ({number})" for number in numbers)
            free = (each for each in tried if (not is_first_pass or each in earlier) and loosely(each) not in taken)
            if at not in labels and (label := next(free, None)):
                labels[at] = label
                taken.add(loosely(label))
    return [labels[at] for at in range(len(written))]


def infer_profile(
    samples: Mapping[str, Sequence[str]], assigned: Mapping[str, str], earlier: Profile | None = None
) -> Profile:
    """The earlier profile, grown to hold these columns. `samples` has some values under each distinct heading."""
    columns = {loosely(spec.zh): spec for spec in (earlier.spec.fields if earlier else ())}
    settled = {label: columns[key].role or STAFF for label in samples if (key := loosely(label)) in columns}
    guessed = {
        label: _guess(label, values) for label, values in samples.items() if label not in {**settled, **assigned}
    }
    settled |= assigned
    is_people = any(spec.role == "title" for spec in columns.values()) and lists_people(samples)
    _settle_vague(guessed, settled, is_people=is_people)
    _settle_key(guessed, samples, is_chosen="id" in settled.values())
    _settle_title(guessed, [*(spec.role for spec in columns.values()), *assigned.values()])
    decided = dict.fromkeys(_replaced_keys(columns, samples, assigned), "identifier") | guessed | dict(assigned)
    for label in dict.fromkeys([*(each for each in samples if each in decided), *decided]):
        known = columns.get(loosely(label))
        id, name = (known.id, known.zh) if known else (f"c{len(columns) + 1}", label)
        columns[loosely(label)] = _field(id, name, decided[label])
    return _profile(list(columns.values()))


def _guess(label: str, values: Sequence[str]) -> str:
    role = role_of_heading(label)
    if role is None:
        return STAFF
    filled = [value for value in values if value]
    if (
        roles()[role].type == "url"
        and filled
        and (not any(map(web_link, filled)) or any(map(_LOCAL_PATH.match, filled)))
    ):
        return STAFF
    if _known(label).listed == "if_institutions" and not (
        filled and all(map(_INSTITUTION.search, map(loosely, filled)))
    ):
        return STAFF
    # A program's own data structure is no text for readers, though a list of terms can be made of one.
    is_structure = any(value.startswith(("[{", "{'", '{"')) for value in filled)
    return STAFF if is_structure and role != "subject" else role


def _rank(label: str) -> int:
    return _known(label).rank


def _settle_vague(guessed: dict[str, str], settled: Mapping[str, str], *, is_people: bool) -> None:
    certain = {role for label, role in (guessed | dict(settled)).items() if _known(label).listed == "headings"}
    for label, role in guessed.items():
        if (_known(label).listed == "vague" and role in certain) or (is_people and role != "id"):
            guessed[label] = STAFF


def _settle_key(guessed: dict[str, str], samples: Mapping[str, Sequence[str]], *, is_chosen: bool) -> None:
    candidates = [label for label, role in guessed.items() if role == "id"]
    candidates.sort(key=lambda label: (not any(samples[label]), _rank(label)))
    for label in candidates if is_chosen else candidates[1:]:
        guessed[label] = "identifier"


def _replaced_keys(columns: Mapping[str, FieldSpec], labels: Iterable[str], assigned: Mapping[str, str]) -> list[str]:
    """A key that --map displaces. A new column in the place of the old key is only that key under another name."""
    chosen = {loosely(label) for label, role in assigned.items() if role == "id"}
    present = {loosely(label): label for label in labels}
    keys = (key for key, spec in columns.items() if chosen and spec.role == "id" and key not in chosen)
    return [present.get(key, columns[key].zh) for key in keys if key in present or chosen & columns.keys()]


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
