"""The checks that a value must pass to be taken into a field."""

import re

from mappings.profile_changes.loose_values import SetAsideReason
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec
from mappings.schema.tree import digest


def rules_digest(field: Field, profile: Profile) -> str:
    """The same for two fields that accept the same values. It is stored in remainders, so its form cannot change."""
    spec = field.spec
    codes = []
    if field in profile.code_lists and not spec.open:
        codes = sorted(profile.code_lists[field].searchable())
    # "longtext" accepts what "text" does.
    value_type = spec.type.removeprefix("long")
    return digest({"rules": [value_type, spec.formats, spec.fixed, codes]})[:12]


def find_broken_rule(text: str, field: Field, profile: Profile) -> SetAsideReason | None:
    spec = field.spec
    if not field.type.accepts(text):
        return SetAsideReason.TYPE
    if spec.formats and not _matches_a_format(text, spec):
        return SetAsideReason.FORMAT
    if spec.fixed and text != spec.fixed:
        return SetAsideReason.FORMAT
    codes = profile.code_lists.get(field)
    if codes and not spec.open and not codes.look_up(text):
        return SetAsideReason.CODE
    return None


def _matches_a_format(text: str, spec: FieldSpec) -> bool:
    padded = text
    if spec.digits and text.isdigit():
        padded = text.zfill(spec.digits)
    return any(re.fullmatch(pattern, text) or re.fullmatch(pattern, padded) for pattern in spec.formats)
