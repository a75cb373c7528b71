"""The API for a collection's records. Its rules are the workbench's, in `store.operations`."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any, NoReturn

from flask import Blueprint, Response, abort, jsonify, request, url_for

from mappings.markup import clean
from mappings.records.from_api import tree_from_cells, with_key_of
from mappings.records.to_row import record_cells
from mappings.records.validation import Problem
from mappings.schema.tree import Tree
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.collections.records import Record, RecordState
from store.operations import record_edits
from store.operations.workflow import STEPS, EditSession, take_step
from web.access import actor, csrf, needs, require
from web.context import after_change, home
from web.lookups import get_record_or_404

blueprint = Blueprint("records_api", __name__, url_prefix="/api/collections/<name>/records")
csrf.exempt(blueprint)

MAX_REVISION_DIGITS = 9


@blueprint.post("")
@needs(Right.EDIT)
def create(name: str) -> Response:
    with record_edits.edit_session(home(), name, actor()) as session:
        saved = record_edits.create_record(session, _read_tree(session))
    response = _record_response(session.collection, saved.record, saved.problems)
    response.status_code = 201
    response.headers["Location"] = url_for(".read", name=name, key=saved.record.key)
    return response


@blueprint.get("/<key:key>")
@needs(Right.VIEW)
def read(name: str, key: str) -> Response:
    collection, record = get_record_or_404(name, key)
    if record.state is RecordState.DELETED:
        abort(404, "The record was deleted. It can be restored.")
    return _record_response(collection, record)


@blueprint.route("/<key:key>", methods=["PUT", "PATCH"])
@needs(Right.EDIT)
def change(name: str, key: str) -> Response:
    """PUT gives the whole record. PATCH gives only what changes, as a spreadsheet's columns do."""
    with record_edits.edit_session(home(), name, actor()) as session:
        record = record_edits.get_record_for_edit(session, key, _read_revision())
        record_edits.check_may_edit(session, record)
        stored_tree = None
        if request.method == "PATCH":
            stored_tree = record.tree
        tree = _read_tree(session, stored_tree)
        # An empty body is a mistake, not a request for a record with nothing but its key.
        if tree:
            tree = with_key_of(record.tree, tree, session.collection.profile)
        saved = record_edits.update_record(session, record, tree)
    return _record_response(session.collection, saved.record, saved.problems)


@blueprint.delete("/<key:key>", defaults={"action": "delete"})
@blueprint.post("/<key:key>/<any(submit, approve, return, publish, withdraw, restore):action>")
def step(name: str, key: str, action: str) -> Response:
    require(STEPS[action].right, name)
    with record_edits.edit_session(home(), name, actor()) as session:
        note = _read_note()
        record = record_edits.get_record_for_edit(session, key, _read_revision())
        refusals = take_step(session, [record], action, note)
        if refusals:
            raise refusals[0]
    is_searchable = after_change()
    collection, record = get_record_or_404(name, key)
    response = _record_response(collection, record)
    if not is_searchable:
        # Accepted: the step is taken, but the union catalogue has yet to catch up with it.
        response.status_code = 202
    return response


@blueprint.errorhandler(record_edits.InvalidRecord)
def _handle_invalid_record(refusal: record_edits.InvalidRecord) -> tuple[Response, int]:
    errors = [problem.summary() for problem in refusal.problems if problem.is_error]
    return jsonify(error="The record was not saved.", errors=errors), 422


def _record_response(collection: Collection, record: Record, warnings: Sequence[Problem] = ()) -> Response:
    language = "en" if request.args.get("lang") == "en" else "zh"
    response = jsonify(
        collection=collection.name,
        key=record.key,
        state=record.state,
        is_public=record.is_public,
        revision=record.revision,
        created_by=record.created_by,
        saved_by=record.saved_by,
        fields=record_cells(record.tree, collection.profile, language),
        warnings=[warning.summary() for warning in warnings],
    )
    response.set_etag(str(record.revision))
    return response


def _read_tree(session: EditSession, stored: Tree | None = None) -> Tree:
    """The body's fields, laid over `stored` if that is given."""
    fields = _read_body().get("fields")
    if not isinstance(fields, dict):
        abort(400, 'The body needs "fields": an object from each field\'s label path to its value.')
    tree, problems = tree_from_cells(fields, session.collection.profile, stored)
    if problems:
        raise record_edits.InvalidRecord(problems)
    return tree


def _read_revision() -> int | None:
    """The revision that the caller has seen: `revision` in the body, or else If-Match."""
    revision = _read_body().get("revision")
    etags = list(request.if_match)
    if not revision and etags:
        revision = etags[0]
    if not revision:
        return None
    digits = str(revision)
    if not digits.isdecimal() or len(digits) > MAX_REVISION_DIGITS:
        abort(400, "The revision should be the whole number that GET gave.")
    return int(digits)


def _read_note() -> str:
    note = _read_body().get("note") or ""
    if not isinstance(note, str):
        abort(400, "The note should be a text.")
    return note


def _read_body() -> dict[str, Any]:
    text = request.get_data().strip()
    if not text:
        return {}
    try:
        # A number keeps its spelling: 1.50 stays 1.50.
        body = json.loads(
            text,
            parse_float=str,
            parse_int=str,
            parse_constant=_reject_constant,
            object_pairs_hook=_reject_repeated_names,
        )
    except (ValueError, RecursionError) as error:
        abort(400, f"The body is not JSON: {error}.")
    if not isinstance(body, dict):
        abort(400, 'The body should be an object, like {"fields": {…}}.')
    return body


def _reject_constant(name: str) -> NoReturn:
    """Python's parser takes NaN and Infinity, which are not JSON."""
    raise ValueError(f"{name} is not a number; send null for no value")


def _reject_repeated_names(members: list[tuple[str, Any]]) -> dict[str, Any]:
    counts = Counter(name for name, _ in members)
    for name, count in counts.items():
        if count > 1:
            raise ValueError(f'"{clean(name[:100])}" is named twice; give its values as a list')
    return dict(members)
