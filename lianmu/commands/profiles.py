"""The `lianmu profile` commands."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, home_folder, json_option, make_searchable, open_home

if TYPE_CHECKING:
    from mappings.profile_changes.impact import Impact

MAX_EXAMPLE_LENGTH = 40
MAX_FAILURES_SHOWN = 10


@click.group(cls=Group)
def profile() -> None:
    """List, show, check and apply profiles."""


@profile.command("list")
@json_option
def list_profiles(as_json: bool) -> None:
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

    collection = None
    if name not in builtin_names() and Home.exists(home_folder()):
        with open_home().database.reading() as reading:
            collection = find_collection(reading, name)
    shown = collection.profile if collection else load_profile(name)
    if as_json:
        console.say(shown.to_json())
    else:
        console.say(profile_as_yaml(shown))


@profile.command()
@click.argument("file")
def check(file: str) -> None:
    """Find the mistakes in a profile, each with its line."""
    from mappings.profiles.loader import load_profile

    checked = load_profile(file)
    public = [field for field in checked.leaves if field.spec.visibility == "public"]
    console.say(f"{checked.spec.name} is sound: {counted(len(checked.leaves), 'field')}, {len(public)} public.")


@profile.command()
@click.argument("name", metavar="COLLECTION")
@click.argument("file")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and change nothing.")
@json_option
def apply(name: str, file: str, dry_run: bool, as_json: bool) -> None:
    """Give a collection another profile, from a file or a built-in name. What does not convert is set aside."""
    from mappings.profiles.loader import load_profile
    from store.collections.collections import get_collection
    from store.operations.profile_change.change import apply_profile, review_profile

    new_profile = load_profile(file)
    home = open_home()
    with console.progress() as advance:
        if dry_run:
            with home.database.reading() as reading:
                impact = review_profile(reading, get_collection(reading, name), new_profile, advance)
        else:
            impact = apply_profile(home, name, new_profile, advance)
            make_searchable(home, advance)
    if as_json:
        console.say_json({"collection": name, "dry_run": dry_run, "changed": impact.is_change} | impact.summary())
        return
    if not impact.is_change:
        console.say(f"{name} already has this profile. Nothing was changed.")
        return
    lines = [*_describe_fields(impact), *_describe_records(impact)]
    if dry_run:
        lines.append("This was a dry run: nothing was changed.")
    else:
        lines.append(f"Applied to {name}.")
    console.say("\n".join(lines))


def _describe_fields(impact: "Impact") -> Iterator[str]:
    headings_by_label = {
        "BECOME PUBLIC": [field.heading() for field in impact.made_public],
        "Less public": [field.heading() for field in impact.made_private],
        "New": [field.heading() for field in impact.added],
        "Removed": [field.heading() for field in impact.removed],
        "Renamed or moved": [f"{old.heading()} → {new.heading()}" for old, new in impact.moved],
    }
    for label, headings in headings_by_label.items():
        if headings:
            yield f"{label}: {', '.join(headings)}"
    if impact.ends_inference:
        yield "The profile is no longer inferred: an import takes only its fields, and checks them."


def _describe_records(impact: "Impact") -> Iterator[str]:
    yield (
        f"{counted(impact.records, 'record')}: {counted(impact.converted, 'value')} converted, "
        f"{impact.values_set_aside:,} set aside, {impact.brought_back:,} brought back."
    )
    for summary in impact.set_aside.values():
        examples = ", ".join(f'{key} "{value[:MAX_EXAMPLE_LENGTH]}"' for key, value in summary.examples)
        yield f"  {summary.heading}: {summary.count:,} set aside ({summary.reason.message}), such as {examples}"
    if impact.failing:
        yield f"No longer passing their checks: {counted(impact.failing, 'record')}, to be corrected when next edited."
        for key, problem in impact.failures[:MAX_FAILURES_SHOWN]:
            yield f"  {key}, {problem.heading}: {problem.message}"
    if impact.other_keys:
        records = counted(impact.other_keys, "record")
        yield f"Keeping a key other than their key field's, so that an import would not find them: {records}."
    yield f"Output changes for {impact.outputs_changed:,} of {counted(impact.published, 'published record')}."
    if impact.withdrawn:
        yield f"Taken down by publish_when: {counted(impact.withdrawn, 'record')}."


COMMANDS = (profile,)
