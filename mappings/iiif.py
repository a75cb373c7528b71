"""IIIF: the parameters of Image API 3, its info.json, and a Presentation 3 manifest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mappings.crosswalks.crosswalk import texts
from mappings.formats.description import Description
from mappings.languages import language_of
from mappings.pictures import LARGE_SIDE, THUMBNAIL_SIDE, Picture
from mappings.records.display import brief_cells, public_entries
from mappings.refusal import Refusal

IMAGE_CONTEXT = "http://iiif.io/api/image/3/context.json"
PRESENTATION_CONTEXT = "http://iiif.io/api/presentation/3/context.json"
TILE = 512
MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png", "webp": "image/webp"}
# Of one answer. WebP holds no longer side than this.
MAX_AREA, MAX_SIDE = 25_000_000, 16_383

_QUALITIES = ("default", "color", "gray", "bitonal")
_WHOLE, _DECIMAL = r"([0-9]{1,9})", r"([0-9]{1,9}(?:\.[0-9]{1,20})?)"

Size = tuple[int, int]
Box = tuple[int, int, int, int]


class UnsupportedFeature(Refusal):
    """A request that IIIF allows, and that this service does not answer."""


@dataclass(frozen=True)
class ImageRequest:
    """The region as left, top, width and height; then what is done to it."""

    region: Box
    size: Size
    is_mirrored: bool = False
    rotation: int = 0
    quality: str = "default"
    format: str = "jpg"


def read_cut(full: Size, region: str, size: str, rotation: str, file: str) -> ImageRequest:
    quality, _, format = file.partition(".")
    if quality not in _QUALITIES or format not in MEDIA_TYPES:
        raise Refusal(
            f"The quality should be one of {', '.join(_QUALITIES)}, and the format one of {', '.join(MEDIA_TYPES)}."
        )
    turn = re.fullmatch(rf"(!?){_DECIMAL}", rotation)
    if not turn or float(turn[2]) > 360:
        raise Refusal("The rotation should be a number from 0 to 360.")
    if float(turn[2]) % 90:
        raise UnsupportedFeature("Images are turned only by multiples of 90 degrees.")
    box = _region(full, region)
    return ImageRequest(box, _size(box[2:], size), bool(turn[1]), int(float(turn[2])) % 360, quality, format)


def _region(full: Size, text: str) -> Box:
    width, height = full
    if text in ("full", "square"):
        across, down = full if text == "full" else (min(full),) * 2
        return (width - across) // 2, (height - down) // 2, across, down
    if found := re.fullmatch(",".join([_WHOLE] * 4), text):
        left, top, across, down = map(int, found.groups())
    elif found := re.fullmatch("pct:" + ",".join([_DECIMAL] * 4), text):
        left, top, across, down = (
            round(float(each) * side / 100) for each, side in zip(found.groups(), full * 2, strict=True)
        )
    else:
        raise Refusal("The region should be full, square, x,y,w,h or pct:x,y,w,h.")
    if left >= width or top >= height or not across or not down:
        raise Refusal(f"The region has no part of the image, which is {width} by {height}.")
    return left, top, min(across, width - left), min(down, height - top)


def _size(region: Size, text: str) -> Size:
    wanted = _asked_size(region, text.removeprefix("^"))
    if wanted[0] > region[0] or wanted[1] > region[1]:
        raise (UnsupportedFeature if text.startswith("^") else Refusal)(
            "The size is larger than the region, and images are not enlarged."
        )
    if min(wanted) < 1 or wanted[0] * wanted[1] > MAX_AREA or max(wanted) > MAX_SIDE:
        raise Refusal("The size should be at least one pixel, and within the maxArea and maxWidth of info.json.")
    return wanted


def _asked_size(region: Size, text: str) -> Size:
    width, height = region
    if text == "max":
        return fitted(region, (MAX_SIDE, MAX_SIDE))
    if found := re.fullmatch(f"pct:{_DECIMAL}", text):
        return round(width * float(found[1]) / 100), round(height * float(found[1]) / 100)
    if found := re.fullmatch(f"!{_WHOLE},{_WHOLE}", text):
        return fitted(region, (int(found[1]), int(found[2])))
    if (found := re.fullmatch(f"{_WHOLE}?,{_WHOLE}?", text)) and text != ",":
        across = int(found[1]) if found[1] else max(1, round(width * int(found[2]) / height))
        return across, int(found[2]) if found[2] else max(1, round(height * across / width))
    raise Refusal("The size should be max, w, or ,h or w,h or !w,h or pct:n.")


def fitted(size: Size, within: Size) -> Size:
    """As large as fits, and never larger than it is or than one answer may be."""
    width, height = size
    scale = min(1, min(within[0], MAX_SIDE) / width, min(within[1], MAX_SIDE) / height)
    if width * height * scale**2 > 0.999 * MAX_AREA:
        scale = (0.999 * MAX_AREA / (width * height)) ** 0.5
    return (max(1, round(width * scale)), max(1, round(height * scale))) if min(within) else (0, 0)


def image_information(address: str, size: Size) -> dict[str, Any]:
    factors = [2**level for level in range(31) if level == 0 or max(size) > TILE * 2 ** (level - 1)]
    sizes = [(-(-size[0] // each), -(-size[1] // each)) for each in reversed(factors)]
    return {
        "@context": IMAGE_CONTEXT,
        **_service(address),
        "protocol": "http://iiif.io/api/image",
        "width": size[0],
        "height": size[1],
        "maxWidth": MAX_SIDE,
        "maxArea": MAX_AREA,
        "sizes": [{"width": each[0], "height": each[1]} for each in sizes if max(each) <= 2 * LARGE_SIDE],
        "tiles": [{"width": TILE, "scaleFactors": factors}],
        "extraQualities": list(_QUALITIES[1:]),
        "extraFormats": ["webp"],
        "extraFeatures": ["mirroring"],
    }


def _service(address: str) -> dict[str, str]:
    return {"id": address, "type": "ImageService3", "profile": "level2"}


def _said(text: str) -> dict[str, list[str]]:
    # A viewer takes a value that begins with < and ends with > for HTML.
    return {language_of(text): [f"\u200b{text}" if text.startswith("<") else text]}


def manifest(
    description: Description, pictures: Sequence[Picture], site: str, address: str, *, is_reader: bool
) -> dict[str, Any]:
    view, holders = description.view, texts(description.cdwa, "holder", "rights")
    cells = brief_cells(public_entries(view, "zh"))
    labels = {field: {"zh-Hant": [field.spec.label("zh")], "en": [field.spec.label("en")]} for field in cells}
    credit = {"label": {"zh-Hant": ["典藏"], "en": ["Held by"]}, "value": _said("；".join(holders))}
    return {
        "@context": PRESENTATION_CONTEXT,
        "id": address,
        "type": "Manifest",
        "label": _said(description.title),
        "metadata": [{"label": labels[field], "value": _said(text)} for field, text in cells.items()],
        **({"requiredStatement": credit} if holders else {}),
        "homepage": [
            {"id": site + view.path, "type": "Text", "label": _said(description.title), "format": "text/html"}
        ],
        "thumbnail": [_image(max(pictures, key=lambda each: each.is_preferred), THUMBNAIL_SIDE, site, is_reader)],
        "items": [_canvas(each, number, site, is_reader) for number, each in enumerate(pictures, 1)],
    }


def _image(picture: Picture, side: int, site: str, is_reader: bool) -> dict[str, Any]:
    width, height = fitted(picture.size_for(is_reader), (side, side))
    described = {"type": "Image", "format": "image/jpeg", "width": width, "height": height}
    return {"id": site + picture.path(side), **described, "service": [_service(f"{site}/iiif/{picture.id}")]}


def _canvas(picture: Picture, number: int, site: str, is_reader: bool) -> dict[str, Any]:
    canvas, (width, height) = f"{site}/iiif/{picture.id}/canvas", picture.size_for(is_reader)
    painting = {"id": f"{canvas}/painting", "type": "Annotation", "motivation": "painting", "target": canvas}
    page = {
        "id": f"{canvas}/page",
        "type": "AnnotationPage",
        "items": [painting | {"body": _image(picture, LARGE_SIDE, site, is_reader)}],
    }
    label = _said(picture.label) if picture.label else {"none": [str(number)]}
    thumbnail = [_image(picture, THUMBNAIL_SIDE, site, is_reader)]
    return {
        "id": canvas,
        "type": "Canvas",
        "label": label,
        "width": width,
        "height": height,
        "thumbnail": thumbnail,
        "items": [page],
    }
