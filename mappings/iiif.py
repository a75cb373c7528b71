"""IIIF Image API 3: the parameters of a request, and info.json."""

import math
import re
from dataclasses import dataclass
from typing import Any

from mappings.messages import Message
from mappings.pictures import LARGE_SIDE
from mappings.refusal import Refusal

IMAGE_CONTEXT = "http://iiif.io/api/image/3/context.json"
TILE_SIDE = 512
MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png", "webp": "image/webp"}
# Of one answer. WebP holds no longer side than this.
MAX_AREA = 25_000_000
MAX_SIDE = 16_383

_QUALITIES = ("default", "color", "gray", "bitonal")
_INTEGER = r"([0-9]{1,9})"
_DECIMAL = r"([0-9]{1,9}(?:\.[0-9]{1,20})?)"

# Width and height.
Size = tuple[int, int]
# Left, top, width and height.
Box = tuple[int, int, int, int]


class UnsupportedFeature(Refusal):
    """A request that IIIF allows, and that this service does not answer."""


@dataclass(frozen=True)
class ImageRequest:
    """A region of an image, and what is done to it."""

    region: Box
    size: Size
    is_mirrored: bool = False
    rotation: int = 0
    quality: str = "default"
    format: str = "jpg"


def parse_image_request(full: Size, region: str, size: str, rotation: str, file_name: str) -> ImageRequest:
    """From the four last steps of an image's address, as in full/max/0/default.jpg."""
    quality, _, format = file_name.partition(".")
    if quality not in _QUALITIES or format not in MEDIA_TYPES:
        raise Refusal(
            Message(
                "iiif.bad_quality_or_format",
                "The quality should be one of %(qualities)s, and the format one of %(formats)s.",
                qualities=", ".join(_QUALITIES),
                formats=", ".join(MEDIA_TYPES),
            )
        )
    degrees = _parse_degrees(rotation.removeprefix("!"))
    box = _parse_region(full, region)
    return ImageRequest(
        region=box,
        size=_parse_size(box[2:], size),
        is_mirrored=rotation.startswith("!"),
        rotation=degrees,
        quality=quality,
        format=format,
    )


def _parse_degrees(text: str) -> int:
    if not re.fullmatch(_DECIMAL, text) or float(text) > 360:
        raise Refusal(Message("iiif.bad_rotation", "The rotation should be a number from 0 to 360."))
    degrees = float(text)
    if degrees % 90:
        raise UnsupportedFeature(
            Message("iiif.unsupported_rotation", "Images are turned only by multiples of 90 degrees.")
        )
    return int(degrees) % 360


def _parse_region(full: Size, text: str) -> Box:
    full_width, full_height = full
    left, top, width, height = _requested_region(full, text)
    if left >= full_width or top >= full_height or width == 0 or height == 0:
        raise Refusal(
            Message(
                "iiif.region_outside",
                "The region has no part of the image, which is %(width)s by %(height)s.",
                width=full_width,
                height=full_height,
            )
        )
    return left, top, min(width, full_width - left), min(height, full_height - top)


def _requested_region(full: Size, text: str) -> Box:
    full_width, full_height = full
    if text == "full":
        return 0, 0, full_width, full_height
    if text == "square":
        side = min(full)
        return (full_width - side) // 2, (full_height - side) // 2, side, side
    if match := re.fullmatch(f"{_INTEGER},{_INTEGER},{_INTEGER},{_INTEGER}", text):
        return int(match[1]), int(match[2]), int(match[3]), int(match[4])
    if match := re.fullmatch(f"pct:{_DECIMAL},{_DECIMAL},{_DECIMAL},{_DECIMAL}", text):
        left = _percent_of(full_width, match[1])
        top = _percent_of(full_height, match[2])
        width = _percent_of(full_width, match[3])
        height = _percent_of(full_height, match[4])
        return left, top, width, height
    raise Refusal(Message("iiif.bad_region", "The region should be full, square, x,y,w,h or pct:x,y,w,h."))


def _parse_size(region: Size, text: str) -> Size:
    region_width, region_height = region
    width, height = _requested_size(region, text.removeprefix("^"))
    if width > region_width or height > region_height:
        message = Message("iiif.enlarged", "The size is larger than the region, and images are not enlarged.")
        # With ^ the request is a valid one for upscaling.
        if text.startswith("^"):
            raise UnsupportedFeature(message)
        raise Refusal(message)
    if min(width, height) < 1 or width * height > MAX_AREA or max(width, height) > MAX_SIDE:
        raise Refusal(
            Message(
                "iiif.size_out_of_range",
                "The size should be at least one pixel, and within the maxArea and maxWidth of info.json.",
            )
        )
    return width, height


def _requested_size(region: Size, text: str) -> Size:
    region_width, region_height = region
    if text == "max":
        return fit_within(region, (MAX_SIDE, MAX_SIDE))
    if match := re.fullmatch(f"pct:{_DECIMAL}", text):
        return _percent_of(region_width, match[1]), _percent_of(region_height, match[1])
    if match := re.fullmatch(f"!{_INTEGER},{_INTEGER}", text):
        return fit_within(region, (int(match[1]), int(match[2])))
    if match := re.fullmatch(f"{_INTEGER},{_INTEGER}", text):
        return int(match[1]), int(match[2])
    if match := re.fullmatch(f"{_INTEGER},", text):
        width = int(match[1])
        return width, _whole_pixels(region_height * width / region_width)
    if match := re.fullmatch(f",{_INTEGER}", text):
        height = int(match[1])
        return _whole_pixels(region_width * height / region_height), height
    raise Refusal(Message("iiif.bad_size", "The size should be max, w, or ,h or w,h or !w,h or pct:n."))


def _percent_of(side: int, percent: str) -> int:
    return round(side * float(percent) / 100)


def _whole_pixels(length: float) -> int:
    return max(1, round(length))


def fit_within(size: Size, bounds: Size) -> Size:
    """As large as fits, and never larger than it is or than one answer may be."""
    if min(bounds) == 0:
        return 0, 0
    width, height = size
    max_width = min(bounds[0], MAX_SIDE)
    max_height = min(bounds[1], MAX_SIDE)
    scale = min(1, max_width / width, max_height / height)
    # A little under the limit, since the sides may be rounded up.
    max_area = 0.999 * MAX_AREA
    if width * height * scale**2 > max_area:
        scale = (max_area / (width * height)) ** 0.5
    return _whole_pixels(width * scale), _whole_pixels(height * scale)


def image_service(url: str) -> dict[str, str]:
    return {"id": url, "type": "ImageService3", "profile": "level2"}


def image_information(url: str, size: Size) -> dict[str, Any]:
    """The content of info.json."""
    width, height = size
    # The image is halved until it fits in one tile.
    scale_factors = [1]
    while max(size) > TILE_SIDE * scale_factors[-1]:
        scale_factors.append(2 * scale_factors[-1])

    sizes = []
    for factor in reversed(scale_factors):
        scaled = {"width": math.ceil(width / factor), "height": math.ceil(height / factor)}
        if max(scaled.values()) <= 2 * LARGE_SIDE:
            sizes.append(scaled)

    return {
        "@context": IMAGE_CONTEXT,
        **image_service(url),
        "protocol": "http://iiif.io/api/image",
        "width": width,
        "height": height,
        "maxWidth": MAX_SIDE,
        "maxArea": MAX_AREA,
        "sizes": sizes,
        "tiles": [{"width": TILE_SIDE, "scaleFactors": scale_factors}],
        "extraQualities": [quality for quality in _QUALITIES if quality != "default"],
        "extraFormats": ["webp"],
        "extraFeatures": ["mirroring"],
    }
