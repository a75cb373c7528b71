"""serve, worker and demo."""

import logging
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.invocation import DEFAULT_HOST, DEFAULT_PORT, Command, chosen_folder, open_home

if TYPE_CHECKING:
    from store.home import Home

_PORT = click.IntRange(0, 65535)

_log = logging.getLogger(__name__)


@click.command(cls=Command)
@click.option("--host", default=DEFAULT_HOST, show_default=True, help="0.0.0.0 lets other machines in.")
@click.option("--port", type=_PORT, default=DEFAULT_PORT, show_default=True, help="0 takes any free port.")
@click.option("--no-schedule", is_flag=True, help='Leave scheduled harvests to "lianmu worker".')
def serve(host: str, port: int, no_schedule: bool) -> None:
    """Serve the pages, the API and OAI-PMH, and run scheduled harvests, until Ctrl-C."""
    from lianmu.server import listen, serve_until_stopped

    home = open_home(finish_abandoned=False)
    listening = listen(host, [port])
    _warn_of_accidents(home)
    serve_until_stopped(home, listening, host, with_schedule=not no_schedule)


def _warn_of_accidents(home: "Home") -> None:
    """Once the port is ours, since a restore's notice is for the first server that really starts."""
    from lianmu.logs import configure_logging
    from store.database.clock import warn_if_ahead
    from store.operations.backup.notice import clear_notice, waiting_notice
    from store.repository import last_stamp

    notice = waiting_notice(home.folder)
    with home.database.reading() as reading:
        stamp = last_stamp(reading)
    # The clock knows that stamp already, unless its file was lost.
    latest = home.database.clock.advance(stamp)
    with configure_logging(home.settings):
        if notice:
            _log.warning("%s", notice.replace("\n", " "))
        warn_if_ahead(latest, int(time.time()))
    clear_notice(home.folder)


@click.command(cls=Command)
def worker() -> None:
    """Run scheduled harvests, and serve nothing, until Ctrl-C."""
    from lianmu.background import until_stopped

    with until_stopped(open_home(finish_abandoned=False)) as is_stopped:
        console.say("Running scheduled harvests. Press Ctrl-C to stop.")
        while not is_stopped():
            time.sleep(0.2)


@click.command(cls=Command)
@click.option("--port", type=_PORT, help=f"[default: {DEFAULT_PORT}, or any free port if that is taken]")
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
def demo(port: int | None, files: tuple[Path, ...]) -> None:
    """Load example records, or your own spreadsheets, and serve them.

    Without --home it works in a temporary folder, which is removed at the end.
    """
    from lianmu.demo.loader import load_demo
    from lianmu.server import listen, serve_until_stopped

    context = click.get_current_context()
    ports = [DEFAULT_PORT, 0] if port is None else [port]
    listening = context.with_resource(listen(DEFAULT_HOST, ports))
    scratch = tempfile.TemporaryDirectory(prefix="lianmu-demo-", ignore_cleanup_errors=True)
    home = load_demo(chosen_folder() or Path(context.with_resource(scratch)), files)
    serve_until_stopped(home, listening, DEFAULT_HOST)


COMMANDS = (serve, worker, demo)
