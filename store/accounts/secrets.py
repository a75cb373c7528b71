"""Sign-ins, API tokens and one-time links. Only a digest of each is stored: a copy of the database lets nobody in."""

import hashlib
import time
from datetime import date
from enum import StrEnum
from secrets import token_hex

from sqlalchemy import select

from store.accounts.accounts import Account, get_account_by_id
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import secrets


class SecretKind(StrEnum):
    SESSION = "session"
    TOKEN = "token"
    INVITATION = "invitation"


_HOUR = 3600
# In seconds. An API token does not expire.
_LIFETIMES = {SecretKind.SESSION: 16 * _HOUR, SecretKind.INVITATION: 72 * _HOUR}


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(writing: WriteTransaction, account: Account, kind: SecretKind) -> str:
    now = int(time.time())
    writing.execute(secrets.delete().where(secrets.c.expires_at < now))
    if kind is SecretKind.INVITATION:
        revoke_all(writing, account, kind)

    expires_at = None
    if kind in _LIFETIMES:
        expires_at = now + _LIFETIMES[kind]
    secret = token_hex(24)
    row = {"digest": _digest(secret), "account_id": account.id, "kind": kind, "expires_at": expires_at}
    writing.insert(secrets, [row])
    return secret


def find_holder(reading: ReadTransaction, secret: str, kind: SecretKind, today: date) -> Account | None:
    """Asked at every request, so that freezing an account, or the end of its dates, takes effect at once."""
    row = reading.execute(select(secrets).filter_by(digest=_digest(secret), kind=kind)).first()
    if row is None:
        return None
    if row.expires_at is not None and row.expires_at < time.time():
        return None
    account = get_account_by_id(reading, row.account_id)
    if account.has_ended(today):
        return None
    # A password may be set ahead of the account's first day.
    if kind is SecretKind.INVITATION or account.has_begun(today):
        return account
    return None


def revoke(writing: WriteTransaction, secret: str) -> None:
    writing.execute(secrets.delete().filter_by(digest=_digest(secret)))


def revoke_all(writing: WriteTransaction, account: Account, *kinds: SecretKind) -> None:
    writing.execute(secrets.delete().filter_by(account_id=account.id).where(secrets.c.kind.in_(kinds)))
