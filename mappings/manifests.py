"""A record and its pictures as a manifest of IIIF Presentation API 3."""

from collections.abc import Sequence
from typing import Any

from mappings.crosswalks.crosswalk import texts
from mappings.formats.description import Description
from mappings.iiif import fit_within, image_service
from mappings.languages import language_of
from mappings.pictures import LARGE_SIDE, THUMBNAIL_SIDE, Picture
from mappings.records.display import brief_cells, public_entries
from mappings.records.public_view import PublicView

PRESENTATION_CONTEXT = "http://iiif.io/api/presentation/3/context.json"


def build_manifest(
    description: Description, pictures: Sequence[Picture], site: str, url: str, *, is_reader: bool
) -> dict[str, Any]:
    """`is_reader` is whether the visitor is a registered reader, who sees a restricted picture at its full size."""
    view = description.view
    title = _language_map(description.title)
    manifest: dict[str, Any] = {
        "@context": PRESENTATION_CONTEXT,
        "id": url,
        "type": "Manifest",
        "label": title,
        "metadata": _metadata(view),
    }
    if credits := texts(description.cdwa, "holder", "rights"):
        manifest["requiredStatement"] = {
            "label": {"zh-Hant": ["典藏"], "en": ["Held by"]},
            "value": _language_map("；".join(credits)),
        }
    preferred = max(pictures, key=lambda picture: picture.is_preferred)
    manifest["homepage"] = [{"id": site + view.path, "type": "Text", "label": title, "format": "text/html"}]
    manifest["thumbnail"] = [_image(preferred, THUMBNAIL_SIDE, site, is_reader)]
    manifest["items"] = [_canvas(picture, number, site, is_reader) for number, picture in enumerate(pictures, 1)]
    return manifest


def _language_map(text: str) -> dict[str, list[str]]:
    # A viewer takes a value that begins with < and ends with > for HTML.
    if text.startswith("<"):
        text = "\N{ZERO WIDTH SPACE}" + text
    return {language_of(text): [text]}


def _metadata(view: PublicView) -> list[dict[str, Any]]:
    entries = []
    for field, text in brief_cells(public_entries(view, "zh")).items():
        label = {"zh-Hant": [field.spec.label("zh")], "en": [field.spec.label("en")]}
        entries.append({"label": label, "value": _language_map(text)})
    return entries


def _image(picture: Picture, side: int, site: str, is_reader: bool) -> dict[str, Any]:
    width, height = fit_within(picture.size_for(is_reader), (side, side))
    return {
        "id": site + picture.path(side),
        "type": "Image",
        "format": "image/jpeg",
        "width": width,
        "height": height,
        "service": [image_service(f"{site}/iiif/{picture.id}")],
    }


def _canvas(picture: Picture, number: int, site: str, is_reader: bool) -> dict[str, Any]:
    canvas_id = f"{site}/iiif/{picture.id}/canvas"
    width, height = picture.size_for(is_reader)
    label = {"none": [str(number)]}
    if picture.label:
        label = _language_map(picture.label)
    painting = {
        "id": f"{canvas_id}/painting",
        "type": "Annotation",
        "motivation": "painting",
        "target": canvas_id,
        "body": _image(picture, LARGE_SIDE, site, is_reader),
    }
    return {
        "id": canvas_id,
        "type": "Canvas",
        "label": label,
        "width": width,
        "height": height,
        "thumbnail": [_image(picture, THUMBNAIL_SIDE, site, is_reader)],
        "items": [{"id": f"{canvas_id}/page", "type": "AnnotationPage", "items": [painting]}],
    }
