"""The API for a collection's records. Its rules are the workbench's, in `store.collections`."""

import json
from collections import Counter
from typing import Any, NoReturn

from flask import Blueprint, Response, abort, jsonify, request, url_for

from mappings.markup import clean
from mappings.records.flattening import cells_of
from mappings.records.submitting import tree_from_cells, with_key_of
from mappings.records.tree import Tree
from mappings.records.validation import Problem
from store.accounts.rights import Right
from store.collections import editing
from store.collections.collections import Collection
from store.collections.records import Record, State
from store.collections.workflow import STEPS, Desk, take_step
from web.access import actor, csrf, needs, require
from web.context import after_change, home
from web.staff.desk import record_named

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


def _entered(desk: Desk, stored: Tree | None = None) -> Tree:
    fields = _body().get("fields")
    if not isinstance(fields, dict):
        abort(400, 'The body needs "fields": an object from each field\'s label path to its value.')
    tree, problems = tree_from_cells(fields, desk.collection.profile, stored)
    if problems:
        raise editing.Invalid(problems)
    return tree


def _record(desk: Desk, key: str) -> Record:
    """`revision` in the body, or If-Match, says which version the caller has seen."""
    seen = str(_body().get("revision") or next(iter(request.if_match), ""))
    if seen and not (seen.isdecimal() and len(seen) < 10):
        abort(400, "The revision should be the whole number that GET gave.")
    return editing.record_at(desk, key, int(seen) if seen else None)


@blueprint.post("")
@needs(Right.EDIT)
def create(name: str) -> tuple[Response, int, dict[str, str]]:
    with editing.desk_at(home(), name, actor()) as desk:
        saved = editing.create(desk, _entered(desk))
    location = url_for(".read", name=name, key=saved.record.key)
    return _described(desk.collection, saved.record, saved.problems), 201, {"Location": location}


@blueprint.get("/<key:key>")
@needs(Right.VIEW)
def read(name: str, key: str) -> Response:
    collection, record = record_named(name, key)
    return (
        abort(404, "The record was deleted. It can be restored.")
        if record.state is State.DELETED
        else _described(collection, record)
    )


@blueprint.route("/<key:key>", methods=["PUT", "PATCH"])
@needs(Right.EDIT)
def change(name: str, key: str) -> Response:
    """PUT gives the whole record. PATCH gives only what changes, as a spreadsheet's columns do."""
    with editing.desk_at(home(), name, actor()) as desk:
        record = _record(desk, key)
        editing.check_may_edit(desk, record)
        entered = _entered(desk, record.tree if request.method == "PATCH" else None)
        # An empty body is a mistake, not a wish for a record with nothing but its key.
        saved = editing.update(desk, record, entered and with_key_of(record.tree, entered, desk.collection.profile))
    return _described(desk.collection, saved.record, saved.problems)


@blueprint.delete("/<key:key>", defaults={"action": "delete"})
@blueprint.post("/<key:key>/<any(submit, approve, return, publish, withdraw, restore):action>")
def step(name: str, key: str, action: str) -> Response:
    require(STEPS[action].right, name)
    with editing.desk_at(home(), name, actor()) as desk:
        note = _body().get("note") or ""
        if not isinstance(note, str):
            abort(400, "The note should be a text.")
        for refusal in take_step(desk, [_record(desk, key)], action, note):
            raise refusal
    is_searchable = after_change()
    response = _described(*record_named(name, key))
    # Accepted: the step is taken, but the union catalogue has yet to catch up with it.
    response.status_code = 200 if is_searchable else 202
    return response


@blueprint.errorhandler(editing.Invalid)
def _invalid(invalid: editing.Invalid) -> tuple[Response, int]:
    return jsonify(
        error="The record was not saved.", errors=[each.summary() for each in invalid.problems if each.is_error]
    ), 422
