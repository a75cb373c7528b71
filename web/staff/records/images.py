"""A record's images in the workbench: uploading with a preview, describing, ordering and opening them."""

from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, abort, current_app, redirect, render_template, request, url_for
from flask_babel import gettext
from itsdangerous import BadData, URLSafeSerializer
from werkzeug import Response as AnyResponse

from mappings.iiif import ImageRequest, fitted
from mappings.markup import clean
from mappings.pictures import THUMBNAIL_SIDE, Access
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.records import Record
from store.media.file_names import parts_of
from store.media.file_store import Original
from store.media.images import Image, images_of
from store.operations import attachments
from store.operations.record_edits import record_in_session
from store.operations.workflow import EditSession
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import translated
from web.lookups import record_named
from web.staff.edits import done, flash_refusal, staff_session
from web.uploads import takes_uploads

blueprint = Blueprint("images", __name__)


def _tickets(name: str) -> URLSafeSerializer:
    """A ticket stands, in a form that is not saved yet, for a file that was taken in."""
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt=f"upload to {name}")


def _original(name: str, ticket: str) -> Original:
    try:
        return Original(**_tickets(name).loads(ticket))
    except BadData:
        abort(404)


@blueprint.app_template_global()
def pending_uploads(name: str) -> list[tuple[str, Original]]:
    return [(ticket, _original(name, ticket)) for ticket in request.form.getlist("upload")]


def attach_pending(session: EditSession, record: Record) -> None:
    for _, original in pending_uploads(session.collection.name):
        attachments.attach(session, record, original)


@blueprint.post("/c/<name>/uploads")
@takes_uploads("max_image_megabytes")
@needs(Right.EDIT)
def upload(name: str) -> tuple[dict[str, Any], int]:
    file = request.files.get("file") or abort(400)
    try:
        original = home().files.take(file.stream, file.filename or "")
    except Refusal as refusal:
        return {"error": translated(refusal)}, 422
    ticket = _tickets(name).dumps(asdict(original))
    return {
        "html": render_template("staff/records/pending_upload.html", name=name, ticket=ticket, original=original)
    }, 200


@blueprint.get("/c/<name>/uploads/<ticket>")
@needs(Right.EDIT)
def preview(name: str, ticket: str) -> Response:
    from store.media.pyramids import cut_image

    original = _original(name, ticket)
    size = (original.width, original.height) if original.width else abort(404)
    cut = ImageRequest((0, 0, *size), fitted(size, (THUMBNAIL_SIDE, THUMBNAIL_SIDE)))
    return Response(cut_image(home().files.pyramid(original), size, size, cut), mimetype="image/jpeg")


@blueprint.get("/c/<name>/images/<key:key>")
@needs(Right.VIEW)
def listing(name: str, key: str) -> str:
    collection, record = record_named(name, key)
    with home().database.reading() as reading:
        images, removed = (images_of(reading, record.id, removed=each) for each in (False, True))
    return render_template(
        "staff/records/images.html",
        collection=collection,
        record=record,
        title=title_of(collection, record),
        images=images,
        removed=removed,
        parts=parts_of(record.tree, collection.profile),
        allowed=[each for each in Access if not attachments.obstacle_to(actor(), collection, record, each)],
        access_labels={
            Access.CLOSED: gettext("Closed"),
            Access.RESTRICTED: gettext("Restricted"),
            Access.OPEN: gettext("Open"),
        },
    )


def _check_may_change(name: str) -> None:
    if not actor().may(Right.PUBLISH, name):
        actor().must(Right.EDIT, name)


@blueprint.post("/c/<name>/attach/<key:key>")
@takes_uploads("max_image_megabytes")
@needs(Right.VIEW)
def attach(name: str, key: str) -> AnyResponse:
    _check_may_change(name)
    if found := attachments.obstacle_to(actor(), *record_named(name, key)):
        raise found
    for file in filter(None, request.files.getlist("files")):
        try:
            original = home().files.take(file.stream, file.filename or "")
            with staff_session(name) as session:
                attachments.attach(session, record_in_session(session, key), original)
        except Refusal as refusal:
            flash_refusal(refusal)
    return redirect(url_for(".listing", name=name, key=key), 303)


@blueprint.post("/c/<name>/images/<key:key>")
@needs(Right.VIEW)
def change(name: str, key: str) -> AnyResponse:
    _check_may_change(name)
    with staff_session(name) as session:
        record = record_in_session(session, key)
        images = images_of(session.writing, record.id)
        named = [*images, *images_of(session.writing, record.id, removed=True)]
        image = next((each for each in named if each.picture.id == request.form.get("image")), None) or abort(404)
        if (by := request.form.get("move", 0, type=int)) and image in images:
            others = [each.picture.id for each in images if each is not image]
            others.insert(max(0, images.index(image) + by), image.picture.id)
            attachments.reorder(session, record, others)
        else:
            attachments.change(session, record, image, **_wanted(image))
    return done(gettext("Saved."), url_for(".listing", name=name, key=key, _anchor=f"image-{image.picture.id}"))


def _wanted(image: Image) -> dict[str, Any]:
    form = request.form
    if "remove" in form:
        # One that comes back is closed, whatever it was.
        return {"is_removed": form["remove"] == "yes", "access": Access.CLOSED, "is_preferred": False}
    access = next((each for each in Access if each == form.get("access")), image.picture.access)
    described = {each: " ".join(clean(form.get(each, "")).split())[:500] for each in ("caption", "part")}
    return {"access": access, "is_preferred": "is_preferred" in form, **described}
