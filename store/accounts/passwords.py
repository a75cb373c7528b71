"""Passwords, with argon2, and the limit on failed attempts."""

import time
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import func, select

from mappings.markup import clean
from mappings.messages import Message
from mappings.refusal import Refusal
from store.accounts.accounts import Account, find_account
from store.accounts.secrets import SecretKind, issue, revoke_all
from store.database import Database, WriteTransaction
from store.database.tables import accounts, sign_in_failures
from store.settings import Settings

SHORTEST_PASSWORD, _LONGEST_PASSWORD = 8, 1000
_HASHER = PasswordHasher()


class TooManyAttempts(Refusal):
    pass


def set_password(writing: WriteTransaction, account: Account, password: str) -> None:
    """This ends the account's sign-ins, and any link to set a password."""
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise Refusal(
            Message(
                "account.short_password",
                "A password needs at least %(count)s characters. A few words make a good one.",
                count=SHORTEST_PASSWORD,
            )
        )
    writing.update(accounts, [{"id": account.id, "password_hash": _HASHER.hash(password)}])
    revoke_all(writing, account, SecretKind.SESSION, SecretKind.INVITATION)


def sign_in(database: Database, settings: Settings, name: str, password: str, address: str) -> str | None:
    """A new sign-in's secret; or None, alike for an unknown name, a wrong password and an account not in force."""
    attempt = _count_attempt(database, settings, clean(name).casefold()[:100], address)
    with database.reading() as reading:
        account = find_account(reading, name)
    is_right = _is_right(account.password_hash if account else None, password[:_LONGEST_PASSWORD])
    if not (account and is_right and account.is_in_force(settings.now().date())):
        return None
    with database.writing() as writing:
        writing.execute(sign_in_failures.delete().filter_by(id=attempt))
        return issue(writing, account, SecretKind.SESSION)


def _count_attempt(database: Database, settings: Settings, name: str, address: str) -> int:
    """It is written down as a failure before it is judged, so that many at once cannot slip past the limit."""
    now = int(time.time())
    recent = select(func.count()).where(sign_in_failures.c.at > now - 60 * settings.sign_in_minutes)
    counts = recent.where(sign_in_failures.c.name == name), recent.where(sign_in_failures.c.address == address)
    with database.writing() as writing:
        if max(map(writing.number, counts)) >= settings.max_failed_sign_ins:
            minutes = settings.sign_in_minutes
            raise TooManyAttempts(
                Message(
                    "account.too_many_attempts",
                    "Too many attempts have failed. Try again in %(minutes)s minutes.",
                    minutes=minutes,
                )
            )
        writing.execute(sign_in_failures.delete().where(sign_in_failures.c.at <= now - 60 * settings.sign_in_minutes))
        attempt = writing.next_id(sign_in_failures)
        writing.insert(sign_in_failures, [{"id": attempt, "name": name, "address": address, "at": now}])
    return attempt


def _is_right(stored: str | None, password: str) -> bool:
    try:
        # A name that has no password costs as much time as one that has.
        return _HASHER.verify(stored or _stand_in(), password) and stored is not None
    except (VerificationError, InvalidHashError):
        return False


@cache
def _stand_in() -> str:
    return _HASHER.hash("")
