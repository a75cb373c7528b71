"""The list of corrections, and the page that shows a union record's links and mends them."""

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug import Response

from mappings.enrichment.corrections import YEARS
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.operations.vocabularies.correcting import (
    CorrectionRequest,
    corrections_bearing_on,
    get_record,
    plan_corrections,
    save_corrections,
    undo_correction,
)
from store.union.records import find_record
from store.vocabularies.corrections import list_corrections
from store.vocabularies.current import current_enricher
from web.access import actor, needs
from web.context import home
from web.pagination import Pagination, requested_page
from web.staff.corrections.forms import RecordCorrectionForm, ValueCorrectionForm, qualifier_labels
from web.staff.edits import redirect_with_notice, staff_transaction, update_union_catalogue
from web.staff.submissions import set_result_location

blueprint = Blueprint("corrections", __name__)

PAGE_SIZE = 50


@blueprint.context_processor
def _template_variables() -> dict[str, object]:
    return {"YEARS": YEARS, "qualifiers": qualifier_labels()}


@blueprint.route("/corrections", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def listing() -> ResponseReturnValue:
    form = ValueCorrectionForm(request.form)
    status = 200
    if request.method == "POST":
        try:
            return _correct(form.to_request(), url_for(".listing"))
        except Refusal as refusal:
            form.add_refusal(refusal)
            status = 422
    page = requested_page()
    with home().database.reading() as reading:
        newest_first = list_corrections(reading)[::-1]
        shown = newest_first[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]
        record_ids = {stored.correction.record_id for stored in shown} - {""}
        records = {id: find_record(reading, id) for id in record_ids}
        enricher = current_enricher(reading)
    paging = Pagination(page, PAGE_SIZE, len(newest_first))
    variables = {"corrections": shown, "records": records, "find_concept": enricher.concept, "paging": paging}
    return render_template("staff/corrections/list.html", form=form, **variables), status


@blueprint.route("/corrections/records/<id>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def record(id: str) -> ResponseReturnValue:
    with home().database.reading() as reading:
        harvested = get_record(reading, id)
        corrections = corrections_bearing_on(reading, harvested)
    form = RecordCorrectionForm(request.form)
    form.offer_values(harvested)
    status = 200
    if request.method == "POST":
        try:
            return _correct(form.to_request(id), url_for(".record", id=id))
        except Refusal as refusal:
            form.add_refusal(refusal)
            status = 422
    variables = {"harvested": harvested, "corrections": corrections, "find_concept": harvested.enricher.concept}
    return render_template("staff/corrections/record.html", form=form, **variables), status


@blueprint.post("/corrections/<int:id>/undo")
@needs(Right.ADMINISTER)
def undo(id: int) -> Response:
    location = url_for(".listing")
    if request.form.get("record"):
        location = url_for(".record", id=request.form["record"])
    with staff_transaction() as writing:
        undo_correction(writing, id)
        set_result_location(location)
    update_union_catalogue()
    return redirect_with_notice(gettext("The correction is undone."), location)


def _correct(requested: CorrectionRequest, location: str) -> Response:
    with home().database.reading() as reading:
        planned = plan_corrections(reading, requested)
    with staff_transaction() as writing:
        save_corrections(writing, planned, actor().name)
        set_result_location(location)
    update_union_catalogue()
    return redirect_with_notice(gettext("Corrected. The holder's record is unchanged."), location)
