"""A record's images in the workbench: uploading with a preview, describing, ordering and opening them."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, abort, current_app, redirect, render_template, request, url_for
from flask_babel import gettext
from itsdangerous import BadData, URLSafeSerializer
from werkzeug import Response as AnyResponse

from mappings.iiif import ImageRequest, fit_within
from mappings.markup import clean
from mappings.pictures import THUMBNAIL_SIDE, PictureAccess
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.records import Record
from store.media.file_names import part_names
from store.media.file_store import Original
from store.media.images import Image, record_images
from store.operations import attachments
from store.operations.record_edits import get_record_for_edit
from store.operations.workflow import EditSession
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import translated
from web.lookups import get_record_or_404
from web.outages import raise_if_outage
from web.staff.edits import flash_refusal, redirect_with_notice, staff_session
from web.staff.submissions import mark_withdrawal, set_result_location
from web.uploads import takes_uploads

blueprint = Blueprint("images", __name__)

_MAX_CAPTION_CHARACTERS = 500


def _ticket_serializer(name: str) -> URLSafeSerializer:
    """A ticket stands, in a form that is not saved yet, for a file that was taken in."""
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt=f"upload to {name}")


def _read_ticket(name: str, ticket: str) -> Original:
    try:
        return Original(**_ticket_serializer(name).loads(ticket))
    except BadData:
        abort(404)


@blueprint.app_template_global()
def pending_uploads(name: str) -> list[tuple[str, Original]]:
    return [(ticket, _read_ticket(name, ticket)) for ticket in request.form.getlist("upload")]


def attach_pending(session: EditSession, record: Record) -> None:
    for _, original in pending_uploads(session.collection.name):
        attachments.attach_file(session, record, original)


@blueprint.post("/c/<name>/uploads")
@takes_uploads("max_image_megabytes")
@needs(Right.EDIT)
def upload(name: str) -> tuple[dict[str, Any], int]:
    file = request.files.get("file")
    if not file:
        abort(400)
    try:
        original = home().files.add(file.stream, file.filename or "")
    except Refusal as refusal:
        raise_if_outage(refusal)
        return {"error": translated(refusal)}, 422
    ticket = _ticket_serializer(name).dumps(asdict(original))
    html = render_template("staff/records/pending_upload.html", name=name, ticket=ticket, original=original)
    return {"html": html}, 200


@blueprint.get("/c/<name>/uploads/<ticket>")
@needs(Right.EDIT)
def preview(name: str, ticket: str) -> Response:
    # Loading libvips is slow, so it waits for the first image.
    from store.media.pyramids import cut_image

    original = _read_ticket(name, ticket)
    if not original.width:
        abort(404)
    size = (original.width, original.height)
    whole_image = (0, 0, *size)
    thumbnail_size = fit_within(size, (THUMBNAIL_SIDE, THUMBNAIL_SIDE))
    jpeg = cut_image(home().files.pyramid(original), size, size, ImageRequest(whole_image, thumbnail_size))
    return Response(jpeg, mimetype="image/jpeg")


@blueprint.get("/c/<name>/images/<key:key>")
@needs(Right.VIEW)
def listing(name: str, key: str) -> str:
    collection, record = get_record_or_404(name, key)
    with home().database.reading() as reading:
        images = record_images(reading, record.id)
        removed = record_images(reading, record.id, removed=True)
    return render_template(
        "staff/records/images.html",
        collection=collection,
        record=record,
        title=title_of(collection, record),
        images=images,
        removed=removed,
        parts=part_names(record.tree, collection.profile),
        allowed=[
            access
            for access in PictureAccess
            if not attachments.find_image_refusal(actor(), collection, record, access)
        ],
        access_labels={
            PictureAccess.CLOSED: gettext("Closed"),
            PictureAccess.RESTRICTED: gettext("Restricted"),
            PictureAccess.OPEN: gettext("Open"),
        },
    )


def _check_may_change(name: str) -> None:
    if not actor().may(Right.PUBLISH, name):
        actor().require(Right.EDIT, name)


@blueprint.post("/c/<name>/attach/<key:key>")
@takes_uploads("max_image_megabytes")
@needs(Right.VIEW)
def attach(name: str, key: str) -> AnyResponse:
    _check_may_change(name)
    collection, record = get_record_or_404(name, key)
    if obstacle := attachments.find_image_refusal(actor(), collection, record):
        raise obstacle
    location = url_for(".listing", name=name, key=key)
    set_result_location(location)
    if originals := _take_in_files():
        _attach_files(name, key, originals)
    return redirect(location, 303)


def _take_in_files() -> list[Original]:
    originals = []
    for file in request.files.getlist("files"):
        # A browser sends a nameless file when none was chosen.
        if not file:
            continue
        try:
            originals.append(home().files.add(file.stream, file.filename or ""))
        except Refusal as refusal:
            flash_refusal(refusal)
    return originals


def _attach_files(name: str, key: str, originals: list[Original]) -> None:
    """In one transaction, so that an outage cannot leave half of the form saved."""
    refusals = []
    with staff_session(name) as session:
        for original in originals:
            try:
                attachments.attach_file(session, get_record_for_edit(session, key), original)
            except Refusal as refusal:
                raise_if_outage(refusal)
                refusals.append(refusal)
        if len(refusals) == len(originals):
            session.writing.abandon()
    for reason in refusals:
        flash_refusal(reason)


@blueprint.post("/c/<name>/images/<key:key>")
@needs(Right.VIEW)
def change(name: str, key: str) -> AnyResponse:
    _check_may_change(name)
    with staff_session(name) as session:
        record = get_record_for_edit(session, key)
        images = record_images(session.writing, record.id)
        removed = record_images(session.writing, record.id, removed=True)
        image = _requested_image([*images, *removed])
        offset = request.form.get("move", 0, type=int)
        if offset and image in images:
            attachments.reorder_images(session, record, _order_after_move(images, image, offset))
        else:
            changes = _requested_changes(image)
            if changes["access"] is PictureAccess.CLOSED:
                mark_withdrawal()
            attachments.change_image(session, record, image, **changes)
    return redirect_with_notice(
        gettext("Saved."), url_for(".listing", name=name, key=key, _anchor=f"image-{image.picture.id}")
    )


def _requested_image(images: list[Image]) -> Image:
    images_by_id = {image.picture.id: image for image in images}
    picture_id = request.form.get("image", "")
    if picture_id not in images_by_id:
        abort(404)
    return images_by_id[picture_id]


def _order_after_move(images: list[Image], moved: Image, offset: int) -> list[str]:
    position = max(0, images.index(moved) + offset)
    picture_ids = [image.picture.id for image in images if image is not moved]
    picture_ids.insert(position, moved.picture.id)
    return picture_ids


def _requested_changes(image: Image) -> dict[str, Any]:
    form = request.form
    if "remove" in form:
        # One that comes back is closed, whatever it was.
        return {"is_removed": form["remove"] == "yes", "access": PictureAccess.CLOSED, "is_preferred": False}
    try:
        access = PictureAccess(form.get("access", ""))
    except ValueError:
        access = image.picture.access
    return {
        "access": access,
        "is_preferred": "is_preferred" in form,
        "caption": _typed_line("caption"),
        "part": _typed_line("part"),
    }


def _typed_line(name: str) -> str:
    words = clean(request.form.get(name, "")).split()
    return " ".join(words)[:_MAX_CAPTION_CHARACTERS]
