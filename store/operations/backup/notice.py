"""What a restore may have undone. It is said by the restore, and again by the first server on the folder."""

from datetime import UTC, datetime
from pathlib import Path

from store.files import write_atomically
from store.settings import Settings

NOTICE_FILE = "restore-notice.txt"


def restore_notice(made_at: int, settings: Settings) -> str:
    when = datetime.fromtimestamp(made_at, UTC).astimezone(settings.zone)
    return (
        f"This installation was restored from a backup made on {when:%Y-%m-%d %H:%M %z}.\n"
        "Whatever was withdrawn since then is public again. So is whatever was closed, restricted or removed.\n"
        "The passwords, tokens and roles of that day work again.\n"
        "Withdraw and close all these again before the public is let in."
    )


def leave_notice(folder: Path, notice: str) -> None:
    write_atomically(folder / NOTICE_FILE, f"{notice}\n")


def waiting_notice(folder: Path) -> str | None:
    try:
        return (folder / NOTICE_FILE).read_text("utf-8").strip()
    except FileNotFoundError:
        return None


def clear_notice(folder: Path) -> None:
    (folder / NOTICE_FILE).unlink(missing_ok=True)
