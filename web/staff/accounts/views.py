"""An administrator's pages for accounts."""

from dataclasses import replace
from datetime import date

from flask import Blueprint, abort, flash, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store.accounts.accounts import Account, all_accounts, get_account, keeps_administering, save_account
from store.accounts.rights import EVERY_COLLECTION, Right, Role
from store.accounts.secrets import SecretKind, issue, revoke_all
from store.collections.collections import all_collections
from web.access import actor, needs
from web.context import home, site
from web.staff.accounts.invitations import invite
from web.staff.edits import done, flash_refusal

blueprint = Blueprint("accounts", __name__)


@blueprint.get("/accounts")
@needs(Right.ADMINISTER)
def listing() -> str:
    with home().database.reading() as reading:
        return render_template(
            "staff/accounts/list.html", accounts=all_accounts(reading), today=home().settings.now().date()
        )


@blueprint.route("/accounts/new", methods=["GET", "POST"])
@blueprint.route("/accounts/named/<user>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(user: str | None = None) -> str | Response | tuple[str, int]:
    account = _named(user) if user else Account("")
    if request.method == "GET":
        return _page(account)
    try:
        account = _as_typed(account)
        saved = _save(replace(account, valid_from=_day("valid_from"), valid_until=_day("valid_until")))
    except Refusal as refusal:
        flash_refusal(refusal)
        return _page(account), 422
    is_invited = not (user or saved.has_ended(home().settings.now().date()))
    return _invite(saved) if is_invited else done(gettext("Saved."), url_for(".listing"))


@blueprint.post("/accounts/named/<user>/<any(link, token, revoke):action>")
@needs(Right.ADMINISTER)
def secrets(user: str, action: str) -> str | Response:
    account = _named(user)
    if action == "link":
        return _invite(account)
    with home().database.writing() as writing:
        if action == "token":
            account.check_not_ended(home().settings.now().date())
            return _page(
                account,
                secret=(gettext("A new API token. It is shown only now."), issue(writing, account, SecretKind.TOKEN)),
            )
        revoke_all(writing, account, *SecretKind)
    return done(gettext("Its sign-ins, tokens and links no longer work."), url_for(".edit", user=user))


def _named(user: str) -> Account:
    with home().database.reading() as reading:
        return get_account(reading, user)


def _as_typed(account: Account) -> Account:
    form = request.form
    ticked = [each.rpartition(" ") for each in form.getlist("grant")]
    if any(role not in tuple(Role) for _, _, role in ticked):
        abort(400)
    return replace(
        account,
        name=account.name if account.id else form.get("name", "").strip(),
        full_name=form.get("full_name", "").strip(),
        email=form.get("email", "").strip(),
        is_frozen="is_frozen" in form,
        grants=frozenset((where, Role(role)) for where, _, role in ticked),
    )


def _day(name: str) -> date | None:
    try:
        return date.fromisoformat(text) if (text := request.form.get(name)) else None
    except ValueError:
        raise Refusal(gettext("Write a day like 2027-12-31.")) from None


def _save(account: Account) -> Account:
    today = home().settings.now().date()
    if account.id and account.name == actor().name and not keeps_administering(account, today):
        raise Refusal(gettext("This would lock you out. Ask another administrator to do it."))
    with home().database.writing() as writing:
        return save_account(writing, account, today)


def _invite(account: Account) -> str | Response:
    invitation = invite(home(), account, site())
    if invitation.was_mailed:
        return done(
            gettext("A link to set a password was mailed to %(address)s.", address=account.email), url_for(".listing")
        )
    if invitation.problem:
        flash(invitation.problem, "problem")
    return _page(
        account,
        secret=(gettext("Give the user this link to set a password. It works once, for three days."), invitation.link),
    )


def _page(account: Account, secret: tuple[str, str] | None = None) -> str:
    with home().database.reading() as reading:
        titles = {EVERY_COLLECTION: gettext("Every collection")} | {
            each.name: each.title for each in all_collections(reading)
        }
    places = titles | {where: where for where, _ in account.grants if where not in titles}
    return render_template("staff/accounts/account.html", account=account, places=places, secret=secret)
