"""A profile that is being edited. Each edit leaves it sound, or is refused."""

import copy
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Self

import yaml

from mappings.messages import Message
from mappings.profile_editor.dependent_parts import DependentParts, entries_in
from mappings.profiles.includes import Document
from mappings.profiles.loader import validated
from mappings.profiles.profile import Profile
from mappings.profiles.yaml_reader import read_yaml
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.spec import ProfileSpec

RULE_KEYS = ("crosswalks", "maps", "key", "publish_when", "forms")


def _dumped(profile: Profile) -> Document:
    return profile.spec.model_dump(mode="json", exclude_defaults=True)


def sound(document: Document, file_name: str | None = None) -> Profile:
    try:
        return validated(lambda each: Profile(ProfileSpec.model_validate(each)), document, file_name)
    except Refusal as refusal:
        raise Refusal(
            Message("draft.mistakes", "The profile would have a mistake: %(mistakes)s", mistakes=refusal)
        ) from None


class ProfileDraft:
    """Each field that the collection already has says in `was` where its values are."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @classmethod
    def of(cls, profile: Profile) -> Self:
        document = _dumped(profile)
        for path, entry in entries_in(document):
            entry["was"] = path
        return cls(document)

    @cached_property
    def profile(self) -> Profile:
        return sound(self.document)

    def to_json(self) -> str:
        return json.dumps(self.document, ensure_ascii=False)

    def field(self, path: str) -> Field:
        found = self.profile.root.below(path)
        if found is None:
            raise Refusal(Message("draft.field_gone", "That field is no longer in the draft."))
        return found

    @contextmanager
    def editing(
        self, recode: Callable[[Field, str], str] = lambda _, text: text
    ) -> Iterator[tuple[Document, dict[str, Document]]]:
        """A copy of the document to change, and its fields by their paths. The root's is empty."""
        document = copy.deepcopy(self.document)
        entries = dict(entries_in(document))
        yield document, entries | {"": document}
        DependentParts(document, self.profile, entries, recode).run()
        self.profile, self.document = sound(document), document

    @property
    def rules(self) -> str:
        dumped = _dumped(self.profile)
        shown = {key: _compact(dumped[key]) for key in RULE_KEYS if key in dumped}
        return yaml.safe_dump(shown, allow_unicode=True, sort_keys=False, width=120)

    def set_rules(self, text: str) -> None:
        rules = read_yaml(text, "rules")
        if not isinstance(rules, dict) or rules.keys() - set(RULE_KEYS):
            raise Refusal(
                Message(
                    "draft.unknown_rule_key", "The rules can have only these keys: %(keys)s.", keys=", ".join(RULE_KEYS)
                )
            )
        rest = {key: value for key, value in self.document.items() if key not in RULE_KEYS}
        self.profile = sound(rest | rules, "rules")
        self.document = rest | {key: value for key, value in _dumped(self.profile).items() if key in RULE_KEYS}


def _compact(node: object, is_rule: bool = False) -> object:
    """A rule that is only a template is written as one, and a list of one as its entry."""
    if isinstance(node, list):
        entries = [_compact(each, is_rule=True) for each in node]
        return entries[0] if len(entries) == 1 and isinstance(entries[0], str) else entries
    if isinstance(node, dict):
        return (
            node["text"] if is_rule and set(node) == {"text"} else {key: _compact(each) for key, each in node.items()}
        )
    return node


def blank_profile(name: str) -> Profile:
    """The least that a collection can have: a key."""
    flags = ["keyword", "advanced", "brief", "detail"]
    number = {"id": "number", "zh": "典藏號", "en": "Number", "visibility": "public", "required": True}
    fields = [number | {"for_public": flags, "for_staff": flags}]
    return sound(
        {"name": name, "key": "number", "fields": fields, "crosswalks": {"oai_dc": {"identifier": "{number}"}}}
    )
