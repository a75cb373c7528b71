"""backup and restore."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from threading import current_thread, main_thread
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.invocation import Command, home_folder, json_option, make_searchable, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.operations.backup.contents import BackupSummary

_FILE = click.Path(path_type=Path)


@click.command(cls=Command)
@click.argument("file", type=_FILE)
@click.option("--allow-damaged", is_flag=True, help="Go on where an image is missing or changed. The status is then 1.")
@json_option
def backup(file: Path, allow_damaged: bool, as_json: bool) -> None:
    """Write the database, images and settings to one archive. The server may go on running."""
    from store.operations.backup.dump import back_up

    with _working() as on_progress:
        tally = back_up(home_folder(), file, on_progress, allow_damaged=allow_damaged)
    _report(tally, file, f"Saved {_amounts(tally)} in {file}.", as_json)
    if tally.warnings:
        raise SystemExit(1)


@click.command(cls=Command)
@click.argument("file", type=_FILE)
@json_option
def restore(file: Path, as_json: bool) -> None:
    """Bring a backup back into a new or empty data folder, and build its search indexes."""
    from store.operations.backup.restore import restore_backup

    with _working() as on_progress:
        tally = restore_backup(file, home_folder(), on_progress)
    _build_indexes()
    _report(tally, file, f"Restored {_amounts(tally)} into {home_folder()}.", as_json)


def _build_indexes() -> None:
    try:
        home = open_home()
        with console.progress() as advance:
            make_searchable(home, advance)
            for index in home.collection_indexes:
                index.catch_up(on_progress=lambda done: advance("Indexing the collections", done, None))
    except Refusal as refusal:
        raise Refusal(f"Everything is restored, but search is not ready. {refusal}") from refusal


@contextmanager
def _working() -> Iterator[Callable[["BackupSummary"], None]]:
    """SIGTERM clears up as Ctrl-C does."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler) if current_thread() is main_thread() else None
    try:
        with console.progress() as advance:
            yield lambda tally: advance("Rows and files", sum(tally.rows.values()) + tally.images, None)
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


def _amounts(tally: "BackupSummary") -> str:
    counts = {"record": tally.rows.get("records", 0), "union record": tally.rows.get("union_records", 0)}
    return ", ".join(console.counted(n, noun) for noun, n in counts.items()) + (
        f" and {console.counted(tally.images, 'image file')}"
    )


def _report(tally: "BackupSummary", file: Path, words: str, as_json: bool) -> None:
    for warning in tally.warnings:
        console.warn(warning)
    if as_json:
        console.say_json({"file": str(file), "bytes": file.stat().st_size, **asdict(tally)})
    else:
        console.say(words)


COMMANDS = (backup, restore)
