"""What all commands share: the data folder, --json, and how a refusal ends them."""

import getpass
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.home import Home

DEFAULT_HOME = "lianmu-data"
DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000
_SECONDS_OF_REFRESH = 1

json_option = click.option("--json", "as_json", is_flag=True, help="Write only JSON to standard output.")


def _note_home(context: click.Context, _: click.Parameter, folder: Path | None) -> None:
    if folder:
        context.meta["home"] = folder


def home_option() -> click.Option:
    help = f"The data folder. [default: $LIANMU_HOME, else ./{DEFAULT_HOME}]"
    kind = click.Path(path_type=Path)
    return click.Option(["--home"], type=kind, metavar="DIR", help=help, expose_value=False, callback=_note_home)


class Command(click.Command):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.params.append(home_option())

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except Refusal as refusal:
            message = str(refusal)
        except OSError as error:
            message = _explain(error)
        except UnicodeEncodeError:
            message = "An argument is not valid text. Check the terminal's character encoding."
        except KeyboardInterrupt:
            message = "Stopped. What was not finished was not saved; a harvest goes on from its last page."
        console.warn(message)
        if ctx.params.get("as_json"):
            console.say_json({"error": message})
        raise SystemExit(1)


def _explain(error: OSError) -> str:
    explanation = f"{error.strerror or error}. Check the path, its permissions and the disk's free space."
    if error.filename:
        return f"{error.filename}: {explanation}"
    return explanation


class Group(click.Group):
    command_class = Command


def chosen_folder() -> Path | None:
    chosen = click.get_current_context().meta.get("home") or os.environ.get("LIANMU_HOME")
    if not chosen:
        return None
    return Path(chosen).expanduser()


def home_folder() -> Path:
    return chosen_folder() or Path(DEFAULT_HOME)


def open_home(folder: Path | None = None, *, finish_abandoned: bool = True) -> "Home":
    """A command does not see half of an import that was cut off, unless it cannot wait for the rest to be saved."""
    from store.home import Home

    home = Home(folder or home_folder())
    click.get_current_context().call_on_close(home.close)
    if finish_abandoned:
        _finish_abandoned_changes(home)
    return home


def _finish_abandoned_changes(home: "Home") -> None:
    from store.operations.bulk_changes.unfinished import abandoned_collections

    for name in abandoned_collections(home):
        from store.operations.bulk_changes.runner import finish_abandoned

        console.warn(f'Seeing to a change of "{name}" that was cut off.')
        try:
            with console.progress() as advance:
                finish_abandoned(home, name, advance)
                make_searchable(home, advance)
        except Refusal as refusal:
            # The command may be what mends the cause.
            console.warn(str(refusal))


def site_of(home: "Home") -> str:
    """With no request to go by, links point where `serve` listens unless it is told otherwise."""
    return home.settings.base_url or f"http://{DEFAULT_HOST}:{DEFAULT_PORT}"


def author() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "command line"


def free_texts(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> tuple[str, ...]:
    """Arguments may start with a hyphen, as -鼎 and -221 do; a mistyped option is still a mistake."""
    for text in texts:
        if text.startswith("--") and text[2:3].isascii() and text[2:3].isalpha():
            raise click.NoSuchOption(text)
    return texts


def make_searchable(
    home: "Home", advance: console.ProgressCallback, warn: Callable[[str], None] = console.warn
) -> None:
    """Bring the union catalogue and its index up to date with the installation's own collections."""
    from harvester.runs.runner import HarvestOptions
    from lianmu.child_process import indexing_alongside
    from lianmu.own_sources import harvest_changed_collections
    from store.database import BATCH_SIZE
    from store.index.engine import Outage
    from store.index.follower import SAVED_BUT_BEHIND
    from store.union.own_quarantine import UnreadableRecords
    from store.union.runs import Run

    def on_page(run: Run) -> None:
        advance("Cataloguing", run.added + run.updated + run.unchanged, None)
        indexer.start_if_worthwhile(run.added + run.updated)

    try:
        with indexing_alongside(home) as indexer:
            harvest_changed_collections(home, HarvestOptions(on_page=on_page))
        home.index.catch_up(on_progress=lambda done: advance("Indexing", done, None))
        for index in home.collection_indexes:
            # These are built once a server runs. A search takes in a small change by itself.
            if index.lacks_at_least(BATCH_SIZE):
                index.catch_up(on_progress=lambda done: advance("Indexing the collections", done, None))
    except Outage as outage:
        warn(f"{SAVED_BUT_BEHIND} {outage}")
    except OSError as error:
        raise Refusal(f"{SAVED_BUT_BEHIND} {_explain(error)}") from error
    except UnreadableRecords:
        raise
    except Refusal as refusal:
        raise Refusal(f"{SAVED_BUT_BEHIND} {refusal}") from refusal


def refresh_in_passing(home: "Home") -> None:
    """An installation that runs no server is brought up to date by its commands, a moment at a time."""
    from lianmu.refresh import refresh_briefly

    try:
        is_done = refresh_briefly(home, _SECONDS_OF_REFRESH)
    except Refusal:
        # The old data serves. If the fault touches the command's own work, the command will report it.
        return
    if not is_done:
        console.warn('What an earlier version made is still being made again. "lianmu refresh" finishes it now.')
