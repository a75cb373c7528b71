"""The form that a profile makes: adding, copying, editing and previewing a record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, abort, current_app, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from lxml import etree
from werkzeug import Response

from mappings.formats.description import Description
from mappings.formats.renderer import render
from mappings.markup import SITE, parse
from mappings.profiles.profile import Form, Profile
from mappings.records.completion import as_copy, completed
from mappings.records.display import public_entries
from mappings.records.merge import merged
from mappings.records.public_view import public_view
from mappings.records.validation import Problem
from mappings.schema.tree import Tree, pruned
from store.accounts.rights import Forbidden, Right
from store.collections.collections import Collection
from store.collections.history import differences, history_of, standing_return, version_of
from store.collections.records import Record
from store.database import StoreUnavailable
from store.media.images import pictures_by_key
from store.operations import record_edits
from store.operations.record_saver import PreparedRecord
from store.operations.workflow import Conflict, obstacle, take_step
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import language, translated
from web.lookups import collection_named, record_named
from web.staff.edits import flash_refusal, staff_session
from web.staff.records.controls import FormBuilder, is_untouched, typed_tree
from web.staff.records.form_api import assistance, picks
from web.staff.records.images import attach_pending

blueprint = Blueprint("record_form", __name__)

Page = str | Response | tuple[str, int]


@dataclass(frozen=True)
class FormPage:
    """A form's page, for a stored record or a new one."""

    collection: Collection
    record: Record | None

    def show(self, tree: Tree, problems: Sequence[Problem] = (), **more: Any) -> str:
        profile = self.collection.profile
        form, revision = (
            _chosen_form(profile, tree if self.record or tree else None),
            self.record and self.record.revision,
        )
        locked = frozenset(profile.key_fields if self.record and not profile.spec.inferred else ())
        return render_template(
            "staff/records/form.html",
            collection=self.collection,
            record=self.record,
            title=title_of(self.collection, self.record) if self.record else gettext("New record"),
            controls=FormBuilder(profile, form, request.form.get("add", ""), locked, problems).build(tree),
            form=form,
            problems=problems,
            **{"revision": request.form.get("revision", revision), "version": self.collection.profile_version} | more,
        )


def _chosen_form(profile: Profile, tree: Tree | None) -> Form:
    wanted = request.form.get("switch") or request.values.get("form")
    named = (each for each in (*profile.forms, *profile.entry_forms) if each.spec and each.spec.id == wanted)
    return next(named, profile.forms[0] if tree is None else profile.form_of(tree))


@blueprint.route("/c/<name>/new", methods=["GET", "POST"])
@needs(Right.EDIT)
def new(name: str) -> Page:
    sheet = FormPage(collection_named(name), None)
    if request.method == "POST":
        return _receive(sheet)
    original = record_named(name, request.args["copy"])[1].tree if "copy" in request.args else {}
    return sheet.show(as_copy(original, sheet.collection.profile))


@blueprint.route("/c/<name>/edit/<key:key>", methods=["GET", "POST"])
@needs(Right.EDIT)
def edit(name: str, key: str) -> Page:
    collection, record = record_named(name, key)
    if request.method == "POST":
        return _receive(FormPage(collection, record))
    if found := obstacle(actor(), collection, record, "edit"):
        raise found
    with home().database.reading() as reading:
        returned = standing_return(history_of(reading, record), record)
    return FormPage(collection, record).show(record.tree, returned=returned)


def _receive(sheet: FormPage) -> Page:
    profile = sheet.collection.profile
    typed = typed_tree(request.form, profile)
    if request.form.get("version", type=int) != sheet.collection.profile_version:
        # What was typed into a field that has since gone is listed, so that it can be put somewhere else.
        flash(
            gettext("The collection's fields were changed while you were typing. Check the form, and save again."),
            "problem",
        )
        return sheet.show(
            typed, typed_before=[text for name, text in request.form.items() if name.startswith("f.") and text]
        ), 409
    if {"add", "switch", "resume"} & {*request.form}:
        return sheet.show(typed)
    try:
        return _then(sheet.collection, _save(sheet, pruned(typed)))
    except record_edits.InvalidRecord as invalid:
        return sheet.show(pruned(typed), [each for each in invalid.problems if each.is_error]), 422
    except record_edits.KeyTaken as taken:
        field = profile.key_fields[0]
        return sheet.show(pruned(typed), [Problem(field, (0,) * len(field.lineage), taken.args[0])]), 409
    except record_edits.StaleRevision:
        return _overtaken(sheet, pruned(typed)), 409
    except (Conflict, Forbidden) as refusal:
        flash_refusal(refusal)
        return sheet.show(typed), 409 if isinstance(refusal, Conflict) else 403
    except StoreUnavailable as refusal:
        current_app.logger.error("%s", refusal)
        flash(gettext("The record could not be saved just now. Keep this page open, and save again soon."), "problem")
        return sheet.show(typed), 503


