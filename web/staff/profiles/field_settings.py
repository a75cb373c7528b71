"""One field or group of a draft."""

import json
from typing import Any

from flask import Blueprint, abort, request, url_for
from flask_babel import gettext

from mappings.profile_editor.code_edits import add_table
from mappings.profile_editor.field_edits import GROUP_SETTINGS, NEW_FIELD, save_field, settings_of
from mappings.refusal import Refusal
from store.accounts.rights import Right
from web.access import needs
from web.staff.edits import done
from web.staff.profiles.drafts import Page, changing, draft_page, drafted, status_of, typed, typed_lines

blueprint = Blueprint("field_settings", __name__)


def _typed_settings() -> dict[str, Any]:
    readers = {
        bool: lambda name: name in request.form,
        list: lambda name: sorted(request.form.getlist(name)),
        str: typed,
    }
    names = (*GROUP_SETTINGS, "group", "new_group") if "is_group" in request.form else NEW_FIELD
    return {name: readers[type(NEW_FIELD[name])](name) for name in names}


def _changes() -> dict[str, Any]:
    """Only what differs from the form as it was sent, so that what another admin has changed since stays."""
    try:
        seen = dict(json.loads(request.form.get("seen", "{}")))
    except (ValueError, TypeError):
        abort(400)
    return {name: value for name, value in _typed_settings().items() if value != seen.get(name)}


@blueprint.route("/c/<name>/fields/field", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(name: str) -> Page:
    path = request.args.get("path") or None
    if request.method == "GET":
        return _show(name, path, {})
    try:
        with changing(name) as draft:
            saved = save_field(draft, path, _changes())
            if codes := typed_lines("new_codes"):
                add_table(draft, saved, codes, is_open="open" in request.form)
    except Refusal as refusal:
        return _show(name, path, _changes(), refusal), status_of(refusal)
    return done(gettext("It is saved in the draft."), url_for("profiles.fields", name=name))


def _show(name: str, path: str | None, changes: dict[str, Any], refusal: Refusal | None = None) -> str:
    collection, stored = drafted(name)
    profile = stored.draft.profile
    field = profile.root.below(path) if path else None
    if path and not (field or refusal):
        abort(404)
    seen = settings_of(stored.draft, field) if field else NEW_FIELD
    groups = [each for each in profile.fields if each.children and field not in each.lineage]
    return draft_page(
        "field", collection, stored, field=field, seen=seen, shown=seen | changes, groups=groups, refusal=refusal
    )
