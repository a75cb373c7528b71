"""The form that a profile makes: adding, copying, editing and previewing a record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, abort, current_app, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from lxml import etree

from mappings.formats.description import Description
from mappings.formats.renderer import render
from mappings.markup import SITE, parse
from mappings.messages import message_of
from mappings.pictures import Picture
from mappings.profiles.profile import Form
from mappings.records.completion import complete_record, copy_as_new
from mappings.records.display import public_entries
from mappings.records.merge import merge_edits
from mappings.records.public_view import public_view
from mappings.records.validation import Problem
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, first_place, prune_tree
from store.accounts.rights import Forbidden, Right
from store.collections.collections import Collection
from store.collections.history import compare_versions, find_revision, find_unanswered_return, record_history
from store.collections.records import Record
from store.database import StoreUnavailable
from store.media.images import pictures_by_key
from store.operations import record_edits
from store.operations.record_saver import PreparedRecord
from store.operations.workflow import Conflict, EditSession, find_refusal, take_step
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import language, translated
from web.lookups import get_collection_or_404, get_record_or_404
from web.outages import RETRY_AFTER, describe_outage
from web.staff.edits import flash_refusal, staff_session
from web.staff.records.controls import FormBuilder, is_untouched, tree_from_form
from web.staff.records.form_api import build_hints, find_picks
from web.staff.records.images import attach_pending
from web.staff.submissions import is_accepted, set_result_location

blueprint = Blueprint("record_form", __name__)


_MAX_WARNINGS_SHOWN = 5
_MAX_QUERY_CHARACTERS = 100


class _ProfileChanged(Exception):
    """While the save was waiting for its turn."""


@dataclass(frozen=True)
class FormPage:
    """A form's page, for a stored record or a new one."""

    collection: Collection
    record: Record | None

    def render(self, tree: Tree, problems: Sequence[Problem] = (), **extra_context: Any) -> str:
        form = self._choose_form(tree)
        builder = FormBuilder(
            self.collection.profile,
            form,
            grown=request.form.get("add", ""),
            locked=self._locked_fields(),
            problems=problems,
        )
        context = {
            "collection": self.collection,
            "record": self.record,
            "title": gettext("New record"),
            "controls": builder.build(tree),
            "form": form,
            "problems": problems,
            "version": self.collection.profile_version,
        }
        if self.record:
            context["title"] = title_of(self.collection, self.record)
            # A form that comes back is still an edit of the revision that was opened.
            context["revision"] = request.form.get("revision", self.record.revision)
        context.update(extra_context)
        return render_template("staff/records/form.html", **context)

    def _choose_form(self, tree: Tree) -> Form:
        profile = self.collection.profile
        form_id = request.form.get("switch") or request.values.get("form")
        for form in (*profile.forms, *profile.entry_forms):
            if form.spec and form.spec.id == form_id:
                return form
        if self.record is None and not tree:
            return profile.forms[0]
        return profile.form_of(tree)

    def _locked_fields(self) -> frozenset[Field]:
        profile = self.collection.profile
        if self.record is None or profile.spec.inferred:
            return frozenset()
        return frozenset(profile.key_fields)


@blueprint.route("/c/<name>/new", methods=["GET", "POST"])
@needs(Right.EDIT)
def new(name: str) -> ResponseReturnValue:
    page = FormPage(get_collection_or_404(name), record=None)
    if request.method == "POST":
        return _handle_post(page)
    if "copy" not in request.args:
        return page.render({})
    _, original = get_record_or_404(name, request.args["copy"])
    return page.render(copy_as_new(original.tree, page.collection.profile))


@blueprint.route("/c/<name>/edit/<key:key>", methods=["GET", "POST"])
@needs(Right.EDIT)
def edit(name: str, key: str) -> ResponseReturnValue:
    collection, record = get_record_or_404(name, key)
    page = FormPage(collection, record)
    if request.method == "POST":
        return _handle_post(page)
    if refusal := find_refusal(actor(), collection, record, "edit"):
        raise refusal
    with home().database.reading() as reading:
        returned = find_unanswered_return(record_history(reading, record), record)
    return page.render(record.tree, returned=returned)


def _handle_post(page: FormPage) -> ResponseReturnValue:
    profile = page.collection.profile
    typed = tree_from_form(request.form, profile)
    if request.form.get("version", type=int) != page.collection.profile_version:
        return _render_changed_profile(page, typed), 409
    # These buttons only ask for the form again: with one more repeat, as another form, or after signing in.
    if any(button in request.form for button in ("add", "switch", "resume")):
        return page.render(typed)

    tree = prune_tree(typed)
    try:
        saved = _save(page, tree)
    except _ProfileChanged:
        return _handle_post(replace(page, collection=get_collection_or_404(page.collection.name)))
    except record_edits.InvalidRecord as invalid:
        errors = [problem for problem in invalid.problems if problem.is_error]
        return page.render(tree, errors), 422
    except record_edits.KeyTaken as taken:
        field = profile.key_fields[0]
        return page.render(tree, [Problem(field, first_place(field), message_of(taken))]), 409
    except record_edits.StaleRevision:
        return _render_merged(page, tree), 409
    except Conflict as refusal:
        flash_refusal(refusal)
        return page.render(typed), 409
    except Forbidden as refusal:
        flash_refusal(refusal)
        return page.render(typed), 403
    except StoreUnavailable as refusal:
        return _render_outage(page, typed, refusal), 503, {"Retry-After": RETRY_AFTER}
    _flash_saved(saved)
    return redirect(_location_after_save(page.collection, saved.record), 303)


