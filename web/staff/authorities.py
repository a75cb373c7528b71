"""The authority files: all staff read them, and an administrator of all collections edits them."""

from math import nan
from unicodedata import normalize

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.markup import clean
from store.accounts.rights import Right
from store.authorities.entries import Authority, AuthorityKind, get_authority, search_authorities
from store.operations.authority_edits import LONGEST_NAME, InvalidEntry, remove_authority, save_authority
from web.access import needs
from web.context import after_change, home
from web.pagination import Pagination, requested_page
from web.staff.edits import done, flash_refusal

blueprint = Blueprint("authority_files", __name__)

_PAGE_SIZE = 50


@blueprint.get("/authorities")
@needs(Right.VIEW, anywhere=True)
def listing() -> str:
    kind, text = _kind(request.args.get("kind")), clean(request.args.get("q", ""))[:LONGEST_NAME].strip()
    page = requested_page()
    with home().database.reading() as reading:
        total, entries = search_authorities(reading, kind, text, (page - 1) * _PAGE_SIZE, _PAGE_SIZE)
    paging = Pagination(page, _PAGE_SIZE, total)
    return render_template("staff/authorities/list.html", entries=entries, kind=kind, typed=text, paging=paging)


@blueprint.route("/authorities/new", methods=["GET", "POST"])
@blueprint.route("/authorities/<int:id>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(id: int | None = None) -> str | Response | tuple[str, int]:
    with home().database.reading() as reading:
        blank = Authority(_kind(request.args.get("kind")) or AuthorityKind.PEOPLE, "")
        entry = blank if id is None else get_authority(reading, id)
    if request.method == "GET":
        return render_template("staff/authorities/entry.html", entry=entry, problems={})
    try:
        with home().database.writing() as writing:
            saved = save_authority(writing, _as_typed(entry))
    except InvalidEntry as refusal:
        flash_refusal(refusal)
        return render_template("staff/authorities/entry.html", entry=entry, problems=refusal.problems), 422
    return _changed(gettext("Saved."), url_for(".listing", q=saved.name))


@blueprint.post("/authorities/<int:id>/remove")
@needs(Right.ADMINISTER)
def remove(id: int) -> Response:
    if "sure" not in request.form:
        flash(gettext("Nothing was changed. Tick the box to confirm."), "problem")
        return redirect(url_for(".edit", id=id), 303)
    with home().database.writing() as writing:
        remove_authority(writing, id)
    return _changed(gettext("The entry is removed. No record was changed."), url_for(".listing"))


def _changed(message: str, then: str) -> Response:
    if not after_change():
        flash(gettext("It is saved, but the public search has not caught up yet. It will by itself."), "problem")
    return done(message, then)


def _kind(text: str | None) -> AuthorityKind | None:
    return next((each for each in AuthorityKind if each == text), None)


def _as_typed(entry: Authority) -> Authority:
    form = request.form
    variants, links = (tuple(form.get(box, "").splitlines()) for box in ("variants", "links"))
    kind, note = _kind(form.get("kind")) or entry.kind, form.get("note", "").replace("\r\n", "\n")
    return Authority(
        kind, form.get("name", ""), variants, links, note, _degrees("latitude"), _degrees("longitude"), entry.id
    )


def _degrees(box: str) -> float | None:
    """What is no number is refused with the numbers that are out of range."""
    text = normalize("NFKC", request.form.get(box, "")).replace("\N{MINUS SIGN}", "-").strip().removesuffix("°")
    try:
        return float(text) if text else None
    except ValueError:
        return nan
