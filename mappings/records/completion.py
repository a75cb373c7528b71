"""Adds to a record what its profile supplies: defaults, fixed values, copies, generated and system values."""

import copy
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.spec import FieldSpec
from mappings.schema.tree import Tree, parent_scopes, prune_tree, values

_MAX_SERIALS_TRIED = 100_000


@dataclass(frozen=True)
class Authorship:
    """Who is saving a record, and on which day."""

    author: str
    day: date


def complete_record(entered: Tree, profile: Profile, stored: Tree | None = None) -> Tree:
    """The record with all that follows from its own values. Doing it again changes nothing."""
    if not _supplies_values(profile):
        return entered
    tree = copy.deepcopy(entered)
    if stored is not None:
        _restore_system_values(tree, stored, profile)
    _complete_group(tree, profile.root)
    for group, make_copies in profile.copiers.items():
        _refresh_copies(tree, group, earlier=make_copies(stored or {}), current=make_copies(tree))
    return prune_tree(tree)


def stamp_created(tree: Tree, profile: Profile, authorship: Authorship, next_serial: Callable[[], int]) -> Tree:
    """A new record may bring its own history from an older system; only what is missing is filled in."""
    supplied = {"created_by": authorship.author, "created_on": authorship.day.isoformat()}
    if any(field.spec.system == "serial" and not values(tree, field) for field in _system_fields(profile)):
        supplied["serial"] = str(next_serial())
    return with_system_values(tree, profile, supplied, overwrite=False)


def stamp_updated(tree: Tree, profile: Profile, authorship: Authorship) -> Tree:
    supplied = {"updated_by": authorship.author, "updated_on": authorship.day.isoformat()}
    return with_system_values(tree, profile, supplied, overwrite=True)


def with_system_values(tree: Tree, profile: Profile, supplied: Mapping[str, str], *, overwrite: bool) -> Tree:
    fields = [field for field in _system_fields(profile) if field.spec.system in supplied]
    if not fields:
        return tree
    stamped = copy.deepcopy(tree)
    for field in fields:
        if overwrite or not values(stamped, field):
            _ensure_parent(stamped, field)[field.id] = [supplied[str(field.spec.system)]]
    return stamped


def without_system_values(tree: Tree, profile: Profile) -> Tree:
    bare = copy.deepcopy(tree)
    _restore_system_values(bare, {}, profile)
    return prune_tree(bare)


def copy_as_new(tree: Tree, profile: Profile) -> Tree:
    """The start of a new record that is like this one: without its key, or anything else that is its alone."""
    copied = without_system_values(tree, profile)
    unique_fields = [field for field in profile.leaves if field.spec.unique]
    for field in {*profile.key_fields, *profile.generators, *unique_fields}:
        for scope in parent_scopes(copied, field):
            scope[-1].pop(field.id, None)
    return prune_tree(copied)


def with_generated_values(
    tree: Tree,
    profile: Profile,
    authorship: Authorship,
    next_serial: Callable[[], int],
    is_taken: Callable[[str], bool],
) -> Tree:
    """Serial numbers are tried in turn until the record's key is free."""
    missing = [field for field in profile.generators if not values(tree, field)]
    if not missing:
        return tree
    today = {"@year": [f"{authorship.day:%Y}"], "@month": [f"{authorship.day:%m}"], "@day": [f"{authorship.day:%d}"]}
    for _ in range(_MAX_SERIALS_TRIED):
        with_specials = {**tree, **today, "@serial": [str(next_serial())]}
        trial = copy.deepcopy(tree)
        for field in missing:
            generate = profile.generators[field]
            _ensure_parent(trial, field)[field.id] = generate((with_specials,))[:1]
        key = profile.key_of(trial)
        if key is None or key == profile.key_of(tree) or not is_taken(key):
            return prune_tree(trial)
    return tree


@lru_cache(maxsize=64)
def _system_fields(profile: Profile) -> list[Field]:
    return [field for field in profile.leaves if field.spec.system]


@lru_cache(maxsize=64)
def _supplies_values(profile: Profile) -> bool:
    for field in profile.fields:
        spec = field.spec
        if spec.default or spec.fixed or spec.system or spec.generate or spec.digits or spec.copy_from:
            return True
    return False


