"""Accounts. Nothing is kept of a person but a name and an e-mail address."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date

from sqlalchemy import ColumnElement, select, true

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
        return not self.is_frozen and (self.valid_from or today) <= today <= (self.valid_until or today)

    def has_ended(self, today: date) -> bool:
        return self.is_frozen or (self.valid_until or today) < today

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


def _where(reading: ReadTransaction, condition: ColumnElement[bool]) -> list[Account]:
    held = defaultdict(set)
    for row in reading.execute(select(grants).join(accounts).where(condition)):
        held[row.account_id].add((row.collection, Role(row.role)))
    found = []
    for row in reading.execute(select(accounts).where(condition).order_by(accounts.c.name)):
        first, last = (date.fromisoformat(each) if each else None for each in (row.valid_from, row.valid_until))
        details = (row.full_name, row.email, first, last, row.is_frozen, row.id, row.password_hash)
        found.append(Account(row.name, frozenset(held[row.id]), *details))
    return found


def all_accounts(reading: ReadTransaction) -> list[Account]:
    return _where(reading, true())


def account_numbered(reading: ReadTransaction, id: int) -> Account:
    return _where(reading, accounts.c.id == id)[0]


def find_account(reading: ReadTransaction, name: str) -> Account | None:
    return (
        next(iter(_where(reading, accounts.c.folded_name == name.casefold())), None) if _NAME.fullmatch(name) else None
    )


def get_account(reading: ReadTransaction, name: str) -> Account:
    if found := find_account(reading, name):
        return found
    raise NotFound(f'There is no account "{name}". "lianmu user list" shows them.')


def save_account(writing: WriteTransaction, account: Account, today: date) -> Account:
    """Add an account, or change one that has its id. One that is no longer in force loses its sign-ins and tokens."""
    _check(writing, account)
    saved = replace(account, id=account.id or writing.next_id(accounts))
    days = {
        name: day and day.isoformat()
        for name, day in (("valid_from", saved.valid_from), ("valid_until", saved.valid_until))
    }
    row = {name: getattr(saved, name) for name in ("id", "name", "full_name", "email", "is_frozen")} | days
    # Else a token that lapsed with the account would come back to life when its dates are extended.
    had_ended = account.id and account_numbered(writing, account.id).has_ended(today)
    (writing.update if account.id else writing.insert)(accounts, [row | {"folded_name": saved.name.casefold()}])
    writing.execute(grants.delete().filter_by(account_id=saved.id))
    writing.insert(
        grants, [{"account_id": saved.id, "collection": where, "role": role} for where, role in saved.grants]
    )
    if had_ended or saved.has_ended(today):
        writing.execute(secrets.delete().filter_by(account_id=saved.id))
    return saved


def _check(reading: ReadTransaction, account: Account) -> None:
    if not _NAME.fullmatch(account.name):
        raise Refusal(
            Message(
                "account.bad_name", "An account's name is up to 64 letters, digits, dots and hyphens, with no spaces."
            )
        )
    if not account.id and find_account(reading, account.name):
        raise Refusal(
            Message(
                "account.name_taken", 'There is already an account "%(name)s". Choose another name.', name=account.name
            )
        )
    if not _EMAIL.fullmatch(account.email):
        raise Refusal(
            Message(
                "account.bad_email",
                '"%(text)s" is not an e-mail address. Correct it, or leave it empty.',
                text=account.email,
            )
        )
    if account.valid_from and account.valid_until and account.valid_from > account.valid_until:
        raise Refusal(
            Message("account.dates_reversed", "The account would end before it begins. Correct one of the dates.")
        )


def keeps_administering(account: Account, today: date) -> bool:
    return account.is_in_force(today) and (EVERY_COLLECTION, Role.ADMIN) in account.grants
