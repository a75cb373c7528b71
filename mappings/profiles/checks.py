"""The mistakes that show in a profile before any rule is compiled."""

import re
from collections.abc import Iterator

from mappings.labels import loosely
from mappings.messages import Message
from mappings.schema.code_lists import code_paths, full_name
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec, ProfileError, ProfileSpec, Visibility

_ONLY_FOR_FIELDS = (
    *("type", "unique", "size", "formats", "digits", "codes", "open", "levels", "depends_on", "default", "beside"),
    *("fixed", "system", "generate", "link", "authority", "visibility", "for_public", "for_staff"),
)
_ONLY_FOR_GROUPS = ("public_when", "copy_from")
_NEEDS = {"open": "codes", "levels": "codes", "depends_on": "codes", "beside": "default", "formats": "hint"}
_PUBLIC_FLAGS_ALLOWED = {Visibility.STAFF: set(), Visibility.INDEXED: {"keyword", "advanced"}}


def mistakes_in(spec: ProfileSpec, root: Field) -> Iterator[ProfileError]:
    if not spec.fields:
        yield ProfileError(("fields",), Message("profile.no_fields", "a profile needs at least one field."))
    if not (spec.key or spec.inferred):
        yield ProfileError(
            (),
            Message(
                "profile.no_key", 'a profile needs a key. Add "key:" with the id of the field that tells records apart.'
            ),
        )
    for group in (root, *root.descendants()):
        yield from _twins_in(group)
    for field in root.descendants():
        yield from _misplaced_keys(field)
        yield from _wrong_values(field)
    for number, tab in enumerate(spec.search_tabs):
        for path in tab.fields:
            if root.below(path) is None:
                yield ProfileError(
                    ("search_tabs", number, "fields"),
                    Message("profile.unknown_path", 'there is no field "%(path)s".', path=path),
                )
    yield from _shared_origins(root)
    yield from _unknown_codes(spec)


def _shared_origins(root: Field) -> Iterator[ProfileError]:
    heirs: dict[str, Field] = {}
    for field in root.descendants():
        if (was := field.spec.was) and heirs.setdefault(was, field) is not field:
            yield ProfileError(
                (*field.location, "was"),
                Message(
                    "profile.origin_claimed_twice",
                    'two fields say that they were "%(was)s". Its values go to one.',
                    was=was,
                ),
            )


def _unknown_codes(spec: ProfileSpec) -> Iterator[ProfileError]:
    renamed = {table: list(names.values()) for table, names in spec.renamed_codes.items()}
    for key, tables in (("retired_codes", spec.retired_codes), ("renamed_codes", renamed)):
        for table, names in tables.items():
            known = set(map(full_name, code_paths(spec.codes.get(table, {}))))
            for name in (each for each in names if each not in known):
                cure = Message(
                    "profile.keep_code", "Keep it in the table, and write all of its levels, as in 生－小生."
                )
                yield ProfileError(
                    (key, table),
                    Message(
                        "profile.unknown_code",
                        'the code table "%(table)s" has no code "%(name)s". %(cure)s',
                        table=table,
                        name=name,
                        cure=cure,
                    ),
                )


def _twins_in(group: Field) -> Iterator[ProfileError]:
    ids: set[str] = set()
    labels: dict[str, FieldSpec] = {}
    for number, spec in enumerate(group.spec.fields):
        location = (*group.location, "fields", number)
        if spec.id in ids:
            yield ProfileError(
                (*location, "id"),
                Message("profile.duplicate_id", 'the id "%(id)s" is used twice in one group. Change one.', id=spec.id),
            )
        ids.add(spec.id)
        if not spec.label():
            yield ProfileError(
                location, Message("profile.no_label", '"%(id)s" has no label. Give it "zh", "en" or both.', id=spec.id)
            )
        for label in filter(None, (spec.zh, spec.en, *spec.aliases)):
            if labels.setdefault(loosely(label), spec) is not spec:
                yield ProfileError(
                    location,
                    Message(
                        "profile.duplicate_label",
                        'two fields of one group are labelled "%(label)s", as columns too. Change one.',
                        label=label,
                    ),
                )


def _misplaced_keys(field: Field) -> Iterator[ProfileError]:
    spec = field.spec
    kind = Message("profile.a_group", "a group") if field.children else Message("profile.a_field", "a single field")
    for name in _ONLY_FOR_FIELDS if field.children else _ONLY_FOR_GROUPS:
        if name in spec.model_fields_set:
            cure = (
                Message("profile.move_to_fields", "Put it on each of its fields.")
                if field.children
                else Message("profile.move_to_group", "Put it on the group.")
            )
            yield ProfileError(
                (*field.location, name),
                Message(
                    "profile.misplaced_key",
                    '"%(id)s" is %(kind)s, which takes no "%(name)s". %(cure)s',
                    id=spec.id,
                    kind=kind,
                    name=name,
                    cure=cure,
                ),
            )
    for name, needed in _NEEDS.items():
        if getattr(spec, name) and not getattr(spec, needed):
            yield ProfileError(
                (*field.location, name),
                Message("profile.needs_key", '"%(name)s" needs "%(needed)s" beside it.', name=name, needed=needed),
            )
    if "link" in spec.model_fields_set and spec.type != "link":
        yield ProfileError(
            (*field.location, "link"), Message("profile.link_needs_type", '"link" needs "type: link" beside it.')
        )
    if sum(each is not None for each in (spec.default, spec.fixed, spec.system, spec.generate)) > 1:
        yield ProfileError(
            field.location,
            Message(
                "profile.two_value_sources", 'a field takes only one of "default", "fixed", "system" and "generate".'
            ),
        )


def _wrong_values(field: Field) -> Iterator[ProfileError]:
    spec = field.spec
    assert field.parent
    for pattern in spec.formats:
        try:
            re.compile(pattern)
        except re.error as error:
            yield ProfileError(
                (*field.location, "formats"),
                Message(
                    "profile.bad_pattern",
                    '"%(pattern)s" is not a regular expression: %(error)s.',
                    pattern=pattern,
                    error=error,
                ),
            )
    if spec.beside and spec.beside not in field.parent.children:
        yield ProfileError(
            (*field.location, "beside"),
            Message("profile.unknown_sibling", 'there is no field "%(beside)s" in the same group.', beside=spec.beside),
        )
    flags = set(spec.for_public or ())
    if barred := flags - _PUBLIC_FLAGS_ALLOWED.get(spec.visibility, flags):
        cure = Message("profile.remove_flag", 'Take the flag away, or give the field "visibility: public".')
        message = Message(
            "profile.barred_flag",
            '"%(id)s" is %(visibility)s, so it cannot have the public flag "%(barred)s". %(cure)s',
            id=spec.id,
            visibility=spec.visibility,
            barred=min(barred),
            cure=cure,
        )
        yield ProfileError((*field.location, "for_public"), message)
    if spec.generate and field.repeats:
        yield ProfileError(
            (*field.location, "generate"),
            Message("profile.generated_repeats", "a generated value cannot repeat, or be in a group that does."),
        )
    if spec.copy_from and (field.parent.repeats or not spec.repeatable):
        yield ProfileError(
            (*field.location, "copy_from"),
            Message("profile.bad_copy_target", "copies go into a repeatable group, with none above it."),
        )
