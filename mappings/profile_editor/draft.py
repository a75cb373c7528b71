"""A profile that is being edited. Each edit leaves it valid, or is refused."""

import copy
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import yaml

from mappings.messages import Message
from mappings.profile_editor.dependent_parts import DependentParts, field_entries
from mappings.profile_editor.references import Recode
from mappings.profiles.includes import Document
from mappings.profiles.loader import validate_document
from mappings.profiles.profile import Profile
from mappings.profiles.yaml_reader import read_yaml
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.spec import ProfileSpec

RULE_KEYS = ("crosswalks", "maps", "key", "publish_when", "forms")


def build_profile(document: Document, file_name: str | None = None) -> Profile:
    """The profile that a document describes, or a refusal that lists its mistakes."""
    try:
        return validate_document(lambda data: Profile(ProfileSpec.model_validate(data)), document, file_name)
    except Refusal as refusal:
        message = Message("draft.mistakes", "The profile would have a mistake: %(mistakes)s", mistakes=refusal)
        raise Refusal(message) from None


def blank_profile(name: str) -> Profile:
    """The least that a collection can have: a key."""
    flags = ["keyword", "advanced", "brief", "detail"]
    number = {
        "id": "number",
        "zh": "典藏號",
        "en": "Number",
        "visibility": "public",
        "required": True,
        "for_public": flags,
        "for_staff": flags,
    }
    crosswalks = {"oai_dc": {"identifier": "{number}"}}
    return build_profile({"name": name, "key": "number", "fields": [number], "crosswalks": crosswalks})


def parent_path(field: Field) -> str:
    """The path of the group that the field is in. The root's is empty."""
    return field.path.rpartition(".")[0]


@dataclass(frozen=True)
class DraftEdit:
    """A copy of a draft's document to change, and its entries by the paths that they had before the edit."""

    document: Document
    entries: dict[str, Document]

    def siblings_of(self, field: Field) -> list[Document]:
        """The list that holds the field's entry."""
        siblings: list[Document] = self.entries[parent_path(field)]["fields"]
        return siblings


def _keep_code(field: Field, text: str) -> str:
    return text


class ProfileDraft:
    """Each field that the collection already has says in `was` where its values are."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @classmethod
    def of(cls, profile: Profile) -> Self:
        document = _dump_profile(profile)
        for path, entry in field_entries(document):
            entry["was"] = path
        return cls(document)

    @cached_property
    def profile(self) -> Profile:
        return build_profile(self.document)

    def to_json(self) -> str:
        return json.dumps(self.document, ensure_ascii=False)

    def field(self, path: str) -> Field:
        field = self.profile.root.below(path)
        if field is None:
            raise Refusal(Message("draft.field_gone", "That field is no longer in the draft."))
        return field

    @contextmanager
    def edit(self, recode: Recode = _keep_code) -> Iterator[DraftEdit]:
        """When the block ends, the rules follow the edited fields, and the copy becomes the draft if it is valid."""
        document = copy.deepcopy(self.document)
        entries = dict(field_entries(document))
        entries[""] = document
        yield DraftEdit(document, entries)
        DependentParts(document, self.profile, entries, recode).update()
        self.profile = build_profile(document)
        self.document = document

    @property
    def rules(self) -> str:
        """The parts of the profile that are edited as YAML."""
        document = _dump_profile(self.profile)
        rules = {key: _abbreviate(document[key]) for key in RULE_KEYS if key in document}
        return yaml.safe_dump(rules, allow_unicode=True, sort_keys=False, width=120)

    def set_rules(self, text: str) -> None:
        rules = read_yaml(text, "rules")
        if not isinstance(rules, dict) or any(key not in RULE_KEYS for key in rules):
            message = Message(
                "draft.unknown_rule_key", "The rules can have only these keys: %(keys)s.", keys=", ".join(RULE_KEYS)
            )
            raise Refusal(message)
        other_parts = {key: value for key, value in self.document.items() if key not in RULE_KEYS}
        self.profile = build_profile(other_parts | rules, "rules")
        # The other edits expect rules in full, not abbreviated as they may have been typed.
        full_rules = {key: value for key, value in _dump_profile(self.profile).items() if key in RULE_KEYS}
        self.document = other_parts | full_rules


def _dump_profile(profile: Profile) -> Document:
    return profile.spec.model_dump(mode="json", exclude_defaults=True)


def _abbreviate(node: object, is_rule: bool = False) -> object:
    """A rule that is only a template is written as one, and a list of one as its entry."""
    if isinstance(node, list):
        entries = [_abbreviate(entry, is_rule=True) for entry in node]
        if len(entries) == 1 and isinstance(entries[0], str):
            return entries[0]
        return entries
    if isinstance(node, dict):
        if is_rule and set(node) == {"text"}:
            return node["text"]
        return {key: _abbreviate(value) for key, value in node.items()}
    return node
