"""The code tables of a draft, one level at a time."""

from flask import Blueprint, abort, redirect, request, url_for

from mappings.profile_editor import code_edits
from mappings.profile_editor.draft import ProfileDraft
from mappings.refusal import Refusal
from mappings.schema.code_lists import CodePath, full_name
from store.accounts.rights import Right
from web.access import needs
from web.lookups import collection_named
from web.staff.profiles.drafts import Page, changing, draft_page, drafted, status_of, typed, typed_lines
from web.staff.profiles.views import SHIFTS

blueprint = Blueprint("code_tables", __name__)


@blueprint.get("/c/<name>/codes")
@needs(Right.ADMINISTER)
def listing(name: str) -> str:
    return draft_page("tables", *drafted(name))


@blueprint.route("/c/<name>/codes/<table>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def level(name: str, table: str) -> Page:
    above = tuple(request.args.getlist("under"))
    if request.method == "GET":
        return _show(name, table, above)
    try:
        with changing(name) as draft:
            focus = _change(name, draft, table, above)
    except Refusal as refusal:
        return _show(name, table, above, refusal), status_of(refusal)
    return redirect(url_for(".level", name=name, table=table, focus=focus, under=list(above)), 303)


def _change(name: str, draft: ProfileDraft, table: str, above: CodePath) -> str:
    """Returns the button that is to have the focus afterwards."""
    action, code = request.form.get("do", ""), request.form.get("code", "")
    path = (*above, code)
    if action in SHIFTS:
        code_edits.shift_code(draft, table, path, SHIFTS[action])
    elif action in ("retire", "restore"):
        code_edits.retire_code(draft, table, path, action == "retire")
        action = "retire"
    elif action == "rename":
        code_edits.rename_code(draft, table, path, code := typed("new_name"), collection_named(name).profile)
    else:
        code_edits.add_codes(draft, table, above, typed_lines("new_codes"))
    return f"{action} {code}"


def _show(name: str, table: str, above: CodePath, refusal: Refusal | None = None) -> str:
    collection, stored = drafted(name)
    spec = stored.draft.profile.spec
    codes = spec.codes
    for step in (table, *above):
        codes = codes[step] if step in codes else abort(404)
    retired = {code for code in codes if full_name((*above, code)) in spec.retired_codes.get(table, ())}
    return draft_page(
        "codes", collection, stored, table=table, above=above, codes=codes, retired=retired, refusal=refusal
    )
