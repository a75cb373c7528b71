"""What a profile may say. docs/profiles.md describes each key."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, model_validator
from pydantic_core import PydanticKnownError

from mappings.messages import Message
from mappings.schema.field_types import FIELD_TYPES

# The keys and list positions that lead to a place in a profile.
Location = tuple[str | int, ...]


class ProfileError(Exception):
    """A fault in a profile, with the keys that lead to it."""

    def __init__(self, location: Location, message: str) -> None:
        super().__init__(message)
        self.location = location


def _as_list(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    return [value]


def _as_tree(value: Any) -> Any:
    if not isinstance(value, list):
        return value or {}
    tree = {}
    for entry in value:
        if isinstance(entry, dict):
            tree.update(entry)
        else:
            tree[str(entry)] = {}
    return tree


def _check_field_type(name: Any) -> str:
    """Refuses an unknown name with the error that pydantic gives for the other keys that have fixed choices."""
    if isinstance(name, str) and name in FIELD_TYPES:
        return name
    *others, last = [repr(known) for known in FIELD_TYPES]
    raise PydanticKnownError("literal_error", {"expected": f"{', '.join(others)} or {last}"})


Id = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$")]
Texts = Annotated[list[str], BeforeValidator(_as_list)]
FieldTypeName = Annotated[str, BeforeValidator(_check_field_type)]
Condition = dict[str, Texts]
CodeTree = dict[str, Any]
Flag = Literal["keyword", "advanced", "brief", "detail"]
SystemValue = Literal["created_by", "created_on", "updated_by", "updated_on", "reviewed_by", "reviewed_on", "serial"]


def code_tree(value: Any) -> CodeTree:
    """A code table as nested mappings, from any mix of lists and mappings."""
    tree = _as_tree(value)
    if not isinstance(tree, dict):
        raise ValueError(
            Message("profile.codes_not_a_list", '"%(value)s" should be a list of codes, like [%(value)s]', value=value)
        )
    return {str(code): code_tree(below) for code, below in tree.items()}


class Visibility(StrEnum):
    PUBLIC = "public"
    INDEXED = "indexed"
    STAFF = "staff"


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class LabelledSpec(Spec):
    zh: str = ""
    en: str = ""

    def label(self, language: str = "zh") -> str:
        if language == "en":
            return self.en or self.zh
        return self.zh or self.en


class Rule(Spec):
    each: str | None = None
    when: Condition = {}
    unless: Condition = {}
    before: str = ""
    text: str | None = None
    first: Rules = []
    join: Rules = []
    separator: str = "；"
    parts: dict[str, Rules] = {}

    @model_validator(mode="before")
    @classmethod
    def _from_template(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"text": value}
        return value


Rules = Annotated[list[Rule], BeforeValidator(_as_list)]
Crosswalk = dict[str, Rules]


class LinkSpec(Spec):
    to: Texts = []
    role: Literal["related", "member", "aggregate"] = "related"
    inverse: LabelledSpec = LabelledSpec()


class Copy(Spec):
    each: str
    when: Condition = {}
    fields: dict[str, Rule]


class Display(Spec):
    label: Rule | None = None
    text: Rule | None = None


class FieldSpec(LabelledSpec):
    id: Id
    # This and `renamed_codes` speak of one change, so they are not stored with the profile.
    was: str | None = Field(default=None, exclude=True)
    aliases: Texts = []
    help: LabelledSpec = LabelledSpec()
    note: str = ""
    type: FieldTypeName = "text"
    required: bool = False
    repeatable: bool = False
    unique: bool = False
    size: int | None = None
    formats: Texts = []
    hint: str = ""
    digits: int | None = None
    codes: str | None = None
    open: bool = False
    levels: int | None = None
    depends_on: str | None = None
    default: str | None = None
    beside: str | None = None
    fixed: str | None = None
    system: SystemValue | None = None
    generate: str | None = None
    link: LinkSpec = LinkSpec()
    authority: Id | None = None
    media: Literal["file", "part"] | None = None
    visibility: Visibility = Visibility.STAFF
    for_public: list[Flag] | None = None
    for_staff: list[Flag] = ["keyword", "detail"]
    role: str | None = None
    public_when: Condition = {}
    copy_from: Copy | None = None
    display: Display = Display()
    fields: list[FieldSpec] = []


class FormSpec(LabelledSpec):
    id: Id
    note: str = ""
    when: Condition = {}
    entry_only: bool = False
    fields: Texts
    required: Texts = []
    crosswalks: dict[str, Crosswalk] = {}


class SearchTab(LabelledSpec):
    id: Id
    fields: Texts


class ProfileSpec(LabelledSpec):
    name: str
    note: str = ""
    inferred: bool = False
    aggregate: bool = False
    edit_own_only: bool = False
    key: Texts = []
    publish_when: Condition = {}
    advanced_search: Literal["public", "staff"] = "public"
    search_tabs: list[SearchTab] = []
    fields: list[FieldSpec]
    forms: list[FormSpec] = []
    crosswalks: dict[str, Crosswalk] = {}
    maps: dict[Id, dict[str, str]] = {}
    codes: dict[Id, Annotated[CodeTree, BeforeValidator(code_tree)]] = {}
    retired_codes: dict[Id, Texts] = {}
    renamed_codes: dict[Id, dict[str, str]] = Field(default={}, exclude=True)
