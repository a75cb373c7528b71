"""Accounts. Nothing is kept of a person but a name and an e-mail address."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Row, select, true

from mappings.messages import Message
from mappings.refusal import Refusal
from store.accounts.rights import EVERY_COLLECTION, Actor, Role
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import accounts, grants, secrets
from store.errors import NotFound

_NAME = re.compile(r"\w[\w.@+-]{0,63}")
_EMAIL = re.compile(r"([^\s@,;<>]+@[^\s@,;<>]+\.[^\s@,;<>]+)?")


@dataclass(frozen=True)
class Account:
    name: str
    # Each is a collection's name, or EVERY_COLLECTION, with a role held there.
    grants: frozenset[tuple[str, Role]] = field(default_factory=frozenset)
    full_name: str = ""
    email: str = ""
    valid_from: date | None = None
    valid_until: date | None = None
    is_frozen: bool = False
    id: int = 0
    password_hash: str | None = field(default=None, repr=False)

    @property
    def actor(self) -> Actor:
        return Actor(self.name, self.grants)

    def is_in_force(self, today: date) -> bool:
        return self.has_begun(today) and not self.has_ended(today)

    def has_begun(self, today: date) -> bool:
        return self.valid_from is None or self.valid_from <= today

    def has_ended(self, today: date) -> bool:
        if self.is_frozen:
            return True
        return self.valid_until is not None and self.valid_until < today

    def check_not_ended(self, today: date) -> None:
        """Before it is given a token or a link, which would never work."""
        if self.has_ended(today):
            raise Refusal(
                Message(
                    "account.not_in_force",
                    "%(name)s is frozen, or past its last day. Change that first.",
                    name=self.name,
                )
            )


def all_accounts(reading: ReadTransaction) -> list[Account]:
    return _select_accounts(reading, true())


def get_account_by_id(reading: ReadTransaction, id: int) -> Account:
    return _select_accounts(reading, accounts.c.id == id)[0]


def find_account(reading: ReadTransaction, name: str) -> Account | None:
    if not _NAME.fullmatch(name):
        return None
    matches = _select_accounts(reading, accounts.c.folded_name == name.casefold())
    if not matches:
        return None
    return matches[0]


def get_account(reading: ReadTransaction, name: str) -> Account:
    account = find_account(reading, name)
    if account is None:
        raise NotFound(f'There is no account "{name}". "lianmu user list" shows them.')
    return account


def save_account(writing: WriteTransaction, account: Account, today: date) -> Account:
    """Add an account, or change one that has its id. One that is no longer in force loses its sign-ins and tokens."""
    problems = list(find_account_problems(writing, account).values())
    if problems:
        raise Refusal(problems[0])

    if account.id:
        had_ended = get_account_by_id(writing, account.id).has_ended(today)
        writing.update(accounts, [_to_row(account)])
    else:
        had_ended = False
        account = replace(account, id=writing.next_id(accounts))
        writing.insert(accounts, [_to_row(account)])
    _replace_grants(writing, account)

    # Without `had_ended`, a token that lapsed with the account would work again when its dates are extended.
    if had_ended or account.has_ended(today):
        writing.execute(secrets.delete().filter_by(account_id=account.id))
    return account


def find_account_problems(reading: ReadTransaction, account: Account) -> dict[str, Message]:
    """Why the account cannot be saved, by the attribute at fault."""
    problems = {}
    if not _NAME.fullmatch(account.name):
        problems["name"] = Message(
            "account.bad_name", "An account's name is up to 64 letters, digits, dots and hyphens, with no spaces."
        )
    elif not account.id and find_account(reading, account.name):
        problems["name"] = Message(
            "account.name_taken", 'There is already an account "%(name)s". Choose another name.', name=account.name
        )
    if not _EMAIL.fullmatch(account.email):
        problems["email"] = Message(
            "account.bad_email",
            '"%(text)s" is not an e-mail address. Correct it, or leave it empty.',
            text=account.email,
        )
    if account.valid_from and account.valid_until and account.valid_from > account.valid_until:
        problems["valid_until"] = Message(
            "account.dates_reversed", "The account would end before it begins. Correct one of the dates."
        )
    return problems


def find_lockout_problems(account: Account, editor: Actor, today: date) -> dict[str, Message]:
    """What would take the administration away from an editor who changes their own account, by attribute."""
    if not account.id or account.name != editor.name:
        return {}
    message = Message("account.lockout", "This would lock you out. Ask another administrator to do it.")
    problems = {}
    if not account.has_begun(today):
        problems["valid_from"] = message
    if account.valid_until and account.valid_until < today:
        problems["valid_until"] = message
    if account.is_frozen:
        problems["is_frozen"] = message
    if (EVERY_COLLECTION, Role.ADMIN) not in account.grants:
        problems["grants"] = message
    return problems


def _replace_grants(writing: WriteTransaction, account: Account) -> None:
    rows = [{"account_id": account.id, "collection": collection, "role": role} for collection, role in account.grants]
    writing.execute(grants.delete().filter_by(account_id=account.id))
    writing.insert(grants, rows)


def _select_accounts(reading: ReadTransaction, condition: ColumnElement[bool]) -> list[Account]:
    grants_by_account = defaultdict(set)
    for row in reading.execute(select(grants).join(accounts).where(condition)):
        grants_by_account[row.account_id].add((row.collection, Role(row.role)))
    rows = reading.execute(select(accounts).where(condition).order_by(accounts.c.name))
    return [_from_row(row, grants_by_account[row.id]) for row in rows]


def _from_row(row: Row[Any], account_grants: set[tuple[str, Role]]) -> Account:
    return Account(
        id=row.id,
        name=row.name,
        grants=frozenset(account_grants),
        full_name=row.full_name,
        email=row.email,
        valid_from=_parse_day(row.valid_from),
        valid_until=_parse_day(row.valid_until),
        is_frozen=row.is_frozen,
        password_hash=row.password_hash,
    )


def _to_row(account: Account) -> dict[str, Any]:
    """Without the password's hash, which only `set_password` writes."""
    return {
        "id": account.id,
        "name": account.name,
        "folded_name": account.name.casefold(),
        "full_name": account.full_name,
        "email": account.email,
        "valid_from": _format_day(account.valid_from),
        "valid_until": _format_day(account.valid_until),
        "is_frozen": account.is_frozen,
    }


def _parse_day(text: str | None) -> date | None:
    if not text:
        return None
    return date.fromisoformat(text)


def _format_day(day: date | None) -> str | None:
    if day is None:
        return None
    return day.isoformat()
