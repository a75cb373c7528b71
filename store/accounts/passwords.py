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
from store.database import Database, ReadTransaction, WriteTransaction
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
    with database.reading() as reading:
        _check_attempts(reading, settings, folded_name, address)
        account = find_account(reading, name)
    matched_hash = _matching_hash(account, password[:MAX_PASSWORD_LENGTH])

    with database.writing() as writing:
        # Nothing is told of an attempt before it is counted here, so many at once cannot slip past the limit.
        _check_attempts(writing, settings, folded_name, address)
        # The password may have been changed, or the account frozen, during the wait for the turn.
        account = find_account(writing, name)
        today = settings.now().date()
        if account and matched_hash and account.password_hash == matched_hash and account.is_in_force(today):
            return issue(writing, account, SecretKind.SESSION)
        _record_failure(writing, settings, folded_name, address)
    return None


def _matching_hash(account: Account | None, password: str) -> str | None:
    """The account's hash, if it is of this password."""
    if account is None or account.password_hash is None:
        # A name that has no password must take as long as one that has, or the time would tell which names exist.
        _verify(_dummy_hash(), password)
        return None
    if not _verify(account.password_hash, password):
        return None
    return account.password_hash


def _check_attempts(reading: ReadTransaction, settings: Settings, name: str, address: str) -> None:
    recent_failures = select(func.count()).where(sign_in_failures.c.at > _window_start(settings))
    for_name = reading.number(recent_failures.where(sign_in_failures.c.name == name))
    for_address = reading.number(recent_failures.where(sign_in_failures.c.address == address))
    if max(for_name, for_address) >= settings.max_failed_sign_ins:
        raise TooManyAttempts(
            Message(
                "account.too_many_attempts",
                "Too many attempts have failed. Try again in %(minutes)s minutes.",
                minutes=settings.sign_in_minutes,
            )
        )


def _record_failure(writing: WriteTransaction, settings: Settings, name: str, address: str) -> None:
    writing.execute(sign_in_failures.delete().where(sign_in_failures.c.at <= _window_start(settings)))
    failure = {"id": writing.next_id(sign_in_failures), "name": name, "address": address, "at": int(time.time())}
    writing.insert(sign_in_failures, [failure])


def _window_start(settings: Settings) -> int:
    return int(time.time()) - 60 * settings.sign_in_minutes


def _verify(password_hash: str, password: str) -> bool:
    try:
        return _HASHER.verify(password_hash, password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _dummy_hash() -> str:
    return _HASHER.hash("")
