"""IIIF images and manifests, and attached files. What may not be seen answers exactly as what does not exist."""

import json
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Response, abort, redirect, request, send_file, url_for
from werkzeug import Response as AnyResponse

from mappings import iiif
from mappings.formats.description import Description
from mappings.pictures import Access
from store.accounts.rights import Right
from store.collections.collections import get_collection
from store.media.access import ImageAccess, access_to, may_download
from store.media.images import Image, find_image
from store.publications.published_records import find_published
from web.access import actor
from web.context import home, site

blueprint = Blueprint("iiif", __name__)

# Short, because an image that is closed must soon be gone from caches too.
_FOR_ALL = "public, max-age=300, must-revalidate"
_FOR_ONE = "private, no-cache"


def _seen(id: str, *, as_picture: bool = True) -> tuple[Image, ImageAccess]:
    with home().database.reading() as reading:
        image = find_image(reading, id)
    sight = access_to(actor(), image) if image else ImageAccess.NOTHING
    if image is None or sight is ImageAccess.NOTHING or (as_picture and not image.picture.width):
        abort(404)
    return image, sight


def _cached(tag: str, is_for_all: bool, make: Callable[[], Response]) -> Response:
    response = Response(status=304) if request.if_none_match.contains(tag) else make()
    response.set_etag(tag)
    response.headers["Cache-Control"] = _FOR_ALL if is_for_all else _FOR_ONE
    response.vary.update(() if is_for_all else ("Cookie", "Authorization"))
    return response


def _is_for_all(image: Image) -> bool:
    return image.picture.access is Access.OPEN and image.is_published and not image.is_for_readers


def _linked_data(described: dict[str, Any]) -> Response:
    is_asked = "application/ld+json" in request.headers.get("Accept", "")
    media_type = f'application/ld+json;profile="{described["@context"]}"' if is_asked else "application/json"
    return Response(json.dumps(described, ensure_ascii=False), content_type=media_type, headers={"Vary": "Accept"})


@blueprint.get("/iiif/<id>", strict_slashes=False)
def service(id: str) -> AnyResponse:
    _seen(id)
    return redirect(url_for(".information", id=id), 303)


@blueprint.get("/iiif/<id>/info.json")
def information(id: str) -> Response:
    image, sight = _seen(id)
    size = image.picture.size_for(sight is not ImageAccess.PUBLIC)
    described = iiif.image_information(f"{site()}/iiif/{id}", size)
    return _cached(f"{id}-{size[0]}x{size[1]}", _is_for_all(image), lambda: _linked_data(described))


@blueprint.get("/iiif/<id>/<region>/<size>/<rotation>/<file>")
def pixels(id: str, region: str, size: str, rotation: str, file: str) -> Response:
    from store.media.pyramids import cut_image

    image, sight = _seen(id)
    full, seen_as = (image.picture.size_for(each) for each in (True, sight is not ImageAccess.PUBLIC))
    try:
        cut = iiif.read_cut(seen_as, region, size, rotation, file)
    except iiif.UnsupportedFeature as refusal:
        abort(501, str(refusal))

    def make() -> Response:
        return Response(
            cut_image(home().files.pyramid(image.shown), full, seen_as, cut), mimetype=iiif.MEDIA_TYPES[cut.format]
        )

    return _cached(f"{image.shown.digest[:16]}-{seen_as[0]}", _is_for_all(image), make)


@blueprint.get("/iiif/manifests/<name>/<key:key>")
def manifest(name: str, key: str) -> Response:
    is_reader = actor().may(Right.READ_RESTRICTED, name)
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        published = find_published(reading, collection, key) if is_reader or not collection.is_restricted else None
    if published is None or not (pictures := [each for each in published.view.pictures if each.width]):
        abort(404)
    address = site() + url_for(".manifest", name=name, key=key).removeprefix(request.script_root)
    response = _linked_data(iiif.manifest(Description(published.view), pictures, site(), address, is_reader=is_reader))
    response.headers["Cache-Control"] = _FOR_ONE
    return response


@blueprint.get("/files/<id>/<int:number>")
def original(id: str, number: int) -> Response:
    image, _ = _seen(id, as_picture=False)
    if not (may_download(actor(), image) and 1 <= number <= len(image.files)):
        abort(404)
    file = image.files[number - 1]
    # Whatever it holds, it is never a page of this site.
    response = send_file(home().files.path(file.digest), "application/octet-stream", True, file.name, etag=file.digest)
    response.headers.update({"Cache-Control": _FOR_ONE, "Content-Security-Policy": "sandbox; default-src 'none'"})
    return response


@blueprint.after_request
def _open_to_viewers(response: Response) -> Response:
    # With *, a browser sends no cookie, so another site gets only what the public does.
    response.access_control_allow_origin = "*"
    response.headers["Access-Control-Allow-Headers"] = "Accept, Authorization"
    return response
