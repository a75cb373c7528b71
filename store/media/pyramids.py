"""Pixels, with libvips: an original becomes an upright sRGB pyramid with no metadata, and tiles are cut from that."""

import logging
import re
from pathlib import Path
from typing import Any

import pyvips

from mappings.iiif import TILE_SIDE, Box, ImageRequest, Size
from mappings.messages import Message
from mappings.refusal import Refusal
from store.database import StoreUnavailable
from store.files import atomic_replace

# libvips would otherwise log each odd tag of a TIFF, and keep files open in its cache.
logging.getLogger("pyvips").setLevel(logging.CRITICAL)
pyvips.cache_set_max(0)

_LOADERS = {"TIFF": "tiffload", "JPEG": "jpegload", "PNG": "pngload", "GIF": "gifload", "WebP": "webpload"}
# libvips has one class of error for a bad image and for a full disk.
_FAILED_WRITE = re.compile("write error|write failed|unable to write|for write|error writing|no space left", re.I)
_SAVERS = {"jpg": ".jpg[Q=85,keep=none]", "png": ".png[keep=none]", "webp": ".webp[Q=85,keep=none]"}
# The colour profile that is used where the embedded one is missing or does not fit, if it is not sRGB.
_FALLBACK_PROFILES = {"cmyk": "cmyk", "b-w": "sgrey", "grey16": "sgrey"}


def make_pyramid(original: Path, target: Path, *, format: str, name: str, max_pixels: int) -> Size:
    """Gives the size of the upright picture. `name` is what a refusal calls the file."""
    try:
        image = _load(original, format, "sequential")
        _check_pixels(image, name, max_pixels)
        if image.get_typeof("orientation") and image.get("orientation") != 1:
            # Turning needs the whole image at hand, which libvips keeps on disk when it is large.
            image = _load(original, format, "random").autorot()
        image = _as_srgb(image)
        _save_pyramid(image, target)
    except pyvips.Error as error:
        raise _refusal_for(error.detail, original, target, name) from None
    return image.width, image.height


def _load(path: Path, format: str, access: str) -> Any:
    # The loader is named, so that libvips cannot be talked into any of its others.
    loader = getattr(pyvips.Image, _LOADERS[format])
    return loader(str(path), access=access, fail_on="error")


def _check_pixels(image: Any, name: str, max_pixels: int) -> None:
    if image.width * image.height > max_pixels:
        message = Message(
            "file.too_many_pixels",
            "%(name)s is %(width)s by %(height)s pixels, over the limit. Scale it down, or raise max_image_megapixels.",
            name=name,
            width=image.width,
            height=image.height,
        )
        raise Refusal(message)


def _as_srgb(image: Any) -> Any:
    if image.get_typeof("icc-profile-data") or image.interpretation == "cmyk":
        fallback = _FALLBACK_PROFILES.get(image.interpretation, "srgb")
        image = image.icc_transform("srgb", embedded=True, input_profile=fallback)
    image = image.colourspace("srgb").cast("uchar")
    if image.bands > 3:
        # The fourth band is transparency, which is shown against white. Any further bands are dropped.
        image = image[:4].flatten(background=255)
    return image.cast("uchar")


def _save_pyramid(image: Any, target: Path) -> None:
    tile_side = TILE_SIDE
    if max(image.width, image.height) <= TILE_SIDE // 2:
        # libvips will not read back a tile that is much larger than its image.
        tile_side = TILE_SIDE // 2
    with atomic_replace(target) as draft:
        image.tiffsave(
            str(draft),
            compression="jpeg",
            # From 90 up, colour is kept for every pixel. Below, an odd last row is mixed with the tile's padding.
            Q=90,
            keep="none",
            tile=True,
            tile_width=tile_side,
            tile_height=tile_side,
            pyramid=True,
            bigtiff=True,
        )


def _refusal_for(detail: str, original: Path, target: Path, name: str) -> Refusal:
    """From what libvips said of an error."""
    if _FAILED_WRITE.search(detail.replace(str(original), "")):
        message = Message(
            "file.tiles_not_written",
            "%(folder)s: the tiles of %(name)s cannot be written. "
            "Check the disk's free space and the folder's permissions.",
            folder=str(target.parent),
            name=name,
        )
        return StoreUnavailable(message)
    message = Message(
        "file.unreadable_image",
        "%(name)s cannot be read as an image (%(cause)s). Copy or save it again.",
        name=name,
        cause=_first_line(detail.replace(str(original), name)),
    )
    return Refusal(message)


def _first_line(text: str) -> str:
    for line in text.splitlines():
        if line.strip():
            return line.strip()
    return ""


def cut_image(pyramid: Path, full: Size, seen_as: Size, cut: ImageRequest) -> bytes:
    """`seen_as` is the size that the cut refers to. Where it is under the full size, no more detail is read."""
    if seen_as == full:
        image = _read_region(pyramid, full, cut.region, cut.size)
    else:
        level = _open_level(pyramid, shrink=full[0] / seen_as[0])
        image = _resize(level, seen_as).crop(*cut.region)
    image = _resize(image, cut.size)
    if cut.is_mirrored:
        image = image.fliphor()
    image = image.rot(f"d{cut.rotation}")
    if cut.quality in ("gray", "bitonal"):
        image = image.colourspace("b-w")
    if cut.quality == "bitonal":
        image = image > 127
    return bytes(image.write_to_buffer(_SAVERS[cut.format]))


def _read_region(pyramid: Path, full: Size, region: Box, size: Size) -> Any:
    """A region of the full image, from the smallest level that has the detail to show it at that size."""
    left, top, width, height = region
    level = _open_level(pyramid, shrink=min(width / size[0], height / size[1]))
    left, width = _scale_span(left, width, full[0], level.width)
    top, height = _scale_span(top, height, full[1], level.height)
    return level.crop(left, top, width, height)


def _scale_span(start: int, length: int, full_side: int, level_side: int) -> tuple[int, int]:
    """Where a stretch of the full image lies on a level: inside it, and at least a pixel long."""
    scale = level_side / full_side
    start = min(int(start * scale), level_side - 1)
    length = max(1, round(length * scale))
    return start, min(length, level_side - start)


def _open_level(pyramid: Path, shrink: float) -> Any:
    """The smallest level that still has the detail. A viewer rounds its sizes up, which the small margin allows for."""
    base = pyvips.Image.tiffload(str(pyramid))
    # Each page of the file is half the size of the one before.
    halvings = int(max(1, shrink * 1.01)).bit_length() - 1
    page = min(halvings, base.get_n_pages() - 1)
    if page == 0:
        return base
    return pyvips.Image.tiffload(str(pyramid), page=page)


def _resize(image: Any, size: Size) -> Any:
    width, height = size
    if image.width == width and image.height == height:
        return image
    return image.thumbnail_image(width, height=height, size="force")
