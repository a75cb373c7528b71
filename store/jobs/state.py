"""A job as its folder has it: its files, its lock and its heartbeat."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mappings.messages import Message, from_json
from store.accounts.rights import Actor, Right
from store.files import write_atomically

_MAX_SECONDS_WITHOUT_HEARTBEAT = 300
_UNREPORTED = Message(
    "job.unreported",
    "The work stopped, but the server could not keep its report. It may have taken effect, so look before you start "
    "it again. Tell the operator, who should check the disk.",
)


class JobState(StrEnum):
    RUNNING = "running"
    # The work has reported. Whether it went well is for its outcome to say.
    ENDED = "ended"
    FAILED = "failed"
    CUT_OFF = "cut off"


@dataclass(frozen=True)
class Job:
    """Its fields, but for the folder, are the keys of job.json."""

    folder: Path
    kind: str
    owner: str
    # The collection whose admins may see it, or all of them.
    place: str
    # What the owner asked for: the options of the work.
    asked: Mapping[str, Any] = field(default_factory=dict)
    state: JobState = JobState.RUNNING
    started_at: int = 0
    stage: str = ""
    done: int = 0
    total: int | None = None

    @property
    def id(self) -> str:
        return self.folder.name

    def is_open_to(self, actor: Actor) -> bool:
        return actor.name == self.owner or actor.may(Right.ADMINISTER, self.place)

    def outcome(self) -> dict[str, Any]:
        """What the work returned or, for a job that failed, its `problem`."""
        if self.state not in (JobState.ENDED, JobState.FAILED):
            return {}
        try:
            return dict(from_json((self.folder / "outcome.json").read_text("utf-8")))
        except FileNotFoundError:
            return {"problem": _UNREPORTED}


def file_problem(error: OSError) -> Message:
    """Without the file's path, which is for the log."""
    return Message(
        "job.file_failed",
        "The server could not read or write a file: %(cause)s. Tell its operator.",
        cause=error.strerror or type(error).__name__,
    )


def is_alive(folder: Path) -> bool:
    """On a shared folder a lock can outlive the machine that held it, so there must be a heartbeat too."""
    try:
        with running_lock(folder).acquire(blocking=False):
            return False
    except FileNotFoundError:
        return False
    except Timeout:
        return _seconds_since_heartbeat(folder) < _MAX_SECONDS_WITHOUT_HEARTBEAT


def _seconds_since_heartbeat(folder: Path) -> float:
    """By the file system's clock, since those of two machines may differ."""
    try:
        os.utime(folder.parent)
        return folder.parent.stat().st_mtime - (folder / "job.json").stat().st_mtime
    except OSError:
        return 0


def running_lock(folder: Path) -> FileLock:
    """Held for as long as the work goes on. The system releases it when the process dies."""
    return FileLock(folder / "running.lock")


def save_job(job: Job, file_name: str = "job.json") -> None:
    stored = asdict(job)
    del stored["folder"]
    write_atomically(job.folder / file_name, json.dumps(stored))


def load_job(folder: Path) -> Job | None:
    try:
        stored = json.loads((folder / "job.json").read_text("utf-8"))
    except (FileNotFoundError, NotADirectoryError):
        return None
    stored["state"] = JobState(stored["state"])
    return Job(folder=folder, **stored)
