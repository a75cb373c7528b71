"""Records made to order for any profile."""

import json
import re
from itertools import count

from hypothesis import strategies

from lianmu.demo.loader import EXAMPLES
from mappings.profiles.loader import builtin_names, load_profile
from tests.support.installation import ROOT

BUILTIN = builtin_names()
EXAMPLE_PROFILE = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "profiles.md").read_text("utf-8"), re.DOTALL)[1]
_RULES_OF_ENTRY = ("required", "formats", "hint", "fixed", "size", "system", "generate", "digits", "unique")


def loosened(name):
    """A profile's document without its rules of entry, so that any field takes a marker. Visibility is untouched."""

    def loosen(field):
        kept = {key: value for key, value in field.items() if key not in _RULES_OF_ENTRY}
        kept |= {"open": True} if "codes" in kept else {}
        kept |= {"fields": [loosen(each) for each in kept["fields"]]} if "fields" in kept else {}
        return {key: value for key, value in kept.items() if key != "type" or value in ("link", "url")}

    document = json.loads(load_profile(name).to_json())
    forms = [form | {"required": []} for form in document.get("forms", [])]
    return document | {"fields": [loosen(each) for each in document["fields"]], "forms": forms}


def markers(profile):
    """A word for each field that is no part of any other's."""
    words = (f"qz{''.join(chr(97 + int(digit)) for digit in f'{number:04}')}x" for number in count())
    return {
        field: f"https://example.org/{word}" if field.spec.type == "url" else word
        for field, word in zip(profile.leaves, words, strict=False)
    }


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
    return [{"dublin-core": {"id": "1", "Title": "鼎"}, "cdwa-lite": {"id": "1", "Title-Text": "鼎"}}[name]]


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
