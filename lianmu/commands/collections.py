"""collection, publish and withdraw."""

from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Command, Group, author, json_option, make_searchable, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.operations.publication import PublicationReport


@click.group(cls=Group)
def collection() -> None:
    """Add, list, edit and remove collections."""


@collection.command()
@click.argument("name")
@click.option("--profile", required=True, metavar="NAME|FILE", help='See "lianmu profile list".')
@click.option("--title", help="The collection's name for readers, in any language.")
def add(name: str, profile: str, title: str | None) -> None:
    """Create an empty collection."""
    from mappings.profiles.loader import load_profile
    from store.collections.collections import add_collection

    loaded = load_profile(profile)
    with open_home().database.writing() as writing:
        add_collection(writing, name, loaded, title)
    console.say(f"Added {name}, with the profile {loaded.spec.name}.")


@collection.command()
@click.argument("name")
@click.option("--title", help="The collection's name for readers, in any language.")
@click.option("--restricted/--no-restricted", default=None, help="Keep it for registered readers, or open it to all.")
def edit(name: str, title: str | None, restricted: bool | None) -> None:
    """Change a collection's title, or who may read it."""
    from store.collections.collections import get_collection
    from store.operations.collection_settings import change_settings

    if title is None and restricted is None:
        raise click.UsageError("Give --title, --restricted or --no-restricted.")
    home = open_home()
    with home.database.writing() as writing:
        changed = change_settings(writing, get_collection(writing, name), title, restricted)
    with console.progress() as advance:
        make_searchable(home, advance)
    console.say(f'{name} is "{changed.title}", for {"registered readers" if changed.is_restricted else "everyone"}.')


@collection.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show each collection with its counts."""
    from store.collections.collections import all_collections
    from store.collections.records import count_records
    from store.publications.repository import count_public

    with open_home().database.reading() as reading:
        rows = [
            (each.name, each.title, each.profile_name, count_records(reading, each), count_public(reading, each.id))
            for each in all_collections(reading)
        ]
    console.say_rows(("name", "title", "profile", "records", "published"), rows, as_json, "There are no collections.")


@collection.command()
@click.argument("name")
def remove(name: str) -> None:
    """Withdraw and remove a collection. Its records and profile are first saved under removed/ in the data folder."""
    from store.operations.collection_removal import remove_collection

    home = open_home()
    saved = remove_collection(home, name)
    with console.progress() as advance:
        make_searchable(home, advance)
    console.say(f"Removed {name}. Its records are in {saved}, which can be imported again.")


def _release(name: str, keys: tuple[str, ...], everything: bool, *, publishes: bool) -> "PublicationReport":
    from store.collections.collections import get_collection
    from store.collections.history import note_events
    from store.collections.records import all_records, get_records
    from store.database import batched
    from store.operations.publication import PublicationReport, publish_records, withdraw_records

    if bool(keys) == everything:
        raise click.UsageError("Give one or more keys, or --all.")
    home = open_home()
    with home.database.writing() as writing:
        found = get_collection(writing, name)
        everyone = (each for each in all_records(writing, found) if not each.is_withheld)
        chosen = get_records(writing, found, keys) if keys else everyone
        release = PublicationReport()
        for batch in batched(chosen):
            part = (publish_records if publishes else withdraw_records)(writing, found, batch)
            done = (each for each in batch if each.key not in part.held_back)
            note_events(writing, done, "publish" if publishes else "withdraw", author())
            release += part
    with console.progress() as advance:
        make_searchable(home, advance)
    return release


@click.command(cls=Command)
@click.argument("name", metavar="COLLECTION")
@click.argument("keys", metavar="KEY...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Every record that was not withdrawn.")
def publish(name: str, keys: tuple[str, ...], everything: bool) -> None:
    """Make records public, as they now are."""
    release = _release(name, keys, everything, publishes=True)
    console.say(f"Published {counted(release.records, 'record')}; {release.changed:,} changed for the public.")
    if release.held_back:
        held = ", ".join(release.held_back[:20])
        raise Refusal(f"Not published, because the profile restricts them (publish_when): {held}. Edit them first.")


@click.command(cls=Command)
@click.argument("name", metavar="COLLECTION")
@click.argument("keys", metavar="KEY...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Every record of the collection.")
def withdraw(name: str, keys: tuple[str, ...], everything: bool) -> None:
    """Take records from the public. They are kept, and harvesters are told that they are deleted."""
    release = _release(name, keys, everything, publishes=False)
    console.say(f"Withdrew {counted(release.records, 'record')}; {release.changed:,} had been public.")


COMMANDS = (collection, publish, withdraw)
