"""What a column's heading says that it holds, by the table in roles.yaml."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profiles.yaml_reader import read_yaml
from mappings.refusal import Refusal

# In the place of a role, for a column that is kept but not published.
STAFF = "staff"

# The lists of headings that a role may have, best first. roles.yaml explains them.
_HEADING_LISTS = ("headings", "vague", "secondary", "if_institutions")

_DUBLIN_CORE_PREFIX = re.compile(r"^(dc|dcterms)[:.]")
_QUALIFIER = re.compile(
    r"(\((\d+|cm|mm|公分|中文?|英文?|日文?|日本語|英語|zh|en|ja|chinese|english|japanese)\)|-(zh|en|ja|tw|ch|jp))+$"
)
_LANGUAGE_SUFFIX = re.compile(r"[_ ](zh|en|ja|tw|ch|jp)$", re.IGNORECASE)
_REPEAT = re.compile(r"\[\d+\]")
_PUNCTUATION = re.compile(r"[-.:・·]")
_NAMES_OF_PEOPLE = ("name", "full name", "姓名", "氏名", "名前")
_CONTACT_DETAILS = re.compile(
    "phone|^tel$|mobile|email|address|" + normalise_label("電話|手機|地址|住址|住所|信箱|郵件|メール")
)


@dataclass(frozen=True)
class ColumnRole:
    name: str
    means: str
    type: str
    display: str | None
    crosswalks: Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class KnownHeading:
    """A heading's role, the list of that role which has it, and its rank among the role's headings."""

    role: str | None = None
    list_name: str = "headings"
    rank: int = -1


@cache
def _read_table() -> dict[str, Any]:
    path = Path(__file__).with_name("roles.yaml")
    document = read_yaml(path.read_text("utf-8"), path.name)
    # Through JSON, to make plain strings of the texts that know their lines.
    table: dict[str, Any] = json.loads(json.dumps(document))
    return table


@cache
def roles() -> dict[str, ColumnRole]:
    by_name = {}
    for name, entry in _read_table().items():
        by_name[name] = ColumnRole(
            name=name,
            means=entry["means"],
            type=entry.get("type", "text"),
            display=entry.get("display"),
            crosswalks={prefix: entry.get(prefix, {}) for prefix in ("oai_dc", "cdwalite")},
        )
    return by_name


@cache
def _known_headings() -> dict[str, KnownHeading]:
    known = {}
    for role, entry in _read_table().items():
        rank = 0
        for list_name in _HEADING_LISTS:
            for heading in entry.get(list_name, ()):
                known[normalise_heading(heading)] = KnownHeading(role, list_name, rank)
                rank += 1
    return known


def normalise_heading(heading: str) -> str:
    text = normalise_label(_LANGUAGE_SUFFIX.sub("", heading))
    for pattern in (_REPEAT, _DUBLIN_CORE_PREFIX, _QUALIFIER, _PUNCTUATION):
        text = pattern.sub("", text)
    return text


def look_up_heading(heading: str) -> KnownHeading:
    """A heading that the table lacks has no role."""
    return _known_headings().get(normalise_heading(heading), KnownHeading())


def role_of_heading(heading: str) -> str | None:
    return look_up_heading(heading).role


def lists_people(headings: Iterable[str]) -> bool:
    """Names and ways to reach them, with nothing that describes an object."""
    normalised = [normalise_heading(heading) for heading in headings]
    has_names = any(normalise_heading(name) in normalised for name in _NAMES_OF_PEOPLE)
    has_contact_details = any(_CONTACT_DETAILS.search(heading) for heading in normalised)
    if not has_names or not has_contact_details:
        return False
    return not any(_describes_objects(heading) for heading in normalised)


def _describes_objects(heading: str) -> bool:
    known = look_up_heading(heading)
    return known.role not in (None, "id", "title", "place") and known.list_name != "vague"


def role_named(name: str) -> str:
    """The role that `--map COLUMN=name` asks for: by its own name, or by any heading that is taken for it."""
    if name in roles() or name == STAFF:
        return name
    role = role_of_heading(name)
    if role is None:
        message = Message(
            "profile.unknown_role",
            '--map: there is no field "%(name)s". Use one of: %(names)s.',
            name=name,
            names=", ".join([*roles(), STAFF]),
        )
        raise Refusal(message)
    return role
