"""One field or group of a draft."""

import json
from typing import Any

from flask import Blueprint, abort, request, url_for
from flask_babel import gettext

from mappings.profile_editor.code_edits import add_table
from mappings.profile_editor.field_edits import GROUP_SETTINGS, NEW_FIELD, save_field, settings_of
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from mappings.schema.field_types import FIELD_TYPES
from mappings.schema.fields import Field
from store.accounts.rights import Right
from web.access import needs
from web.languages import translated
from web.staff.edits import redirect_with_notice
from web.staff.profiles.drafts import (
    ViewResponse,
    edit_draft,
    form_lines,
    form_text,
    load_draft,
    refusal_status,
    render_draft_page,
)

blueprint = Blueprint("field_settings", __name__)


@blueprint.app_template_global()
def field_type_labels() -> dict[str, str]:
    return {name: translated(field_type.label) for name, field_type in FIELD_TYPES.items()}


@blueprint.route("/c/<name>/fields/field", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(name: str) -> ViewResponse:
    path = request.args.get("path") or None
    if request.method == "GET":
        return _render_form(name, path, changes={})
    changes = _changed_settings()
    try:
        with edit_draft(name) as draft:
            saved_path = save_field(draft, path, changes)
            if codes := form_lines("new_codes"):
                add_table(draft, saved_path, codes, is_open="open" in request.form)
    except Refusal as refusal:
        return _render_form(name, path, changes, refusal), refusal_status(refusal)
    return redirect_with_notice(gettext("It is saved in the draft."), url_for("profiles.fields", name=name))


def _changed_settings() -> dict[str, Any]:
    """Only what differs from the form as it was sent, so that what another admin has changed since stays."""
    try:
        seen = dict(json.loads(request.form.get("seen", "{}")))
    except (ValueError, TypeError):
        abort(400)
    names = list(NEW_FIELD)
    if "is_group" in request.form:
        names = [*GROUP_SETTINGS, "group", "new_group"]
    changes = {}
    for name in names:
        value = _read_setting(name)
        if value != seen.get(name):
            changes[name] = value
    return changes


def _read_setting(name: str) -> bool | list[str] | str:
    """A setting has the type of its default: a tick box, a set of them, or a line of text."""
    default = NEW_FIELD[name]
    if isinstance(default, bool):
        return name in request.form
    if isinstance(default, list):
        return sorted(request.form.getlist(name))
    return form_text(name)


def _render_form(name: str, path: str | None, changes: dict[str, Any], refusal: Refusal | None = None) -> str:
    collection, stored = load_draft(name)
    profile = stored.draft.profile
    field = None
    if path:
        field = profile.root.below(path)
        # After a refusal the form comes back with what was typed, even if the field has gone meanwhile.
        if field is None and refusal is None:
            abort(404)
    seen = NEW_FIELD
    if field:
        seen = settings_of(stored.draft, field)
    return render_draft_page(
        "field",
        collection,
        stored,
        field=field,
        seen=seen,
        shown=seen | changes,
        groups=_possible_parents(profile, field),
        refusal=refusal,
    )


def _possible_parents(profile: Profile, field: Field | None) -> list[Field]:
    """A group cannot be moved into itself, or into a group inside it."""
    return [group for group in profile.fields if group.children and field not in group.lineage]
