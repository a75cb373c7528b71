"""Pixels, with libvips: an original becomes an upright sRGB pyramid with no metadata, and tiles are cut from that."""

import logging
import re
from pathlib import Path
from typing import Any

import pyvips

from mappings.iiif import TILE, ImageRequest, Size
from mappings.messages import Message
from mappings.refusal import Refusal
from store.database import StoreUnavailable
from store.files import replacing

# libvips would otherwise log each odd tag of a TIFF, and keep files open in its cache.
logging.getLogger("pyvips").setLevel(logging.CRITICAL)
pyvips.cache_set_max(0)

_LOADERS = {"TIFF": "tiffload", "JPEG": "jpegload", "PNG": "pngload", "GIF": "gifload", "WebP": "webpload"}
# libvips has one class of error for a bad image and for a full disk.
_FAILED_WRITE = re.compile("write error|write failed|unable to write|for write|error writing|no space left", re.I)
_SAVERS = {"jpg": ".jpg[Q=85,keep=none]", "png": ".png[keep=none]", "webp": ".webp[Q=85,keep=none]"}


def make_pyramid(original: Path, format: str, target: Path, name: str, most_pixels: int) -> Size:
    try:
        image = _load(original, format, "sequential")
        if image.width * image.height > most_pixels:
            raise Refusal(
                Message(
                    "file.too_many_pixels",
                    "%(name)s is %(width)s by %(height)s pixels, over the limit. "
                    "Scale it down, or raise max_image_megapixels.",
                    name=name,
                    width=image.width,
                    height=image.height,
                )
            )
        if image.get_typeof("orientation") and image.get("orientation") != 1:
            # Turning needs the whole image at hand, which libvips keeps on disk when it is large.
            image = _load(original, format, "random").autorot()
        image = _as_srgb(image)
        with replacing(target) as draft:
            # libvips will not read back a tile that is much larger than its image.
            side = TILE if max(image.width, image.height) > TILE // 2 else TILE // 2
            tiles = {"tile": True, "tile_width": side, "tile_height": side, "pyramid": True, "bigtiff": True}
            # From 90 up, colour is kept for every pixel. Below, an odd last row is mixed with the tile's padding.
            image.tiffsave(str(draft), compression="jpeg", Q=90, keep="none", **tiles)
    except pyvips.Error as error:
        if _FAILED_WRITE.search(error.detail.replace(str(original), "")):
            cure = "Check the disk's free space and the folder's permissions."
            raise StoreUnavailable(f"{target.parent}: the tiles of {name} cannot be written. {cure}") from None
        cause = next(filter(None, map(str.strip, error.detail.replace(str(original), name).splitlines())), "")
        raise Refusal(
            Message(
                "file.unreadable_image",
                "%(name)s cannot be read as an image (%(cause)s). Copy or save it again.",
                name=name,
                cause=cause,
            )
        ) from None
    return image.width, image.height


def _load(path: Path, format: str, access: str) -> Any:
    # The loader is named, so that libvips cannot be talked into any of its others.
    return getattr(pyvips.Image, _LOADERS[format])(str(path), access=access, fail_on="error")


def _as_srgb(image: Any) -> Any:
    if image.get_typeof("icc-profile-data") or image.interpretation == "cmyk":
        # The profile named here is used where the embedded one is missing or does not fit.
        fallback = {"cmyk": "cmyk", "b-w": "sgrey", "grey16": "sgrey"}.get(image.interpretation, "srgb")
        image = image.icc_transform("srgb", embedded=True, input_profile=fallback)
    image = image.colourspace("srgb").cast("uchar")
    return (image[:4].flatten(background=255) if image.bands > 3 else image).cast("uchar")


def cut_image(pyramid: Path, full: Size, seen_as: Size, cut: ImageRequest) -> bytes:
    """`seen_as` is the size that the cut refers to. Where it is under the full size, no more detail is read."""
    left, top, across, down = cut.region
    if seen_as != full:
        image = _resized(_level(pyramid, full[0] / seen_as[0]), seen_as).crop(*cut.region)
    else:
        level = _level(pyramid, min(across / cut.size[0], down / cut.size[1]))
        x, y = level.width / full[0], level.height / full[1]
        left, top = min(int(left * x), level.width - 1), min(int(top * y), level.height - 1)
        across, down = (
            min(max(1, round(across * x)), level.width - left),
            min(max(1, round(down * y)), level.height - top),
        )
        image = level.crop(left, top, across, down)
    image = _resized(image, cut.size)
    image = (image.fliphor() if cut.is_mirrored else image).rot(f"d{cut.rotation}")
    if cut.quality in ("gray", "bitonal"):
        image = image.colourspace("b-w") if cut.quality == "gray" else image.colourspace("b-w") > 127
    return bytes(image.write_to_buffer(_SAVERS[cut.format]))


def _level(pyramid: Path, shrink: float) -> Any:
    """The smallest level that still has the detail. A viewer rounds its sizes up, which the small margin allows for."""
    base, wanted = pyvips.Image.tiffload(str(pyramid)), int(max(1, shrink * 1.01)).bit_length() - 1
    page = min(wanted, base.get_n_pages() - 1)
    return pyvips.Image.tiffload(str(pyramid), page=page) if page else base


def _resized(image: Any, size: Size) -> Any:
    return (
        image if (image.width, image.height) == size else image.thumbnail_image(size[0], height=size[1], size="force")
    )
