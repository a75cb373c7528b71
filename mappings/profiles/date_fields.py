"""Which fields hold a date as it was written, so that a form can show its Western years."""

from collections.abc import Iterator
from functools import lru_cache

from mappings.crosswalks.templates import parse_template
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import Rule

_DATE_TARGETS = ("date", "earliest", "latest")


@lru_cache(maxsize=64)
def find_date_fields(profile: Profile) -> frozenset[Field]:
    """Those that a crosswalk publishes as a date, and those whose type says so."""
    fields = {field for field in profile.leaves if field.type.shows_years and not field.spec.system}
    for rule in _date_rules(profile):
        fields.update(_fields_read_by(rule, profile.root))
    return frozenset(fields)


def _date_rules(profile: Profile) -> Iterator[Rule]:
    crosswalks = list(profile.spec.crosswalks.values())
    for form in profile.spec.forms:
        crosswalks.extend(form.crosswalks.values())
    for crosswalk in crosswalks:
        for target in _DATE_TARGETS:
            yield from crosswalk.get(target, ())


def _fields_read_by(rule: Rule, group: Field) -> Iterator[Field]:
    if rule.each:
        group = group.find(rule.each, location=())
    template = parse_template(rule.text or "", location=())
    for placeholder in template.placeholders():
        if not placeholder.path.startswith("@"):
            yield group.find(placeholder.path, location=())
    for inner_rule in (*rule.first, *rule.join):
        yield from _fields_read_by(inner_rule, group)
