"""profile."""

import click

from lianmu import console
from lianmu.invocation import Group, home_folder, json_option, open_home


@click.group(cls=Group)
def profile() -> None:
    """List, show and check profiles."""


@profile.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show the built-in profiles."""
    from mappings.profiles.loading import builtin_labels

    console.say_rows(("name", "zh", "en"), builtin_labels(), as_json, "")


@profile.command()
@click.argument("name")
@json_option
def show(name: str, as_json: bool) -> None:
    """Print a built-in profile, or a collection's own, as one YAML file to start from."""
    from mappings.profiles.loading import builtin_names, load_profile, profile_as_yaml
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
    from mappings.profiles.loading import load_profile

    checked = load_profile(file)
    public = sum(field.spec.visibility == "public" for field in checked.leaves)
    console.say(f"{checked.spec.name} is sound: {console.counted(len(checked.leaves), 'field')}, {public} public.")


COMMANDS = (profile,)
