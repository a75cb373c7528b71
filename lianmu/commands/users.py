"""user."""

import sys
from dataclasses import replace
from datetime import datetime
from itertools import product
from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.invocation import Group, json_option, open_home, site_of

if TYPE_CHECKING:
    from store.accounts.accounts import Account
    from store.home import Home

_ROLES = ("cataloguer", "reviewer", "supervisor", "viewer", "reader", "admin")
_DAY = click.DateTime(["%Y-%m-%d"])


@click.group(cls=Group)
def user() -> None:
    """Accounts for the workbench and the API."""


@user.command()
@click.argument("name")
@click.option("--role", "roles", type=click.Choice(_ROLES), multiple=True, required=True)
@click.option("--collection", "collections", multiple=True, help="Where the roles are held. [default: everywhere]")
@click.option("--password-stdin", is_flag=True, help="Read a password from standard input, instead of making a link.")
@click.option("--email", help="Where to mail the link, if SMTP is set up.")
@click.option("--valid-from", type=_DAY, metavar="YYYY-MM-DD")
@click.option("--valid-until", type=_DAY, metavar="YYYY-MM-DD")
def add(
    name: str,
    roles: tuple[str, ...],
    collections: tuple[str, ...],
    password_stdin: bool,
    email: str | None,
    valid_from: datetime | None,
    valid_until: datetime | None,
) -> None:
    """Create an account, or give one more roles."""
    from store.accounts.accounts import Account, find_account, save_account
    from store.accounts.passwords import set_password
    from store.accounts.rights import EVERY_COLLECTION, Role
    from store.collections.collections import get_collection

    home = open_home(finish_abandoned=False)
    password = None
    if password_stdin:
        password = sys.stdin.readline().strip("\r\n")
    today = home.settings.now().date()

    with home.database.writing() as writing:
        places = [get_collection(writing, collection).name for collection in collections]
        if not places:
            places = [EVERY_COLLECTION]
        earlier = find_account(writing, name) or Account(name)
        new_grants = set(product(places, map(Role, roles)))
        account = replace(earlier, grants=earlier.grants | new_grants)
        if email:
            account = replace(account, email=email)
        if valid_from:
            account = replace(account, valid_from=valid_from.date())
        if valid_until:
            account = replace(account, valid_until=valid_until.date())
        account = save_account(writing, account, today)
        if password is not None:
            set_password(writing, account, password)

    console.say(f"{account.name} is {_describe_roles(account)}.")
    if password is not None and earlier.password_hash:
        console.warn("The account was there already. Its password is now the new one.")
    is_new = not earlier.id
    if password is None and is_new and not account.has_ended(today):
        _invite(home, account)


def _describe_roles(account: "Account") -> str:
    from store.accounts.rights import EVERY_COLLECTION

    descriptions = []
    for place, role in sorted(account.grants):
        if place == EVERY_COLLECTION:
            descriptions.append(f"{role} everywhere")
        else:
            descriptions.append(f"{role} in {place}")
    return ", ".join(descriptions)


def _invite(home: "Home", account: "Account") -> None:
    from web.staff.accounts.invitations import invite

    invitation = invite(home, account, site_of(home))
    if invitation.problem:
        console.warn(invitation.problem)
    if invitation.was_mailed:
        console.say(f"A link to set a password was mailed to {account.email}.")
    else:
        console.say(f"To set a password, open this within three days: {invitation.link}")


@user.command()
@click.argument("name")
def link(name: str) -> None:
    """Make a new one-time link to set a password."""
    from store.accounts.accounts import get_account

    home = open_home(finish_abandoned=False)
    with home.database.reading() as reading:
        account = get_account(reading, name)
    _invite(home, account)


@user.command()
@click.argument("name")
def token(name: str) -> None:
    """Print a new API token, alone."""
    from store.accounts.accounts import get_account
    from store.accounts.secrets import SecretKind, issue

    home = open_home(finish_abandoned=False)
    with home.database.writing() as writing:
        account = get_account(writing, name)
        account.check_not_ended(home.settings.now().date())
        secret = issue(writing, account, SecretKind.TOKEN)
    console.say(secret)


@user.command()
@click.argument("name")
@click.option("--undo", is_flag=True, help="Let it sign in again. Its old tokens stay ended.")
def freeze(name: str, undo: bool) -> None:
    """End an account's sign-ins and tokens at once, and refuse new ones."""
    from store.accounts.accounts import get_account, save_account

    home = open_home(finish_abandoned=False)
    with home.database.writing() as writing:
        account = replace(get_account(writing, name), is_frozen=not undo)
        save_account(writing, account, home.settings.now().date())
    if undo:
        console.say(f"{name} is no longer frozen.")
    else:
        console.say(f"{name} is frozen.")


@user.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show each account with its roles."""
    from store.accounts.accounts import all_accounts

    home = open_home(finish_abandoned=False)
    with home.database.reading() as reading:
        accounts = all_accounts(reading)
    today = home.settings.now().date()
    rows = [(account.name, _describe_roles(account), account.is_in_force(today)) for account in accounts]
    console.say_rows(("name", "roles", "in_force"), rows, as_json, "There are no accounts.")


COMMANDS = (user,)