def _save(page: FormPage, tree: Tree) -> PreparedRecord:
    refusals: Sequence[Refusal] = ()
    with staff_session(page.collection.name) as session:
        if session.collection.profile_version != page.collection.profile_version:
            raise _ProfileChanged
        saved = _create_or_update(session, page.record, tree)
        set_result_location(_location_after_save(page.collection, saved.record))
        attach_pending(session, saved.record)
        if request.form.get("then") == "submit":
            refusals = take_step(session, [saved.record], "submit")
    for refusal in refusals:
        flash_refusal(refusal)
    return saved


def _create_or_update(session: EditSession, record: Record | None, tree: Tree) -> PreparedRecord:
    if record is None:
        return record_edits.create_record(session, tree)
    stored = record_edits.get_record_for_edit(session, record.key, _opened_revision())
    record_edits.check_may_edit(session, stored)
    if is_untouched(tree, stored.tree, session.collection.profile):
        return PreparedRecord(stored, stored)
    return record_edits.update_record(session, stored, tree)


def _opened_revision() -> int:
    return request.form.get("revision", 0, type=int)


def _flash_saved(saved: PreparedRecord) -> None:
    if saved.is_change:
        flash(gettext("%(key)s is saved.", key=saved.record.key))
    else:
        flash(gettext("No field of %(key)s changed.", key=saved.record.key))
    for problem in saved.problems[:_MAX_WARNINGS_SHOWN]:
        flash(f"{problem.heading}: {translated(problem.message)}")


def _location_after_save(collection: Collection, record: Record) -> str:
    if request.form.get("then") == "next":
        return url_for(".new", name=collection.name, form=request.form.get("form") or None)
    return url_for("records.record", name=collection.name, key=record.key)


def _render_outage(page: FormPage, typed: Tree, refusal: StoreUnavailable) -> str:
    """The form itself, if the database can still be read. If not, `web.errors` hands back its values."""
    if is_accepted():
        raise refusal
    current_app.logger.error("%s", refusal)
    return page.render(typed, outage=describe_outage(refusal))


def _render_changed_profile(page: FormPage, typed: Tree) -> str:
    message = gettext("The collection's fields were changed while you were typing. Check the form, and save again.")
    flash(message, "problem")
    # What was typed into a field that has since gone is listed, so that it can be put somewhere else.
    texts = [text for name, text in request.form.items() if name.startswith("f.") and text]
    return page.render(typed, typed_before=texts)


def _render_merged(page: FormPage, mine: Tree) -> str:
    """Someone else has saved the record since this form was opened. The form comes back with both edits."""
    if page.record is None:
        abort(400)
    collection, theirs = get_record_or_404(page.collection.name, page.record.key)
    base_revision = min(abs(_opened_revision()), theirs.revision)
    with home().database.reading() as reading:
        base = find_revision(reading, theirs, base_revision) or {}
    return FormPage(page.collection, theirs).render(
        merge_edits(base, mine, theirs.tree, collection.profile.root),
        revision=theirs.revision,
        other_editor=theirs.saved_by,
        differences=compare_versions(base, theirs.tree, collection.profile),
    )


@blueprint.post("/c/<name>/preview")
@needs(Right.EDIT)
def preview(name: str) -> str:
    collection = get_collection_or_404(name)
    typed = tree_from_form(request.form, collection.profile)
    tree = complete_record(prune_tree(typed), collection.profile)
    key = collection.profile.key_of(tree) or "…"
    return _render_preview(collection, key, tree, pictures=[])


@blueprint.get("/c/<name>/preview/<key:key>")
@needs(Right.VIEW)
def preview_stored(name: str, key: str) -> str:
    collection, record = get_record_or_404(name, key)
    with home().database.reading() as reading:
        pictures = pictures_by_key(reading, collection.id, [key])[key]
    return _render_preview(collection, key, record.tree, pictures)


def _render_preview(collection: Collection, key: str, tree: Tree, pictures: Sequence[Picture]) -> str:
    view = public_view(collection.name, key, tree, collection.profile, pictures)
    description = Description(view)
    return render_template(
        "staff/records/preview.html",
        collection=collection,
        description=description,
        entries=public_entries(view, language()),
        targets={},
        is_barred=not collection.profile.may_publish(tree),
        xml={prefix: _indent_xml(xml) for prefix, xml in render(description).items()},
    )


def _indent_xml(xml: bytes) -> str:
    root = parse(xml.replace(SITE.encode(), b""))
    return etree.tostring(root, encoding="unicode", pretty_print=True)


@blueprint.post("/c/<name>/assist")
@needs(Right.EDIT)
def assist(name: str) -> dict[str, Any]:
    return build_hints(get_collection_or_404(name), request.form)


@blueprint.get("/c/<name>/pick")
@needs(Right.EDIT)
def pick(name: str) -> dict[str, Any]:
    collection = get_collection_or_404(name)
    field = collection.profile.root.below(request.args.get("field", ""))
    if field is None:
        return {"picks": []}
    typed = request.args.get("q", "")[:_MAX_QUERY_CHARACTERS]
    return {"picks": find_picks(collection, field, typed)}
