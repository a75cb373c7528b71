"""Sign-ins, API tokens and one-time links. Only a digest of each is stored: a copy of the database lets nobody in."""

import hashlib
import secrets as randomness
import time
from datetime import date
from enum import StrEnum

from sqlalchemy import select

from store.accounts.accounts import Account, account_numbered
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import secrets


class SecretKind(StrEnum):
    SESSION = "session"
    TOKEN = "token"
    INVITATION = "invitation"


_HOUR = 3600
_LIFETIMES = {SecretKind.SESSION: 16 * _HOUR, SecretKind.INVITATION: 72 * _HOUR}


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(writing: WriteTransaction, account: Account, kind: SecretKind) -> str:
    now, secret = int(time.time()), randomness.token_hex(24)
    writing.execute(secrets.delete().where(secrets.c.expires_at < now))
    if kind is SecretKind.INVITATION:
        revoke_all(writing, account, kind)
    expires_at = now + _LIFETIMES[kind] if kind in _LIFETIMES else None
    writing.insert(
        secrets, [{"digest": _digest(secret), "account_id": account.id, "kind": kind, "expires_at": expires_at}]
    )
    return secret


def holder_of(reading: ReadTransaction, secret: str, kind: SecretKind, today: date) -> Account | None:
    """Asked at every request, so that freezing an account, or the end of its dates, takes effect at once."""
    row = reading.execute(select(secrets).filter_by(digest=_digest(secret), kind=kind)).first()
    if row is None or (row.expires_at is not None and row.expires_at < time.time()):
        return None
    account = account_numbered(reading, row.account_id)
    # A password may be set ahead of the first day.
    day = max(today, account.valid_from or today) if kind is SecretKind.INVITATION else today
    return account if account.is_in_force(day) else None


def revoke(writing: WriteTransaction, secret: str) -> None:
    writing.execute(secrets.delete().filter_by(digest=_digest(secret)))


def revoke_all(writing: WriteTransaction, account: Account, *kinds: SecretKind) -> None:
    writing.execute(secrets.delete().filter_by(account_id=account.id).where(secrets.c.kind.in_(kinds)))
