"""The mistakes that show in a profile before any rule is compiled."""

import re
from collections.abc import Iterable, Iterator

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.schema.code_lists import code_paths, full_name
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec, ProfileError, ProfileSpec, Visibility

_ONLY_FOR_FIELDS = (
    "type",
    "unique",
    "size",
    "formats",
    "digits",
    "codes",
    "open",
    "levels",
    "depends_on",
    "default",
    "beside",
    "fixed",
    "system",
    "generate",
    "link",
    "authority",
    "visibility",
    "for_public",
    "for_staff",
)
_ONLY_FOR_GROUPS = ("public_when", "copy_from")
# A key, and the one that must be given with it.
_NEEDED_KEYS = {"open": "codes", "levels": "codes", "depends_on": "codes", "beside": "default", "formats": "hint"}
# A public field may have any flag.
_ALLOWED_PUBLIC_FLAGS = {Visibility.STAFF: set(), Visibility.INDEXED: {"keyword", "advanced"}}


def find_mistakes(spec: ProfileSpec, root: Field) -> Iterator[ProfileError]:
    if not spec.fields:
        yield ProfileError(("fields",), Message("profile.no_fields", "a profile needs at least one field."))
    if not spec.key and not spec.inferred:
        message = Message(
            "profile.no_key", 'a profile needs a key. Add "key:" with the id of the field that tells records apart.'
        )
        yield ProfileError((), message)
    for group in (root, *root.descendants()):
        yield from _check_ids_and_labels(group)
    for field in root.descendants():
        yield from _check_misplaced_keys(field)
        yield from _check_key_combinations(field)
        yield from _check_formats(field)
        yield from _check_beside(field)
        yield from _check_public_flags(field)
        yield from _check_repeats(field)
    yield from _check_search_tabs(spec, root)
    yield from _check_former_paths(root)
    for table, names in spec.retired_codes.items():
        yield from _check_codes_exist(spec, "retired_codes", table, names)
    for table, new_names in spec.renamed_codes.items():
        yield from _check_codes_exist(spec, "renamed_codes", table, new_names.values())


def _check_ids_and_labels(group: Field) -> Iterator[ProfileError]:
    ids: set[str] = set()
    specs_by_label: dict[str, FieldSpec] = {}
    for number, spec in enumerate(group.spec.fields):
        location = (*group.location, "fields", number)
        if spec.id in ids:
            message = Message(
                "profile.duplicate_id", 'the id "%(id)s" is used twice in one group. Change one.', id=spec.id
            )
            yield ProfileError((*location, "id"), message)
        ids.add(spec.id)
        if not spec.label():
            message = Message("profile.no_label", '"%(id)s" has no label. Give it "zh", "en" or both.', id=spec.id)
            yield ProfileError(location, message)
        for label in filter(None, (spec.zh, spec.en, *spec.aliases)):
            first_with_label = specs_by_label.setdefault(normalise_label(label), spec)
            if first_with_label is not spec:
                message = Message(
                    "profile.duplicate_label",
                    'two fields of one group are labelled "%(label)s", as columns too. Change one.',
                    label=label,
                )
                yield ProfileError(location, message)


def _check_misplaced_keys(field: Field) -> Iterator[ProfileError]:
    for name in _ONLY_FOR_FIELDS:
        if field.children and name in field.spec.model_fields_set:
            message = Message(
                "profile.key_on_group",
                '"%(id)s" is a group, which takes no "%(name)s". Put it on each of its fields.',
                id=field.id,
                name=name,
            )
            yield ProfileError((*field.location, name), message)
    for name in _ONLY_FOR_GROUPS:
        if not field.children and name in field.spec.model_fields_set:
            message = Message(
                "profile.key_on_field",
                '"%(id)s" is a single field, which takes no "%(name)s". Put it on the group.',
                id=field.id,
                name=name,
            )
            yield ProfileError((*field.location, name), message)


