"""The receipts of forms that were accepted, by which a form that is sent again is known.

A receipt is written twice. A provisional one commits with the change itself, so that no crash can part the two. The
complete one is a file, since starting a job has no transaction, and an answer must not wait for a second write turn.
"""

import hashlib
import hmac
import json
import os
import time
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from filelock import Timeout
from sqlalchemy import func, select

from mappings.messages import Message
from store.database import ReadTransaction, StoreUnavailable, WriteTransaction
from store.database.tables import collections, facts, publications
from store.files import write_atomically
from store.home import Home

SECONDS_KEPT = 24 * 3600

_SECONDS_BETWEEN_SWEEPS = 3600
_FACT_PREFIX = "submission "
# Forms share 65,536 locks, because on SQLite each lock leaves a file, and anyone can send a form.
_LOCK_NAME_DIGITS = 4


@dataclass(frozen=True)
class Submission:
    id: str
    digest: str

    @classmethod
    def of(cls, token: str, content: str) -> "Submission":
        """The token is stored nowhere, so a password in the content cannot be guessed from its digest."""
        return cls(
            id=hashlib.sha256(token.encode()).hexdigest(),
            digest=hmac.new(token.encode(), content.encode(), "sha256").hexdigest(),
        )


@dataclass(frozen=True)
class Receipt:
    digest: str
    # Where the sender can see the result.
    location: str
    # Each is a category and a text.
    notices: list[list[str]] = field(default_factory=list)
    # If it is set, the receipt holds for this account alone.
    account: str = ""
    # If it is set, the receipt holds only until what is published changes.
    last_change: int | None = None
    # False where the change was committed, but its request was not seen to end.
    is_complete: bool = False
    accepted_at: float = 0


def lock_submission(home: Home, submission: Submission) -> AbstractContextManager[object]:
    """Waits for any earlier sending of the form to end."""
    _folder(home).mkdir(parents=True, exist_ok=True)
    lock = home.lock(f"submissions/{submission.id[:_LOCK_NAME_DIGITS]}")
    try:
        return lock.acquire(timeout=home.settings.write_wait_seconds)
    except Timeout:
        message = Message("submission.under_way", "An earlier sending of this form is still being worked on.")
        raise StoreUnavailable(message) from None


def find_receipt(home: Home, submission: Submission) -> Receipt | None:
    """Only a form's latest values count: someone who goes back to earlier ones means to change things back."""
    with home.database.reading() as reading:
        texts = [reading.fact(_FACT_PREFIX + submission.id)]
        last_change = find_last_public_change(reading)
    with suppress(FileNotFoundError):
        texts.append((_folder(home) / submission.id).read_text("ascii"))
    receipts = [_decode(text) for text in texts if text]
    if not receipts:
        return None
    latest = max(receipts, key=lambda receipt: (receipt.accepted_at, receipt.is_complete))
    if latest.digest != submission.digest or latest.accepted_at < time.time() - SECONDS_KEPT:
        return None
    if latest.last_change not in (None, last_change):
        return None
    return latest


def find_last_public_change(reading: ReadTransaction) -> int:
    """Of what the installation publishes. Drafts and harvests do not count."""
    return max(reading.number(select(func.max(table.c.change_id))) for table in (collections, publications))


def add_provisional_receipt(writing: WriteTransaction, submission: Submission, location: str) -> None:
    now = time.time()
    is_receipt = facts.c.name.startswith(_FACT_PREFIX)
    writing.execute(facts.delete().where(is_receipt, facts.c.value < _sortable(now - SECONDS_KEPT)))
    receipt = Receipt(submission.digest, location, accepted_at=now)
    writing.set_fact(_FACT_PREFIX + submission.id, _encode(receipt))


def complete_receipt(home: Home, submission: Submission, receipt: Receipt) -> None:
    _remove_expired_files(_folder(home))
    complete = replace(receipt, is_complete=True, accepted_at=time.time())
    write_atomically(_folder(home) / submission.id, _encode(complete))


def _folder(home: Home) -> Path:
    # Nothing under `locks` goes into a backup.
    return home.folder / "locks" / "submissions"


def _remove_expired_files(folder: Path) -> None:
    now = time.time()
    last_sweep = folder / "swept"
    if last_sweep.exists() and last_sweep.stat().st_mtime > now - _SECONDS_BETWEEN_SWEEPS:
        return
    last_sweep.touch()
    for entry in list(os.scandir(folder)):
        # Another process may be removing it too.
        with suppress(FileNotFoundError):
            if not entry.name.endswith(".lock") and entry.stat().st_mtime < now - SECONDS_KEPT:
                os.unlink(entry)


def _sortable(moment: float) -> str:
    return f"{int(moment):012d}"


def _encode(receipt: Receipt) -> str:
    """The time comes first, so that SQL can find those that have expired."""
    return f"{_sortable(receipt.accepted_at)} {json.dumps(asdict(receipt))}"


def _decode(text: str) -> Receipt:
    _, _, content = text.partition(" ")
    return Receipt(**json.loads(content))
