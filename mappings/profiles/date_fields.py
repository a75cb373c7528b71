"""Which fields hold a date as it was written, so that a form can show its Western years."""

from collections.abc import Iterator
from functools import lru_cache

from mappings.crosswalks.templates import parse_template
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Rule

_TARGETS = ("date", "earliest", "latest")


@lru_cache(maxsize=64)
def dated_fields(profile: Profile) -> frozenset[Field]:
    crosswalks = [
        *profile.spec.crosswalks.values(),
        *(each for form in profile.spec.forms for each in form.crosswalks.values()),
    ]
    rules = [rule for crosswalk in crosswalks for target in _TARGETS for rule in crosswalk.get(target, ())]
    mapped = {field for rule in rules for field in _read_by(rule, profile.root)}
    return frozenset(
        mapped | {field for field in profile.leaves if field.spec.type == "date" and not field.spec.system}
    )


def _read_by(rule: Rule, group: Field) -> Iterator[Field]:
    group = group.find(rule.each, ()) if rule.each else group
    paths = (each.path for each in parse_template(rule.text or "", ()).placeholders())
    yield from (group.find(path, ()) for path in paths if not path.startswith("@"))
    for inner in (*rule.first, *rule.join):
        yield from _read_by(inner, group)