def _check_key_combinations(field: Field) -> Iterator[ProfileError]:
    spec = field.spec
    for name, needed in _NEEDED_KEYS.items():
        if getattr(spec, name) and not getattr(spec, needed):
            message = Message("profile.needs_key", '"%(name)s" needs "%(needed)s" beside it.', name=name, needed=needed)
            yield ProfileError((*field.location, name), message)
    if "link" in spec.model_fields_set and not field.type.is_record_link:
        message = Message("profile.link_needs_type", '"link" needs "type: link" beside it.')
        yield ProfileError((*field.location, "link"), message)
    value_sources = [source for source in (spec.default, spec.fixed, spec.system, spec.generate) if source is not None]
    if len(value_sources) > 1:
        message = Message(
            "profile.two_value_sources", 'a field takes only one of "default", "fixed", "system" and "generate".'
        )
        yield ProfileError(field.location, message)


def _check_formats(field: Field) -> Iterator[ProfileError]:
    for pattern in field.spec.formats:
        try:
            re.compile(pattern)
        except re.error as error:
            message = Message(
                "profile.bad_pattern",
                '"%(pattern)s" is not a regular expression: %(error)s.',
                pattern=pattern,
                error=error,
            )
            yield ProfileError((*field.location, "formats"), message)


def _check_beside(field: Field) -> Iterator[ProfileError]:
    assert field.parent
    beside = field.spec.beside
    if beside and beside not in field.parent.children:
        message = Message("profile.unknown_sibling", 'there is no field "%(beside)s" in the same group.', beside=beside)
        yield ProfileError((*field.location, "beside"), message)


def _check_public_flags(field: Field) -> Iterator[ProfileError]:
    spec = field.spec
    if not spec.for_public or spec.visibility is Visibility.PUBLIC:
        return
    barred = set(spec.for_public) - _ALLOWED_PUBLIC_FLAGS[spec.visibility]
    if barred:
        message = Message(
            "profile.barred_flag",
            '"%(id)s" is %(visibility)s, so it cannot have the public flag "%(barred)s". '
            'Take the flag away, or give the field "visibility: public".',
            id=spec.id,
            visibility=spec.visibility,
            barred=min(barred),
        )
        yield ProfileError((*field.location, "for_public"), message)


def _check_repeats(field: Field) -> Iterator[ProfileError]:
    assert field.parent
    spec = field.spec
    if spec.generate and field.repeats:
        message = Message("profile.generated_repeats", "a generated value cannot repeat, or be in a group that does.")
        yield ProfileError((*field.location, "generate"), message)
    if spec.copy_from and (field.parent.repeats or not spec.repeatable):
        message = Message("profile.bad_copy_target", "copies go into a repeatable group, with none above it.")
        yield ProfileError((*field.location, "copy_from"), message)


def _check_search_tabs(spec: ProfileSpec, root: Field) -> Iterator[ProfileError]:
    for number, tab in enumerate(spec.search_tabs):
        for path in tab.fields:
            if root.below(path) is None:
                message = Message("profile.unknown_path", 'there is no field "%(path)s".', path=path)
                yield ProfileError(("search_tabs", number, "fields"), message)


def _check_former_paths(root: Field) -> Iterator[ProfileError]:
    claimed: set[str] = set()
    for field in root.descendants():
        former_path = field.spec.was
        if not former_path:
            continue
        if former_path in claimed:
            message = Message(
                "profile.origin_claimed_twice",
                'two fields say that they were "%(was)s". Its values go to one.',
                was=former_path,
            )
            yield ProfileError((*field.location, "was"), message)
        claimed.add(former_path)


def _check_codes_exist(spec: ProfileSpec, key: str, table: str, names: Iterable[str]) -> Iterator[ProfileError]:
    known = {full_name(path) for path in code_paths(spec.codes.get(table, {}))}
    for name in names:
        if name not in known:
            message = Message(
                "profile.unknown_code",
                'the code table "%(table)s" has no code "%(name)s". '
                "Keep it in the table, and write all of its levels, as in 生－小生.",
                table=table,
                name=name,
            )
            yield ProfileError((key, table), message)
