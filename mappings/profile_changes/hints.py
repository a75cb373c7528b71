"""`was` and `renamed_codes` speak of one change, so a stored profile lacks them. The change needs them to its end."""

import json
from collections.abc import Sequence
from typing import Any

from mappings.profiles.profile import Profile
from mappings.schema.spec import FieldSpec


def to_json_with_hints(profile: Profile) -> str:
    document = json.loads(profile.to_json())
    document["renamed_codes"] = profile.spec.renamed_codes
    _add_was(document["fields"], profile.spec.fields)
    return json.dumps(document, ensure_ascii=False)


def _add_was(documents: list[dict[str, Any]], specs: Sequence[FieldSpec]) -> None:
    for document, spec in zip(documents, specs, strict=True):
        if spec.was:
            document["was"] = spec.was
        _add_was(document.get("fields", []), spec.fields)
