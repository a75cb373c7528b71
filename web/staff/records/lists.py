"""The queues, the staff's search, and steps taken on many records at once."""

from collections import Counter
from dataclasses import replace

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask_babel import gettext, ngettext
from werkzeug import Response

from mappings.records.display import brief_cells, lay_out
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.collections import Collection, all_collections
from store.collections.records import Record, RecordState, count_by_state, latest_ids, records_numbered
from store.database import batched
from store.index.collection_queries import CollectionSearch
from store.operations.record_edits import StaleRevision, record_in_session
from store.operations.workflow import STEPS, take_step
from store.search.collection_index import CollectionResults
from store.search.staff_feed import STATE_FACET, staff_flags, title_of
from web.access import actor, needs, require
from web.collection_search import PAGE_SIZES, requested_catalogue_search, search_tabs
from web.context import home
from web.languages import language
from web.lookups import collection_named
from web.pagination import Pagination, requested_page
from web.staff.edits import flash_refusal, staff_session
from web.template_filters import here

blueprint = Blueprint("lists", __name__)

# The state that waits for whoever has the right.
QUEUES = {RecordState.DRAFT: Right.EDIT, RecordState.SUBMITTED: Right.REVIEW, RecordState.FINAL: Right.PUBLISH}
_LIVING: list[RecordState] = [each for each in RecordState if each is not RecordState.DELETED]
_REFUSALS_SHOWN = 5


@blueprint.get("/", strict_slashes=False)
def front() -> str:
    who = actor()
    with home().database.reading() as reading:
        readable = [each for each in all_collections(reading) if who.may(Right.READ_RESTRICTED, each.name)]
        counted = [(each, count_by_state(reading, each)) for each in readable if who.may(Right.VIEW, each.name)]
    others = [
        each for each in readable if not who.may(Right.VIEW, each.name) and (each.has_published or each.is_restricted)
    ]
    return render_template("staff/records/front.html", counted=counted, to_read=others, queues=QUEUES, states=_LIVING)


@blueprint.get("/c/<name>")
@needs(Right.VIEW)
def collection(name: str) -> str:
    found = collection_named(name)
    asked = requested_catalogue_search(found.profile, staff_flags)
    results = matching(found, asked)
    with home().database.reading() as reading:
        records, counts = records_numbered(reading, found, results.numbers), count_by_state(reading, found)
    return render_template(
        "staff/records/list.html",
        collection=found,
        search=asked,
        tabs=search_tabs(found.profile, staff_flags),
        results=results,
        rows=[(each, title_of(found, each), _summary(found, each)) for each in records],
        counts=counts,
        paging=Pagination(requested_page(), asked.limit, results.total),
        sizes=PAGE_SIZES,
        actions=[action for action, step in STEPS.items() if actor().may(step.right, name) and _suits(action, counts)],
    )


def _states() -> list[RecordState]:
    return [each for each in RecordState if each == request.args.get("state")] or _LIVING


def _suits(action: str, counts: Counter[RecordState]) -> bool:
    examples = (Record("", "", {}, each, is_public=each is RecordState.PUBLISHED) for each in _states() if counts[each])
    return any(map(STEPS[action].is_due, examples))


def matching(collection: Collection, asked: CollectionSearch) -> CollectionResults:
    """With nothing to search for, the database answers, so the queues work even while the index does not."""
    if asked.text or asked.by_field:
        return home().staff_index.search(collection, replace(asked, filters={STATE_FACET: _states()}))
    with home().database.reading() as reading:
        counts = count_by_state(reading, collection)
        ids = latest_ids(reading, collection, _states(), asked.offset, asked.limit)
    return CollectionResults(sum(counts[each] for each in _states()), ids)


def _summary(collection: Collection, record: Record) -> list[str]:
    entries = lay_out(record.tree, collection.profile, language(), lambda field: "brief" in staff_flags(field))
    # The key is shown first in any case.
    return [
        fact for each in brief_cells(entries).values() if (fact := f"{each} ".removeprefix(f"{record.key} ").strip())
    ]


@blueprint.post("/c/<name>/steps")
@needs(Right.VIEW)
def steps(name: str) -> Response:
    """Each chosen record comes as its revision and its key, so that nobody approves what they have not seen."""
    action, note = request.form.get("action", ""), request.form.get("note", "").strip()
    require(STEPS[action].right if action in STEPS else abort(400), name)
    chosen = [each.partition(" ") for each in dict.fromkeys(request.form.getlist("record"))]
    everything = _every_match(name) if "every" in request.form else []
    refusals: list[Refusal] = []
    with staff_session(name) as session:
        records = []
        for revision, _, key in () if everything else chosen:
            try:
                records.append(
                    record_in_session(session, key, int(revision[:10]) if revision.isdecimal() else abort(400))
                )
            except StaleRevision as refusal:
                refusals.append(refusal)
        refusals += take_step(session, records, action, note)
        for ids in batched(everything):
            refusals += take_step(session, records_numbered(session.writing, session.collection, ids), action, note)
    _report(len(everything or chosen), refusals)
    if "stay" in request.form and chosen:
        return redirect(url_for("records.record", name=name, key=chosen[0][2]), 303)
    return redirect(url_for(".collection", name=name) + here(page=None), 303)


def _every_match(name: str) -> list[int]:
    found = collection_named(name)
    asked = replace(requested_catalogue_search(found.profile, staff_flags), offset=0)
    return list(matching(found, replace(asked, limit=matching(found, asked).total)).numbers)


def _report(count: int, refusals: list[Refusal]) -> None:
    if taken := count - len(refusals):
        flash(ngettext("Done for %(num)s record.", "Done for %(num)s records.", taken))
    for refusal in refusals[:_REFUSALS_SHOWN]:
        flash_refusal(refusal)
    if len(refusals) > _REFUSALS_SHOWN:
        flash(gettext("In all, %(count)s records were left as they were.", count=len(refusals)), "problem")
    if not count:
        flash(gettext("Tick some records first."), "problem")