def _save(sheet: FormPage, tree: Tree) -> PreparedRecord:
    with staff_session(sheet.collection.name) as session:
        if sheet.record:
            stored = record_edits.record_in_session(
                session, sheet.record.key, request.form.get("revision", 0, type=int)
            )
            record_edits.check_may_edit(session, stored)
            is_same = is_untouched(tree, stored.tree, session.collection.profile)
            saved = PreparedRecord(stored, stored) if is_same else record_edits.update(session, stored, tree)
        else:
            saved = record_edits.create(session, tree)
        attach_pending(session, saved.record)
        refusals = take_step(session, [saved.record], "submit") if request.form.get("then") == "submit" else []
    for refusal in refusals:
        flash_refusal(refusal)
    return saved


def _then(collection: Collection, saved: PreparedRecord) -> Response:
    key = saved.record.key
    flash(
        gettext("%(key)s is saved.", key=key) if saved.is_change else gettext("No field of %(key)s changed.", key=key)
    )
    for problem in saved.problems[:5]:
        flash(f"{problem.heading}: {translated(problem.message)}")
    if request.form.get("then") == "next":
        return redirect(url_for(".new", name=collection.name, form=request.form.get("form") or None), 303)
    return redirect(url_for("records.record", name=collection.name, key=key), 303)


def _overtaken(sheet: FormPage, mine: Tree) -> str:
    collection, theirs = record_named(sheet.collection.name, sheet.record.key if sheet.record else abort(400))
    with home().database.reading() as reading:
        base = version_of(reading, theirs, min(abs(request.form.get("revision", 0, type=int)), theirs.revision)) or {}
    together, changed = (
        merged(base, mine, theirs.tree, collection.profile.root),
        differences(base, theirs.tree, collection.profile),
    )
    return replace(sheet, record=theirs).show(
        together, revision=theirs.revision, overtaken_by=theirs.saved_by, differences=changed
    )


@blueprint.post("/c/<name>/preview")
@needs(Right.EDIT)
def preview(name: str) -> str:
    collection = collection_named(name)
    return _preview(
        collection, completed(pruned(typed_tree(request.form, collection.profile)), collection.profile), None
    )


@blueprint.get("/c/<name>/preview/<key:key>")
@needs(Right.VIEW)
def preview_stored(name: str, key: str) -> str:
    collection, record = record_named(name, key)
    return _preview(collection, record.tree, key)


def _preview(collection: Collection, tree: Tree, key: str | None) -> str:
    with home().database.reading() as reading:
        pictures = pictures_by_key(reading, collection.id, [key])[key] if key else []
    named = key or collection.profile.key_of(tree) or "…"
    view = public_view(collection.name, named, tree, collection.profile, pictures)
    description = Description(view)
    rendered = {prefix: parse(xml.replace(SITE.encode(), b"")) for prefix, xml in render(description).items()}
    return render_template(
        "staff/records/preview.html",
        collection=collection,
        description=description,
        entries=public_entries(view, language()),
        targets={},
        is_barred=not collection.profile.may_publish(tree),
        xml={prefix: etree.tostring(each, encoding="unicode", pretty_print=True) for prefix, each in rendered.items()},
    )


@blueprint.post("/c/<name>/assist")
@needs(Right.EDIT)
def assist(name: str) -> dict[str, Any]:
    return assistance(collection_named(name), request.form)


@blueprint.get("/c/<name>/pick")
@needs(Right.EDIT)
def pick(name: str) -> dict[str, Any]:
    collection = collection_named(name)
    field = collection.profile.root.below(request.args.get("field", ""))
    return {"picks": picks(collection, field, request.args.get("q", "")[:100]) if field else []}
