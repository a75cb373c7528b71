"""Records made to order for any profile."""

import json
import re

from hypothesis import strategies

from lianmu.demo.loader import EXAMPLES
from mappings.profiles.loader import builtin_names, load_profile
from tests.support.installation import ROOT

BUILTIN = builtin_names()
EXAMPLE_PROFILE = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "profiles.md").read_text("utf-8"), re.DOTALL)[1]
_RULES_OF_ENTRY = ("required", "formats", "hint", "fixed", "size", "system", "generate", "digits", "unique")


def without_entry_rules(name):
    """A profile's document without its rules of entry, so that any field takes a marker. Visibility is untouched."""

    def loosen(field):
        kept = {key: value for key, value in field.items() if key not in _RULES_OF_ENTRY}
        if "codes" in kept:
            kept["open"] = True
        if "fields" in kept:
            kept["fields"] = [loosen(child) for child in kept["fields"]]
        if kept.get("type") not in ("link", "url"):
            kept.pop("type", None)
        return kept

    document = json.loads(load_profile(name).to_json())
    forms = [form | {"required": []} for form in document.get("forms", [])]
    return document | {"fields": [loosen(field) for field in document["fields"]], "forms": forms}


def markers(profile):
    """A word for each field that is no part of any other's."""
    digits_to_letters = str.maketrans("0123456789", "abcdefghij")
    words = {}
    for number, field in enumerate(profile.leaves):
        word = f"qz{number:04}x".translate(digits_to_letters)
        if field.spec.type == "url":
            word = f"https://example.org/{word}"
        words[field] = word
    return words


def tree_of(values):
    tree = {}
    for field, value in values.items():
        node = tree
        for group in field.lineage[:-1]:
            node = node.setdefault(group.id, [{}])[0]
        node[field.id] = [value]
    return tree


def example_rows(name):
    path = EXAMPLES / f"{name}.jsonl"
    if path.exists():
        return [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    title_heading = {"dublin-core": "Title", "cdwa-lite": "Title-Text"}[name]
    return [{"id": "1", title_heading: "鼎"}]


_AWKWARD = [
    "a;b",
    "甲；乙",
    "1;2",
    "=1+1",
    "'=x",
    "-5",
    "@a",
    '="007"',
    "007",
    'a "b", c',
    "一\n二",
    "<r>x</r>",
    "_x000D_",
    "1.50",
    "TRUE",
    "#N/A",
    "𠮷",
]
_ANY = strategies.text(strategies.characters(categories=("L", "N", "P", "S")), min_size=1, max_size=8)
texts = strategies.sampled_from(_AWKWARD) | _ANY