def _ensure_parent(tree: Tree, field: Field) -> Tree:
    """The first repeat of the group that holds the field, made where there is none."""
    for group in field.lineage[:-1]:
        tree = tree.setdefault(group.id, [{}])[0]
    return tree


def _restore_system_values(tree: Tree, stored: Tree, profile: Profile) -> None:
    """System values are those of the stored version, whatever was entered. Generated ones are, unless entered."""
    for field in _system_fields(profile):
        _ensure_parent(tree, field)
        stored_values = [scope[-1].get(field.id, []) for scope in parent_scopes(stored, field)]
        for repeat, scope in enumerate(parent_scopes(tree, field)):
            if repeat < len(stored_values):
                scope[-1][field.id] = stored_values[repeat]
            else:
                scope[-1][field.id] = []
    for field in profile.generators:
        _ensure_parent(tree, field).setdefault(field.id, values(stored, field))


def _complete_group(node: Tree, group: Field) -> None:
    for field in group.children.values():
        if field.children:
            node[field.id] = _repeats_to_complete(node, field)
            for repeat in node[field.id]:
                _complete_group(repeat, field)
        elif node.get(field.id):
            _tidy_values(node, field.spec)
        else:
            _supply_default(node, field.spec)


def _repeats_to_complete(node: Tree, group: Field) -> list[Tree]:
    """A group that cannot repeat, or is required, gets its defaults even where nothing was entered in it."""
    if group.spec.repeatable:
        repeats = [repeat for repeat in node.get(group.id, []) if _was_entered(repeat, group)]
    else:
        repeats = list(node.get(group.id, [{}]))
    if group.spec.required and not repeats:
        return [{}]
    return repeats


def _tidy_values(node: Tree, spec: FieldSpec) -> None:
    if spec.digits:
        node[spec.id] = [_pad_number(value, spec.digits, spec.formats) for value in node[spec.id]]
    # A default unit goes when the number beside it has gone.
    if spec.beside and not node.get(spec.beside) and node[spec.id] == [spec.default]:
        del node[spec.id]


def _supply_default(node: Tree, spec: FieldSpec) -> None:
    default = spec.fixed or spec.default
    if not default:
        return
    if spec.beside is not None:
        # Beside 82x53公分, a default 公分 would be said twice.
        lacks_default = any(not str(value).endswith(default) for value in node.get(spec.beside, ()))
        if not lacks_default:
            return
    node[spec.id] = [default]


def _pad_number(value: str, digits: int, formats: list[str]) -> str:
    # Excel takes 00281 for a number and saves 281. Formats for shorter numbers say which of them can have come so.
    if not (value.isascii() and value.isdigit()):
        return value
    short_formats = [pattern for pattern in formats if _accepts_fewer_digits(pattern, digits)]
    if short_formats and not any(re.fullmatch(pattern, value) for pattern in short_formats):
        return value
    return value.zfill(digits)


def _accepts_fewer_digits(pattern: str, digits: int) -> bool:
    return any(re.fullmatch(pattern, "1" * length) for length in range(1, digits))


def _was_entered(repeat: Tree, group: Field) -> bool:
    """A repeat that holds nothing but a default unit is an empty one."""
    for field in group.children.values():
        entries = repeat.get(field.id, [])
        if field.children:
            if any(_was_entered(inner, field) for inner in entries):
                return True
        elif entries and not _is_supplied(entries, field.spec):
            return True
    return False


def _is_supplied(texts: list[str], spec: FieldSpec) -> bool:
    if spec.beside and texts == [spec.default]:
        return True
    return texts == [spec.fixed]


def _refresh_copies(tree: Tree, group: Field, earlier: list[Tree], current: list[Tree]) -> None:
    """Repeats that someone entered, or added to, stay; a copy goes when its source has changed."""
    parent = _ensure_parent(tree, group)
    outdated = [copied for copied in earlier if copied not in current]
    repeats = [repeat for repeat in parent.get(group.id, []) if repeat not in outdated]
    for copied in current:
        if not any(_contains(repeat, copied) for repeat in repeats):
            repeats.append(copied)
    parent[group.id] = repeats


def _contains(repeat: Tree, copied: Tree) -> bool:
    return all(repeat.get(field_id) == texts for field_id, texts in copied.items())
