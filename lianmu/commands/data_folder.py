"""init, reindex and refresh."""

import sys

import click

from lianmu import console
from lianmu.invocation import Command, home_folder, json_option, make_searchable, open_home

_QUESTIONS = {
    "name": "The institution's name",
    "repository_id": "Its domain name, for record identifiers (such as museum.example.org; fixed once you publish)",
    "base_url": "The address where the public will reach this site",
    "admin_email": "An e-mail address for harvesters to write to",
}


@click.command(cls=Command)
@click.option("--name", help="The institution's name, as the pages and harvesters show it.")
@click.option(
    "--repository-id", help="A domain name for OAI identifiers. It cannot change after the first publication."
)
@click.option("--base-url", help="The public address of the site, such as https://museum.example.org.")
@click.option("--admin-email", help="Whom harvesters should write to.")
def init(**given: str | None) -> None:
    """Create the data folder, or change its settings. Asks questions only on a terminal, and only with no options."""
    from harvester.runs.runner import HarvestOptions
    from lianmu.own_sources import harvest_own
    from store.home import Home
    from store.operations.own_sources import own_collection_names
    from store.settings import FILE_NAME, parse_setting, save_settings

    folder = home_folder()
    if not any(given.values()) and sys.stdin.isatty() and not Home.exists(folder):
        console.say("Press Enter to leave an answer for later.")
        given = {name: click.prompt(question, default="", show_default=False) for name, question in _QUESTIONS.items()}
    changes = {}
    for name, value in given.items():
        if value:
            changes[name] = parse_setting(name, value, f"--{name.replace('_', '-')}")
    home = open_home()
    if "repository_id" in changes:
        home.check_repository_id(changes["repository_id"])
    save_settings(folder, changes)
    home = open_home()
    if "name" in changes and own_collection_names(home):
        # The name is the holder of each own record that names none.
        for name in own_collection_names(home):
            harvest_own(home, name, HarvestOptions())
        home.index.catch_up_or_warn()
    console.say(f"{home.settings.name} is set up in {home.folder}, with the repository id {home.repository_id}.")
    console.say(f"Its settings are in {FILE_NAME} there. Next: lianmu import COLLECTION FILE --publish")


@click.command(cls=Command)
def reindex() -> None:
    """Build the search index again from the database. The old one answers until the new one is whole."""
    home = open_home()
    with console.progress() as advance:
        for index in (home.index, *home.collection_indexes):
            index.rebuild(on_progress=lambda done: advance("Indexing", done, None))
        make_searchable(home, advance)
    console.say("The index is rebuilt.")


@click.command(cls=Command)
@click.option("--all", "everything", is_flag=True, help="Also renderings and union records that seem up to date.")
@click.option("--check", is_flag=True, help="Only say what is outdated. The status is 1 if anything is.")
@json_option
def refresh(everything: bool, check: bool, as_json: bool) -> None:
    """Make renderings, union records and indexes again now, where an earlier version made them.

    A server or a worker does this by itself. No draft is published, and a datestamp moves only if the XML changes.
    """
    from lianmu.refresh import describe_failures, refresh_to_end
    from store.operations.refresh.tasks import count_failed, mark_all_outdated, outdated

    if everything and check:
        raise click.UsageError("--check changes nothing, so it cannot go with --all.")
    home = open_home()
    if everything:
        mark_all_outdated(home)
    names = outdated(home)
    if not check:
        with console.progress() as advance:
            refresh_to_end(home, lambda progress: advance(progress.name.capitalize(), progress.done, progress.total))
            make_searchable(home, advance)
    failures = describe_failures(home)
    if failures:
        console.warn(failures)
    if as_json:
        console.say_json({"outdated" if check else "refreshed": names, "failed": count_failed(home)})
    elif not names:
        console.say("Nothing is outdated.")
    elif check:
        console.say(f"Outdated: {', '.join(names)}.")
    else:
        console.say(f"Made again: {', '.join(names)}.")
    if failures or (check and names):
        raise SystemExit(1)


COMMANDS = (init, reindex, refresh)
