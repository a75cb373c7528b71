"""IIIF images and manifests, and attached files. What may not be seen answers exactly as what does not exist."""

import json
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, abort, redirect, request, send_file, url_for
from werkzeug import Response as AnyResponse

from mappings import iiif
from mappings.formats.description import Description
from mappings.manifests import build_manifest
from mappings.pictures import PictureAccess
from store.accounts.rights import Right
from store.collections.collections import get_collection
from store.media.access import ImageAccess, image_access, may_download
from store.media.images import Image, find_image
from store.publications.published_records import find_published
from web.access import actor
from web.context import home, site
from web.languages import translated

blueprint = Blueprint("iiif", __name__)

# Short, because an image that is closed must soon be gone from caches too.
_PUBLIC_CACHE = "public, max-age=300, must-revalidate"
_PRIVATE_CACHE = "private, no-cache"


@blueprint.get("/iiif/<id>", strict_slashes=False)
def service(id: str) -> AnyResponse:
    _picture_or_404(id)
    return redirect(url_for(".information", id=id), 303)


@blueprint.get("/iiif/<id>/info.json")
def information(id: str) -> Response:
    image, (width, height) = _picture_or_404(id)
    document = iiif.image_information(f"{site()}/iiif/{id}", (width, height))
    return _conditional_response(image, f"{id}-{width}x{height}", lambda: _json_ld_response(document))


@blueprint.get("/iiif/<id>/<region>/<size>/<rotation>/<file>")
def pixels(id: str, region: str, size: str, rotation: str, file: str) -> Response:
    # libvips is slow to load.
    from store.media.pyramids import cut_image

    image, visible_size = _picture_or_404(id)
    try:
        image_request = iiif.parse_image_request(visible_size, region, size, rotation, file)
    except iiif.UnsupportedFeature as refusal:
        abort(501, translated(refusal))

    def build_response() -> Response:
        pyramid = home().files.pyramid(image.shown)
        full_size = (image.picture.width, image.picture.height)
        content = cut_image(pyramid, full_size, visible_size, image_request)
        return Response(content, mimetype=iiif.MEDIA_TYPES[image_request.format])

    etag = f"{image.shown.digest[:16]}-{visible_size[0]}"
    return _conditional_response(image, etag, build_response)


@blueprint.get("/iiif/manifests/<name>/<key:key>")
def manifest(name: str, key: str) -> Response:
    is_reader = actor().may(Right.READ_RESTRICTED, name)
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        if collection.is_restricted and not is_reader:
            abort(404)
        published = find_published(reading, collection, key)
    if published is None:
        abort(404)
    pictures = [picture for picture in published.view.pictures if picture.width]
    if not pictures:
        abort(404)
    path = url_for(".manifest", name=name, key=key).removeprefix(request.script_root)
    document = build_manifest(Description(published.view), pictures, site(), site() + path, is_reader=is_reader)
    response = _json_ld_response(document)
    response.headers["Cache-Control"] = _PRIVATE_CACHE
    return response


@blueprint.get("/files/<id>/<int:number>")
def original(id: str, number: int) -> Response:
    image, _ = _image_or_404(id)
    if not may_download(actor(), image) or not 1 <= number <= len(image.files):
        abort(404)
    file = image.files[number - 1]
    # Whatever it holds, it is never a page of this site.
    response = send_file(
        home().files.path(file.digest),
        mimetype="application/octet-stream",
        as_attachment=True,
        download_name=file.name,
        etag=file.digest,
    )
    response.headers["Cache-Control"] = _PRIVATE_CACHE
    response.headers["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


@blueprint.after_request
def _allow_any_origin(response: Response) -> Response:
    # With *, a browser sends no cookie, so another site gets only what the public does.
    response.access_control_allow_origin = "*"
    response.headers["Access-Control-Allow-Headers"] = "Accept, Authorization"
    return response


def _image_or_404(id: str) -> tuple[Image, ImageAccess]:
    with home().database.reading() as reading:
        image = find_image(reading, id)
    if image is None:
        abort(404)
    access = image_access(actor(), image)
    if access is ImageAccess.NOTHING:
        abort(404)
    return image, access


def _picture_or_404(id: str) -> tuple[Image, iiif.Size]:
    """An image that can be shown, and the size that it has for this visitor."""
    image, access = _image_or_404(id)
    if not image.picture.width:
        abort(404)
    is_reader = access is not ImageAccess.PUBLIC
    return image, image.picture.size_for(is_reader)


def _conditional_response(image: Image, etag: str, build_response: Callable[[], Response]) -> Response:
    """The response is built only if the client does not have it already."""
    response = Response(status=304) if request.if_none_match.contains(etag) else build_response()
    response.set_etag(etag)
    is_same_for_everyone = (
        image.picture.access is PictureAccess.OPEN and image.is_published and not image.is_for_readers
    )
    if is_same_for_everyone:
        response.headers["Cache-Control"] = _PUBLIC_CACHE
    else:
        response.headers["Cache-Control"] = _PRIVATE_CACHE
        response.vary.update(("Cookie", "Authorization"))
    return response


def _json_ld_response(document: dict[str, Any]) -> Response:
    media_type = "application/json"
    if "application/ld+json" in request.headers.get("Accept", ""):
        media_type = f'application/ld+json;profile="{document["@context"]}"'
    return Response(json.dumps(document, ensure_ascii=False), content_type=media_type, headers={"Vary": "Accept"})
