"""The API for a collection's records. Its rules are the workbench's, in `store.collections`."""

import json
from collections import Counter
from typing import Any, NoReturn

from flask import Blueprint, Response, abort, jsonify, request, url_for

from mappings.markup import clean
from mappings.records.from_api import tree_from_cells, with_key_of
from mappings.records.to_row import cells_of
from mappings.records.validation import Problem
from mappings.schema.tree import Tree
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.collections.records import Record, RecordState
from store.operations import record_edits
from store.operations.workflow import STEPS, EditSession, take_step
from web.access import actor, csrf, needs, require
from web.context import after_change, home
from web.lookups import record_named

blueprint = Blueprint("records_api", __name__, url_prefix="/api/collections/<name>/records")
csrf.exempt(blueprint)


def _described(collection: Collection, record: Record, warnings: list[Problem] | None = None) -> Response:
    language = "en" if request.args.get("lang") == "en" else "zh"
    response = jsonify(
        collection=collection.name,
        key=record.key,
        state=record.state,
        is_public=record.is_public,
        revision=record.revision,
        created_by=record.created_by,
        saved_by=record.saved_by,
        fields=cells_of(record.tree, collection.profile, language),
        warnings=[each.summary() for each in warnings or ()],
    )
    response.set_etag(str(record.revision))
    return response


def _body() -> dict[str, Any]:
    try:
        # A number keeps its spelling: 1.50 stays 1.50.
        text = request.get_data().strip() or b"{}"
        body = json.loads(text, parse_float=str, parse_int=str, parse_constant=_no_number, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        abort(400, f"The body is not JSON: {error}.")
    return body if isinstance(body, dict) else abort(400, 'The body should be an object, like {"fields": {…}}.')


def _no_number(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number; send null for no value")


def _object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in members).items():
        if count > 1:
            raise ValueError(f'"{clean(name[:100])}" is named twice; give its values as a list')
    return dict(members)


def _entered(session: EditSession, stored: Tree | None = None) -> Tree:
    fields = _body().get("fields")
    if not isinstance(fields, dict):
        abort(400, 'The body needs "fields": an object from each field\'s label path to its value.')
    tree, problems = tree_from_cells(fields, session.collection.profile, stored)
    if problems:
        raise record_edits.InvalidRecord(problems)
    return tree


def _record(session: EditSession, key: str) -> Record:
    """`revision` in the body, or If-Match, says which version the caller has seen."""
    seen = str(_body().get("revision") or next(iter(request.if_match), ""))
    if seen and not (seen.isdecimal() and len(seen) < 10):
        abort(400, "The revision should be the whole number that GET gave.")
    return record_edits.record_in_session(session, key, int(seen) if seen else None)


@blueprint.post("")
@needs(Right.EDIT)
def create(name: str) -> tuple[Response, int, dict[str, str]]:
    with record_edits.edit_session(home(), name, actor()) as session:
        saved = record_edits.create(session, _entered(session))
    location = url_for(".read", name=name, key=saved.record.key)
    return _described(session.collection, saved.record, saved.problems), 201, {"Location": location}


@blueprint.get("/<key:key>")
@needs(Right.VIEW)
def read(name: str, key: str) -> Response:
    collection, record = record_named(name, key)
    return (
        abort(404, "The record was deleted. It can be restored.")
        if record.state is RecordState.DELETED
        else _described(collection, record)
    )


@blueprint.route("/<key:key>", methods=["PUT", "PATCH"])
@needs(Right.EDIT)
def change(name: str, key: str) -> Response:
    """PUT gives the whole record. PATCH gives only what changes, as a spreadsheet's columns do."""
    with record_edits.edit_session(home(), name, actor()) as session:
        record = _record(session, key)
        record_edits.check_may_edit(session, record)
        entered = _entered(session, record.tree if request.method == "PATCH" else None)
        # An empty body is a mistake, not a wish for a record with nothing but its key.
        saved = record_edits.update(
            session, record, entered and with_key_of(record.tree, entered, session.collection.profile)
        )
    return _described(session.collection, saved.record, saved.problems)


@blueprint.delete("/<key:key>", defaults={"action": "delete"})
@blueprint.post("/<key:key>/<any(submit, approve, return, publish, withdraw, restore):action>")
def step(name: str, key: str, action: str) -> Response:
    require(STEPS[action].right, name)
    with record_edits.edit_session(home(), name, actor()) as session:
        note = _body().get("note") or ""
        if not isinstance(note, str):
            abort(400, "The note should be a text.")
        for refusal in take_step(session, [_record(session, key)], action, note):
            raise refusal
    is_searchable = after_change()
    response = _described(*record_named(name, key))
    # Accepted: the step is taken, but the union catalogue has yet to catch up with it.
    response.status_code = 200 if is_searchable else 202
    return response


@blueprint.errorhandler(record_edits.InvalidRecord)
def _invalid(invalid: record_edits.InvalidRecord) -> tuple[Response, int]:
    return jsonify(
        error="The record was not saved.", errors=[each.summary() for each in invalid.problems if each.is_error]
    ), 422
