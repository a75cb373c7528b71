"""The code tables of a draft, one level at a time."""

from flask import Blueprint, abort, redirect, request, url_for

from mappings.profile_editor import code_edits
from mappings.profile_editor.draft import ProfileDraft
from mappings.refusal import Refusal
from mappings.schema.code_lists import CodePath, full_name
from store.accounts.rights import Right
from web.access import needs
from web.lookups import get_collection_or_404
from web.staff.profiles.drafts import (
    MOVE_OFFSETS,
    ViewResponse,
    edit_draft,
    form_lines,
    form_text,
    load_draft,
    refusal_status,
    render_draft_page,
)

blueprint = Blueprint("code_tables", __name__)


@blueprint.get("/c/<name>/codes")
@needs(Right.ADMINISTER)
def listing(name: str) -> str:
    collection, stored = load_draft(name)
    return render_draft_page("tables", collection, stored)


@blueprint.route("/c/<name>/codes/<table>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def level(name: str, table: str) -> ViewResponse:
    parent = tuple(request.args.getlist("under"))
    if request.method == "GET":
        return _render_level(name, table, parent)
    try:
        with edit_draft(name) as draft:
            focus = _apply_action(name, draft, table, parent)
    except Refusal as refusal:
        return _render_level(name, table, parent, refusal), refusal_status(refusal)
    return redirect(url_for(".level", name=name, table=table, focus=focus, under=list(parent)), 303)


def _apply_action(name: str, draft: ProfileDraft, table: str, parent: CodePath) -> str:
    """Returns the button that is to have the focus afterwards."""
    action = request.form.get("do", "")
    code = request.form.get("code", "")
    path = (*parent, code)
    if action in MOVE_OFFSETS:
        code_edits.shift_code(draft, table, path, MOVE_OFFSETS[action])
        return f"{action} {code}"
    if action in ("retire", "restore"):
        code_edits.retire_code(draft, table, path, is_retired=action == "retire")
        # One button does both.
        return f"retire {code}"
    if action == "rename":
        new_name = form_text("new_name")
        code_edits.rename_code(draft, table, path, new_name, applied=get_collection_or_404(name).profile)
        return f"rename {new_name}"
    code_edits.add_codes(draft, table, parent, form_lines("new_codes"))
    return f"{action} {code}"


def _render_level(name: str, table: str, parent: CodePath, refusal: Refusal | None = None) -> str:
    collection, stored = load_draft(name)
    spec = stored.draft.profile.spec
    codes = spec.codes
    for step in (table, *parent):
        if step not in codes:
            abort(404)
        codes = codes[step]
    retired_names = spec.retired_codes.get(table, ())
    retired = {code for code in codes if full_name((*parent, code)) in retired_names}
    return render_draft_page(
        "codes", collection, stored, table=table, parent=parent, codes=codes, retired=retired, refusal=refusal
    )
