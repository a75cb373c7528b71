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

MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 1000
MAX_RECORDED_NAME_LENGTH = 100

_HASHER = PasswordHasher()


class TooManyAttempts(Refusal):
    pass


def check_new_password(password: str) -> None:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise Refusal(
            Message(
                "account.short_password",
                "A password needs at least %(count)s characters. A few words make a good one.",
                count=MIN_PASSWORD_LENGTH,
            )
        )


def set_password(writing: WriteTransaction, account: Account, password: str) -> None:
    """This ends the account's sign-ins, and any link to set a password."""
    check_new_password(password)
    writing.update(accounts, [{"id": account.id, "password_hash": _HASHER.hash(password)}])
    revoke_all(writing, account, SecretKind.SESSION, SecretKind.INVITATION)


def sign_in(database: Database, settings: Settings, name: str, password: str, address: str) -> str | None:
    """A new sign-in's secret; or None, alike for an unknown name, a wrong password and an account not in force."""
    folded_name = clean(name).casefold()[:MAX_RECORDED_NAME_LENGTH]
    attempt_id = _record_attempt(database, settings, folded_name, address)
    with database.reading() as reading:
        account = find_account(reading, name)

    password = password[:MAX_PASSWORD_LENGTH]
    if account is None or account.password_hash is None:
        # A name that has no password must take as long as one that has, or the time would tell which names exist.
        _verify(_dummy_hash(), password)
        return None
    if not _verify(account.password_hash, password):
        return None
    if not account.is_in_force(settings.now().date()):
        return None

    with database.writing() as writing:
        writing.execute(sign_in_failures.delete().filter_by(id=attempt_id))
        return issue(writing, account, SecretKind.SESSION)


def _record_attempt(database: Database, settings: Settings, name: str, address: str) -> int:
    """An attempt is stored as a failure before it is judged, so that many at once cannot slip past the limit."""
    now = int(time.time())
    window_start = now - 60 * settings.sign_in_minutes
    recent_failures = select(func.count()).where(sign_in_failures.c.at > window_start)
    with database.writing() as writing:
        for_name = writing.number(recent_failures.where(sign_in_failures.c.name == name))
        for_address = writing.number(recent_failures.where(sign_in_failures.c.address == address))
        if max(for_name, for_address) >= settings.max_failed_sign_ins:
            raise TooManyAttempts(
                Message(
                    "account.too_many_attempts",
                    "Too many attempts have failed. Try again in %(minutes)s minutes.",
                    minutes=settings.sign_in_minutes,
                )
            )
        writing.execute(sign_in_failures.delete().where(sign_in_failures.c.at <= window_start))
        attempt_id = writing.next_id(sign_in_failures)
        writing.insert(sign_in_failures, [{"id": attempt_id, "name": name, "address": address, "at": now}])
    return attempt_id


def _verify(password_hash: str, password: str) -> bool:
    try:
        return _HASHER.verify(password_hash, password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _dummy_hash() -> str:
    return _HASHER.hash("")
