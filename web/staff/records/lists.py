"""The queues, the staff's search, and steps taken on many records at once."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, abort, current_app, flash, redirect, render_template, request, url_for
from flask_babel import gettext, ngettext
from werkzeug import Response

from mappings.records.display import brief_cells, lay_out
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections import bulk_queue
from store.collections.collections import Collection, all_collections
from store.collections.records import Record, RecordState, count_by_state, find_records_by_id, latest_record_ids
from store.database import StoreUnavailable, batched
from store.index.collection_queries import CollectionSearch
from store.index.engine import SearchUnavailable
from store.operations.record_edits import StaleRevision, edit_session, get_record_for_edit
from store.operations.workflow import STEPS, EditSession, take_step
from store.search.collection_index import CollectionResults
from store.search.staff_feed import STATE_FACET, staff_flags, title_of
from web.access import actor, needs, require
from web.collection_search import PAGE_SIZES, requested_collection_search, search_tabs
from web.context import home
from web.languages import language
from web.lookups import get_collection_or_404
from web.pagination import Pagination, requested_page
from web.staff.edits import draft_session, flash_refusal, update_union_catalogue
from web.staff.submissions import is_accepted, mark_accepted, mark_withdrawal, set_result_location
from web.template_filters import url_with

blueprint = Blueprint("lists", __name__)

# The state that waits for whoever has the right.
QUEUES = {RecordState.DRAFT: Right.EDIT, RecordState.SUBMITTED: Right.REVIEW, RecordState.FINAL: Right.PUBLISH}
_UNDELETED_STATES: list[RecordState] = [state for state in RecordState if state is not RecordState.DELETED]
_MAX_REFUSALS_SHOWN = 5
_MAX_REVISION_DIGITS = 10


class _TickedRecord(NamedTuple):
    """As the form sent it."""

    revision: str
    key: str


@blueprint.get("/", strict_slashes=False)
def front() -> str:
    counted = []
    to_read = []
    with home().database.reading() as reading:
        for collection in all_collections(reading):
            if not actor().may(Right.READ_RESTRICTED, collection.name):
                continue
            if actor().may(Right.VIEW, collection.name):
                counted.append((collection, count_by_state(reading, collection)))
            elif collection.has_published or collection.is_restricted:
                to_read.append(collection)
    return render_template(
        "staff/records/front.html", counted=counted, to_read=to_read, queues=QUEUES, states=_UNDELETED_STATES
    )


@blueprint.get("/c/<name>", endpoint="collection")
@needs(Right.VIEW)
def record_list(name: str) -> str:
    collection = get_collection_or_404(name)
    search = requested_collection_search(collection.profile, staff_flags)
    results = _search_as_indexed(collection, search)
    with home().database.reading() as reading:
        records = find_records_by_id(reading, collection, results.numbers)
        counts = count_by_state(reading, collection)
    return render_template(
        "staff/records/list.html",
        collection=collection,
        search=search,
        tabs=search_tabs(collection.profile, staff_flags),
        results=results,
        rows=[(record, title_of(collection, record), _brief_facts(collection, record)) for record in records],
        counts=counts,
        paging=Pagination(requested_page(), search.limit, results.total),
        sizes=PAGE_SIZES,
        actions=_offered_actions(collection, counts),
    )


def _requested_states() -> list[RecordState]:
    try:
        return [RecordState(request.args.get("state", ""))]
    except ValueError:
        return _UNDELETED_STATES


def _offered_actions(collection: Collection, counts: Counter[RecordState]) -> list[str]:
    """The steps that the user may take, and that are due for a record in one of the listed states."""
    examples = []
    for state in _requested_states():
        if counts[state]:
            examples.append(Record("", "", {}, state, is_public=state is RecordState.PUBLISHED))
    actions = []
    for action, step in STEPS.items():
        if actor().may(step.right, collection.name) and any(step.is_due(example) for example in examples):
            actions.append(action)
    return actions


def search_staff_records(collection: Collection, search: CollectionSearch) -> CollectionResults:
    """For a step that is taken on every match, which must not miss one."""
    results = _search_as_indexed(collection, search)
    if results.is_partial:
        raise SearchUnavailable("The collection's index is being brought up to date.")
    return results


def _search_as_indexed(collection: Collection, search: CollectionSearch) -> CollectionResults:
    """With nothing to search for, the database answers, so the queues work even while the index does not."""
    states = _requested_states()
    if search.text or search.by_field:
        return home().staff_index.search(collection, replace(search, filters={STATE_FACET: states}))
    with home().database.reading() as reading:
        counts = count_by_state(reading, collection)
        ids = latest_record_ids(reading, collection, states, search.offset, search.limit)
    total = sum(counts[state] for state in states)
    return CollectionResults(total, ids)


def _brief_facts(collection: Collection, record: Record) -> list[str]:
    entries = lay_out(record.tree, collection.profile, language(), lambda field: "brief" in staff_flags(field))
    facts = []
    for cell in brief_cells(entries).values():
        # The key is shown first in any case.
        if cell == record.key:
            continue
        if fact := cell.removeprefix(f"{record.key} ").strip():
            facts.append(fact)
    return facts


@blueprint.post("/c/<name>/steps")
@needs(Right.VIEW)
def steps(name: str) -> Response:
    action = request.form.get("action", "")
    note = request.form.get("note", "").strip()
    if action not in STEPS:
        abort(400)
    require(STEPS[action].right, name)
    ticked = _ticked_records()
    matching_ids = []
    if "every" in request.form:
        matching_ids = _all_matching_ids(get_collection_or_404(name))

    location = url_for(".collection", name=name) + url_with(page=None)
    if "stay" in request.form and ticked:
        location = url_for("records.record", name=name, key=ticked[0].key)
    set_result_location(location)
    if action in ("withdraw", "delete"):
        mark_withdrawal()

    if matching_ids:
        count, refusals = _take_step_on_matches(name, matching_ids, action, note)
    else:
        count = len(ticked)
        with draft_session(name) as session:
            refusals = _take_step_on_ticked(session, ticked, action, note)
            if len(refusals) == count:
                # So that the form is not used up.
                session.writing.abandon()
    update_union_catalogue()
    is_all_refused = len(refusals) == count
    if is_all_refused and note:
        # The error's page hands the note back, which a redirect would lose.
        if refusals:
            raise refusals[0]
        abort(400, gettext("Tick some records first."))
    _flash_outcome(count, refusals)
    return redirect(location, 303)


def _ticked_records() -> list[_TickedRecord]:
    """Each comes as its revision and its key, so that nobody approves what they have not seen."""
    ticked = []
    for value in dict.fromkeys(request.form.getlist("record")):
        revision, _, key = value.partition(" ")
        ticked.append(_TickedRecord(revision, key))
    return ticked


def _all_matching_ids(collection: Collection) -> list[int]:
    search = replace(requested_collection_search(collection.profile, staff_flags), offset=0)
    total = search_staff_records(collection, search).total
    return list(search_staff_records(collection, replace(search, limit=total)).numbers)


def _take_step_on_matches(name: str, ids: list[int], action: str, note: str) -> tuple[int, list[Refusal]]:
    """A write turn for each batch. Gives how many records were reached, and why some were left as they were."""
    count = 0
    refusals: list[Refusal] = []
    for batch in batched(ids, bulk_queue.RECORDS_IN_A_TURN):
        try:
            with edit_session(home(), name, actor()) as session:
                records = find_records_by_id(session.writing, session.collection, batch)
                batch_refusals = take_step(session, records, action, note)
        except StoreUnavailable as outage:
            if not is_accepted():
                raise
            current_app.logger.error("%s", outage)
            message = gettext(
                "The database was busy or could not be written, so %(count)s records were not reached. "
                "Take the step again for them.",
                count=len(ids) - count,
            )
            flash(message, "problem")
            break
        count += len(batch)
        refusals += batch_refusals
        if len(refusals) < count:
            mark_accepted()
    return count, refusals


def _take_step_on_ticked(session: EditSession, ticked: list[_TickedRecord], action: str, note: str) -> list[Refusal]:
    records = []
    refusals: list[Refusal] = []
    for revision, key in ticked:
        if not revision.isdecimal():
            abort(400)
        try:
            records.append(get_record_for_edit(session, key, int(revision[:_MAX_REVISION_DIGITS])))
        except StaleRevision as refusal:
            refusals.append(refusal)
    refusals.extend(take_step(session, records, action, note))
    return refusals


def _flash_outcome(count: int, refusals: list[Refusal]) -> None:
    done_count = count - len(refusals)
    if done_count:
        flash(ngettext("Done for %(num)s record.", "Done for %(num)s records.", done_count))
    for refusal in refusals[:_MAX_REFUSALS_SHOWN]:
        flash_refusal(refusal)
    if len(refusals) > _MAX_REFUSALS_SHOWN:
        flash(gettext("In all, %(count)s records were left as they were.", count=len(refusals)), "problem")
    if not count:
        flash(gettext("Tick some records first."), "problem")
