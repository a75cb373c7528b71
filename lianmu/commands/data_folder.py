"""init and reindex."""

import sys

import click

from lianmu import console
from lianmu.invocation import Command, home_folder, make_searchable, open_home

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
    from store.operations.own_sources import own_names
    from store.settings import FILE_NAME, checked, save_settings

    folder = home_folder()
    if not any(given.values()) and sys.stdin.isatty() and not Home.exists(folder):
        console.say("Press Enter to leave an answer for later.")
        given = {name: click.prompt(question, default="", show_default=False) for name, question in _QUESTIONS.items()}
    changes = {name: checked(name, value, f"--{name.replace('_', '-')}") for name, value in given.items() if value}
    home = open_home()
    if "repository_id" in changes:
        home.check_repository_id(changes["repository_id"])
    save_settings(folder, changes)
    home = open_home()
    if "name" in changes and own_names(home):
        for name in own_names(home):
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
            index.catch_up(rebuild=True, on_progress=lambda done: advance("Indexing", done, None))
        make_searchable(home, advance)
    console.say("The index is rebuilt.")


COMMANDS = (init, reindex)
