"""profile."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, home_folder, json_option, make_searchable, open_home

if TYPE_CHECKING:
    from mappings.profile_changes.impact import Impact


@click.group(cls=Group)
def profile() -> None:
    """List, show, check and apply profiles."""


@profile.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show the built-in profiles."""
    from mappings.profiles.loader import builtin_labels

    console.say_rows(("name", "zh", "en"), builtin_labels(), as_json, "")


@profile.command()
@click.argument("name")
@json_option
def show(name: str, as_json: bool) -> None:
    """Print a built-in profile, or a collection's own, as one YAML file to start from."""
    from mappings.profiles.loader import builtin_names, load_profile, profile_as_yaml
    from store.collections.collections import find_collection
    from store.home import Home

    stored = None
    if name not in builtin_names() and Home.exists(home_folder()):
        with open_home().database.reading() as reading:
            stored = find_collection(reading, name)
    found = stored.profile if stored else load_profile(name)
    console.say(found.to_json() if as_json else profile_as_yaml(found))


@profile.command()
@click.argument("file")
def check(file: str) -> None:
    """Find the mistakes in a profile, each with its line."""
    from mappings.profiles.loader import load_profile

    checked = load_profile(file)
    public = sum(field.spec.visibility == "public" for field in checked.leaves)
    console.say(f"{checked.spec.name} is sound: {console.counted(len(checked.leaves), 'field')}, {public} public.")


@profile.command()
@click.argument("name", metavar="COLLECTION")
@click.argument("file")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@json_option
def apply(name: str, file: str, dry_run: bool, as_json: bool) -> None:
    """Give a collection another profile, from a file or a built-in name. What does not convert is set aside."""
    from mappings.profiles.loader import load_profile
    from store.collections.collections import get_collection
    from store.operations.profile_change.change import apply_profile

    loaded, home = load_profile(file), open_home()
    with console.progress() as advance:
        with home.database.writing() as writing:
            outcome = apply_profile(writing, get_collection(writing, name), loaded, advance)
            if dry_run:
                writing.abandon()
        if not dry_run:
            make_searchable(home, advance)
    if as_json:
        console.say_json({"collection": name, "dry_run": dry_run, "changed": outcome.is_change} | outcome.summary())
    elif not outcome.is_change:
        console.say(f"{name} already has this profile. Nothing was changed.")
    else:
        ending = "This was a dry run: nothing was changed." if dry_run else f"Applied to {name}."
        console.say("\n".join((*_of_fields(outcome), *_of_records(outcome), ending)))


def _of_fields(outcome: "Impact") -> Iterator[str]:
    listed = {
        "BECOME PUBLIC": [each.heading() for each in outcome.made_public],
        "Less public": [each.heading() for each in outcome.made_private],
        "New": [each.heading() for each in outcome.added],
        "Removed": [each.heading() for each in outcome.removed],
        "Renamed or moved": [f"{old.heading()} → {new.heading()}" for old, new in outcome.moved],
    }
    yield from (f"{label}: {', '.join(headings)}" for label, headings in listed.items() if headings)
    if outcome.ends_inference:
        yield "The profile is no longer inferred: an import takes only its fields, and checks them."


def _of_records(outcome: "Impact") -> Iterator[str]:
    yield (
        f"{counted(outcome.records, 'record')}: {counted(outcome.converted, 'value')} converted, "
        f"{outcome.values_set_aside:,} set aside, {outcome.brought_back:,} brought back."
    )
    for each in outcome.set_aside.values():
        examples = ", ".join(f'{key} "{value[:40]}"' for key, value in each.examples)
        yield f"  {each.heading}: {each.count:,} set aside ({each.why}), such as {examples}"
    if outcome.failing:
        yield f"No longer passing their checks: {counted(outcome.failing, 'record')}, to be corrected when next edited."
        yield from (f"  {key}, {problem.heading}: {problem.message}" for key, problem in outcome.failures[:10])
    if outcome.other_keys:
        astray = counted(outcome.other_keys, "record")
        yield f"Keeping a key other than their key field's, so that an import would not find them: {astray}."
    yield f"Output changes for {outcome.outputs_changed:,} of {counted(outcome.published, 'published record')}."
    if outcome.withdrawn:
        yield f"Taken down by publish_when: {counted(outcome.withdrawn, 'record')}."


COMMANDS = (profile,)
