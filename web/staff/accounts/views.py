"""An administrator's pages for accounts."""

from flask import Blueprint, flash, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from mappings.refusal import Refusal
from store.accounts.accounts import (
    Account,
    all_accounts,
    find_account_problems,
    find_lockout_problems,
    get_account,
    save_account,
)
from store.accounts.rights import EVERY_COLLECTION, Right
from store.accounts.secrets import SecretKind, issue, revoke_all
from store.collections.collections import all_collections
from web.access import actor, needs
from web.context import home, site, today
from web.languages import translated
from web.staff.accounts.forms import AccountForm, NewAccountForm
from web.staff.accounts.invitations import invite
from web.staff.edits import redirect_with_notice, staff_transaction
from web.staff.submissions import mark_accepted, set_result_location

blueprint = Blueprint("accounts", __name__)


@blueprint.get("/accounts")
@needs(Right.ADMINISTER)
def listing() -> str:
    with home().database.reading() as reading:
        accounts = all_accounts(reading)
    return render_template("staff/accounts/list.html", accounts=accounts, today=today())


@blueprint.route("/accounts/new", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def new() -> ResponseReturnValue:
    if request.method == "GET":
        return _render_form(NewAccountForm())

    form = NewAccountForm(request.form)
    account = _save(form, Account(name=""))
    if account is None:
        return _render_form(form), 422
    if account.has_ended(today()):
        return redirect_with_notice(gettext("Saved."), url_for(".listing"))
    return _send_invitation(account)


@blueprint.route("/accounts/named/<user>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(user: str) -> ResponseReturnValue:
    account = _get_account_or_404(user)
    if request.method == "GET":
        return _render_form(AccountForm(obj=account), account)

    form = AccountForm(request.form)
    if _save(form, account) is None:
        return _render_form(form, account), 422
    return redirect_with_notice(gettext("Saved."), url_for(".listing"))


@blueprint.post("/accounts/named/<user>/<any(link, token, revoke):action>")
@needs(Right.ADMINISTER)
def secrets(user: str, action: str) -> ResponseReturnValue:
    account = _get_account_or_404(user)
    set_result_location(url_for(".edit", user=user))
    if action == "link":
        return _send_invitation(account)
    if action == "token":
        return _issue_token(account)
    with staff_transaction() as writing:
        revoke_all(writing, account, *SecretKind)
    return redirect_with_notice(gettext("Its sign-ins, tokens and links no longer work."), url_for(".edit", user=user))


def _get_account_or_404(name: str) -> Account:
    with home().database.reading() as reading:
        return get_account(reading, name)


def _save(form: AccountForm, stored: Account) -> Account | None:
    """The saved account; or None, with the reasons in the form."""
    form.validate()
    account = form.apply_to(stored)
    with home().database.reading() as reading:
        form.add_problems(find_account_problems(reading, account))
    form.add_problems(find_lockout_problems(account, actor(), today()))
    if form.errors:
        return None
    try:
        with staff_transaction() as writing:
            saved = save_account(writing, account, today())
            set_result_location(url_for(".edit", user=saved.name))
    except Refusal as refusal:
        form.add_refusal(refusal)
        return None
    return saved


def _issue_token(account: Account) -> str:
    account.check_not_ended(today())
    with staff_transaction() as writing:
        token = issue(writing, account, SecretKind.TOKEN)
    return _render_secret(account, token, gettext("A new API token. It is shown only now."))


def _send_invitation(account: Account) -> ResponseReturnValue:
    invitation = invite(home(), account, site())
    mark_accepted()
    if invitation.was_mailed:
        message = gettext("A link to set a password was mailed to %(address)s.", address=account.email)
        return redirect_with_notice(message, url_for(".listing"))
    if invitation.problem:
        flash(translated(invitation.problem), "problem")
    caption = gettext("Give the user this link to set a password. It works once, for three days.")
    return _render_secret(account, invitation.link, caption)


def _render_secret(account: Account, secret: str, caption: str) -> str:
    """On the account's page, without a redirect, since the secret is stored nowhere."""
    return _render_form(AccountForm(obj=account), account, secret=secret, secret_caption=caption)


def _render_form(form: AccountForm, account: Account | None = None, **context: str) -> str:
    scopes = _scope_titles(form)
    return render_template("staff/accounts/account.html", form=form, account=account, scopes=scopes, **context)


def _scope_titles(form: AccountForm) -> dict[str, str]:
    """The rows of the table of roles."""
    titles = {EVERY_COLLECTION: gettext("Every collection")}
    with home().database.reading() as reading:
        for collection in all_collections(reading):
            titles[collection.name] = collection.title
    # A role in a collection that does not exist is still shown, or saving the form would drop it.
    for scope, _ in form.grants.data:
        titles.setdefault(scope, scope)
    return titles
