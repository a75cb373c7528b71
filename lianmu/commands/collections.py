"""collection, publish and withdraw."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Command, Group, author, json_option, make_searchable, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.operations.publication import PublicationReport

_MAX_KEYS_SHOWN = 20


@click.group(cls=Group)
def collection() -> None:
    """Add, list, edit, remove and restore collections."""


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
    from store.operations.collection_settings import change_settings

    if title is None and restricted is None:
        raise click.UsageError("Give --title, --restricted or --no-restricted.")
    home = open_home(finish_abandoned=not restricted)
    with console.progress() as advance:
        changed = change_settings(home, name, title, restricted, advance)
        make_searchable(home, advance)
    readers = "registered readers" if changed.is_restricted else "everyone"
    console.say(f'{name} is "{changed.title}", for {readers}.')


@collection.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show each collection with its counts."""
    from store.collections.collections import all_collections
    from store.collections.records import count_records
    from store.publications.repository import count_public

    rows = []
    with open_home().database.reading() as reading:
        for collection in all_collections(reading):
            records = count_records(reading, collection)
            published = count_public(reading, collection.id)
            rows.append((collection.name, collection.title, collection.profile_name, records, published))
    console.say_rows(("name", "title", "profile", "records", "published"), rows, as_json, "There are no collections.")


@collection.command()
@click.argument("name")
def remove(name: str) -> None:
    """Withdraw and remove a collection. It is first saved under removed/ in the data folder, for "restore"."""
    from store.operations.collection_removal import remove_collection

    home = open_home()
    with console.progress() as advance:
        saved = remove_collection(home, name, advance)
        make_searchable(home, advance)
    console.say(f"Removed {name}. Its records are in {saved}.")
    console.say(f"To bring it back as it was: lianmu collection restore {name}")


@collection.command()
@click.argument("name")
@click.option(
    "--from",
    "undo_file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The .undo.gz file, under removed/, of an earlier removal of this name. [default: the latest]",
)
def restore(name: str, undo_file: Path | None) -> None:
    """Bring a removed collection back as it was. Only what was public then is public again."""
    from store.operations.collection_removal import restore_collection

    home = open_home()
    file_name = undo_file.name if undo_file else None
    with console.progress() as advance:
        restored = restore_collection(home, name, file_name, advance)
    audience = "for registered readers" if restored.is_restricted else "public"
    console.say(
        f"Restored {name}, with {counted(restored.records, 'record')}, {restored.published:,} of them {audience}."
    )
    if restored.accounts:
        console.say(f"These accounts have their roles in it again: {', '.join(restored.accounts)}.")
    with console.progress() as advance:
        make_searchable(home, advance)


def _publish_or_withdraw(action: str, name: str, keys: tuple[str, ...], everything: bool) -> "PublicationReport":
    from store.operations.bulk_publication import publish_or_withdraw

    if bool(keys) == everything:
        raise click.UsageError("Give one or more keys, or --all.")
    home = open_home(finish_abandoned=action == "publish")
    with console.progress() as advance:
        report = publish_or_withdraw(home, action, name, keys, author(), advance)
        make_searchable(home, advance)
    return report


@click.command(cls=Command)
@click.argument("name", metavar="COLLECTION")
@click.argument("keys", metavar="KEY...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Every record that was not withdrawn.")
def publish(name: str, keys: tuple[str, ...], everything: bool) -> None:
    """Make records public, as they now are."""
    report = _publish_or_withdraw("publish", name, keys, everything)
    console.say(f"Published {counted(report.records, 'record')}; {report.changed:,} changed for the public.")
    if report.changed_meanwhile:
        changed = ", ".join(report.changed_meanwhile[:_MAX_KEYS_SHOWN])
        console.warn(f"Left as they are, because someone changed them meanwhile: {changed}.")
    if report.held_back:
        held = ", ".join(report.held_back[:_MAX_KEYS_SHOWN])
        raise Refusal(f"Not published, because the profile restricts them (publish_when): {held}. Edit them first.")


@click.command(cls=Command)
@click.argument("name", metavar="COLLECTION")
@click.argument("keys", metavar="KEY...", nargs=-1)
@click.option("--all", "everything", is_flag=True, help="Every record of the collection.")
def withdraw(name: str, keys: tuple[str, ...], everything: bool) -> None:
    """Take records from the public. They are kept, and harvesters are told that they are deleted."""
    report = _publish_or_withdraw("withdraw", name, keys, everything)
    console.say(f"Withdrew {counted(report.records, 'record')}; {report.changed:,} had been public.")


COMMANDS = (collection, publish, withdraw)
