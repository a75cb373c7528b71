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

    with _interrupt_on_sigterm(), _progress() as on_progress:
        summary = back_up(home_folder(), file, on_progress, allow_damaged=allow_damaged)
    _report(summary, file, f"Saved {_describe_contents(summary)} in {file}.", as_json)
    if summary.warnings:
        raise SystemExit(1)


@click.command(cls=Command)
@click.argument("file", type=_FILE)
@json_option
def restore(file: Path, as_json: bool) -> None:
    """Bring a backup back into a new or empty data folder, and build its search indexes."""
    from store.operations.backup.notice import waiting_notice
    from store.operations.backup.restore import restore_backup

    with _interrupt_on_sigterm(), _progress() as on_progress:
        summary = restore_backup(file, home_folder(), on_progress)
    # Said first, since the records are back even if the indexes cannot be built.
    notice = waiting_notice(home_folder()) or ""
    console.warn(notice)
    _build_indexes()
    _report(summary, file, f"Restored {_describe_contents(summary)} into {home_folder()}.", as_json, notice=notice)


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
def _interrupt_on_sigterm() -> Iterator[None]:
    """So that SIGTERM clears up as Ctrl-C does."""
    # Only the main thread may set a handler.
    if current_thread() is not main_thread():
        yield
        return
    previous_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        if previous_handler is not None:
            signal.signal(signal.SIGTERM, previous_handler)


@contextmanager
def _progress() -> Iterator[Callable[["BackupSummary"], None]]:
    with console.progress() as advance:

        def on_progress(summary: "BackupSummary") -> None:
            done = sum(summary.rows.values()) + summary.images
            advance("Rows and files", done, None)

        yield on_progress


def _describe_contents(summary: "BackupSummary") -> str:
    records = console.counted(summary.rows.get("records", 0), "record")
    union_records = console.counted(summary.rows.get("union_records", 0), "union record")
    images = console.counted(summary.images, "image file")
    return f"{records}, {union_records} and {images}"


def _report(summary: "BackupSummary", file: Path, message: str, as_json: bool, **more_json: str) -> None:
    for warning in summary.warnings:
        console.warn(warning)
    if as_json:
        console.say_json({"file": str(file), "bytes": file.stat().st_size, **asdict(summary), **more_json})
    else:
        console.say(message)


COMMANDS = (backup, restore)
