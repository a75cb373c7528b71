"""Adds to a record what its profile supplies: defaults, fixed values, copies, generated and system values."""

import copy
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, pruned, scopes, values

_MAX_TRIES = 100_000


@dataclass(frozen=True)
class Authorship:
    """Who is saving a record, and on which day."""

    author: str
    day: date


def completed(entered: Tree, profile: Profile, stored: Tree | None = None) -> Tree:
    """The record with all that follows from its own values. Doing it again changes nothing."""
    if not _has_rules(profile):
        return entered
    tree = copy.deepcopy(entered)
    if stored is not None:
        _keep_what_the_system_wrote(tree, stored, profile)
    _supply(tree, profile.root)
    for group, copies_in in profile.copiers.items():
        _refresh_copies(tree, group, copies_in(stored or {}), copies_in(tree))
    return pruned(tree)


def as_created(tree: Tree, profile: Profile, authorship: Authorship, next_serial: Callable[[], int]) -> Tree:
    """A new record may bring its own history from an older system; only what is missing is filled in."""
    supplied = {"created_by": authorship.author, "created_on": authorship.day.isoformat()}
    if any(field.spec.system == "serial" and not values(tree, field) for field in _system_fields(profile)):
        supplied["serial"] = str(next_serial())
    return with_system_values(tree, profile, supplied, overwrite=False)


def as_updated(tree: Tree, profile: Profile, authorship: Authorship) -> Tree:
    supplied = {"updated_by": authorship.author, "updated_on": authorship.day.isoformat()}
    return with_system_values(tree, profile, supplied, overwrite=True)


def with_system_values(tree: Tree, profile: Profile, supplied: Mapping[str, str], *, overwrite: bool) -> Tree:
    fields = [field for field in _system_fields(profile) if field.spec.system in supplied]
    stamped = copy.deepcopy(tree) if fields else tree
    for field in fields:
        if overwrite or not values(stamped, field):
            _holder(stamped, field)[field.id] = [supplied[str(field.spec.system)]]
    return stamped


def without_system_values(tree: Tree, profile: Profile) -> Tree:
    bare = copy.deepcopy(tree)
    _keep_what_the_system_wrote(bare, {}, profile)
    return pruned(bare)


def as_copy(tree: Tree, profile: Profile) -> Tree:
    """The start of a new record that is like this one: without its key, or anything else that is its alone."""
    copied = without_system_values(tree, profile)
    for field in {*profile.key_fields, *profile.generators, *(each for each in profile.leaves if each.spec.unique)}:
        for scope in scopes((copied,), [group.id for group in field.lineage[:-1]]):
            scope[-1].pop(field.id, None)
    return pruned(copied)


def with_generated_values(
    tree: Tree,
    profile: Profile,
    authorship: Authorship,
    next_serial: Callable[[], int],
    is_taken: Callable[[str], bool],
) -> Tree:
    missing = [field for field in profile.generators if not values(tree, field)]
    today = {"@year": [f"{authorship.day:%Y}"], "@month": [f"{authorship.day:%m}"], "@day": [f"{authorship.day:%d}"]}
    for _ in range(_MAX_TRIES if missing else 0):
        trial, scope = copy.deepcopy(tree), ({**tree, **today, "@serial": [str(next_serial())]},)
        for field in missing:
            _holder(trial, field)[field.id] = profile.generators[field](scope)[:1]
        key = profile.key_of(trial)
        if key is None or key == profile.key_of(tree) or not is_taken(key):
            return pruned(trial)
    return tree


@lru_cache(maxsize=64)
def _system_fields(profile: Profile) -> list[Field]:
    return [field for field in profile.leaves if field.spec.system]


@lru_cache(maxsize=64)
def _has_rules(profile: Profile) -> bool:
    specs = [field.spec for field in profile.fields]
    return any(s.default or s.fixed or s.system or s.generate or s.digits or s.copy_from for s in specs)


def _holder(tree: Tree, field: Field) -> Tree:
    """The first repeat of the group that holds the field, made where there is none."""
    for group in field.lineage[:-1]:
        tree = tree.setdefault(group.id, [{}])[0]
    return tree


def _keep_what_the_system_wrote(tree: Tree, stored: Tree, profile: Profile) -> None:
    for field in _system_fields(profile):
        _holder(tree, field)
        steps = [group.id for group in field.lineage[:-1]]
        earlier = [scope[-1].get(field.id, []) for scope in scopes((stored,), steps)]
        for at, scope in enumerate(scopes((tree,), steps)):
            scope[-1][field.id] = earlier[at] if at < len(earlier) else []
    for field in profile.generators:
        _holder(tree, field).setdefault(field.id, values(stored, field))


def _supply(node: Tree, group: Field) -> None:
    for field in group.children.values():
        spec = field.spec
        if field.children:
            repeats = node.get(field.id, []) if spec.repeatable else node.get(field.id, [{}])
            node[field.id] = [each for each in repeats if not spec.repeatable or _was_entered(each, field)]
            if spec.required and not node[field.id]:
                node[field.id] = [{}]
            for repeat in node[field.id]:
                _supply(repeat, field)
        elif node.get(field.id):
            if spec.digits:
                node[field.id] = [_padded(value, spec.digits, spec.formats) for value in node[field.id]]
            if spec.beside and not node.get(spec.beside) and node[field.id] == [spec.default]:
                del node[field.id]
        elif (supplied := spec.fixed or spec.default) and _is_called_for(supplied, node, spec.beside):
            node[field.id] = [supplied]


def _is_called_for(default: str, node: Tree, beside: str | None) -> bool:
    """Beside 82x53公分, a default 公分 would be said twice."""
    return beside is None or any(not str(value).endswith(default) for value in node.get(beside, ()))


def _padded(value: str, digits: int, formats: list[str]) -> str:
    # Excel takes 00281 for a number and saves 281. Formats for shorter numbers say which of them can have come so.
    shorter = [each for each in formats if any(re.fullmatch(each, "1" * length) for length in range(1, digits))]
    if shorter and not any(re.fullmatch(each, value) for each in shorter):
        return value
    return value.zfill(digits) if value.isascii() and value.isdigit() else value


def _was_entered(repeat: Tree, group: Field) -> bool:
    """A repeat that holds nothing but a default unit is an empty one."""
    return any(
        any(_was_entered(each, field) for each in repeat.get(field.id, ()))
        if field.children
        else repeat.get(field.id, []) not in ([], [field.spec.beside and field.spec.default], [field.spec.fixed])
        for field in group.children.values()
    )


def _refresh_copies(tree: Tree, group: Field, earlier: list[Tree], current: list[Tree]) -> None:
    """Repeats that someone entered, or added to, stay; a copy goes when its source has changed."""
    holder = _holder(tree, group)
    kept = [each for each in holder.get(group.id, []) if each in current or each not in earlier]
    for copied in current:
        if not any(all(each.get(name) == texts for name, texts in copied.items()) for each in kept):
            kept.append(copied)
    holder[group.id] = kept
