"""A few generated pictures for the demo: ranges of hills, each stamped GENERATED. They show no real object."""

from io import BytesIO
from random import Random
from typing import Any

import pyvips

from mappings.pictures import PictureAccess
from store.accounts.rights import operator
from store.collections.records import all_records
from store.home import Home
from store.operations.attachments import attach_file
from store.operations.record_edits import edit_session

CAPTION = "示意圖，由程式產生 A generated image"

# For each of a collection's first records, the access of each image that it gets.
_IMAGE_ACCESS = {
    "hwakang-art": [
        [PictureAccess.OPEN],
        [PictureAccess.OPEN],
        [PictureAccess.RESTRICTED],
        [PictureAccess.OPEN, PictureAccess.OPEN, PictureAccess.OPEN, PictureAccess.CLOSED],
    ],
    "example-museum": [[PictureAccess.OPEN], [PictureAccess.OPEN]],
    "taipei-pictures": [[PictureAccess.OPEN], [PictureAccess.OPEN]],
}
_WIDTH = 1600
_HEIGHT = 1200
_RANGES = 4
_OCTAVES = 6
_PAPER = (240, 232, 212)
_INKS = ((52, 58, 62), (48, 78, 84), (88, 66, 48), (58, 76, 54))
_STAMP_COLOUR = (156, 52, 32)
_STAMP_SCALE = 10
_STAMP_MARGIN = 60
_STAMP = (
    " ## ### #  # ### ##   #  ### ### ## ",
    "#   #   ## # #   # # # #  #  #   # #",
    "# # ##  # ## ##  ##  ###  #  ##  # #",
    "# # #   #  # #   # # # #  #  #   # #",
    " ## ### #  # ### # # # #  #  ### ## ",
)


def add_pictures(home: Home, author: str) -> None:
    for collection_name, access_by_record in _IMAGE_ACCESS.items():
        with edit_session(home, collection_name, operator(author)) as session:
            records = list(all_records(session.writing, session.collection))
            for record, access_by_image in zip(records, access_by_record, strict=False):
                for number, access in enumerate(access_by_image, 1):
                    file_name = f"{record.key}-{number}.jpg"
                    jpeg = _draw_picture(Random(file_name))
                    original = home.files.add(BytesIO(jpeg), file_name)
                    attach_file(session, record, original, access, caption=CAPTION)


def _draw_picture(random: Random) -> bytes:
    ink = random.choice(_INKS)
    paper_to_ink = [dark - light for dark, light in zip(ink, _PAPER, strict=True)]
    hills = _draw_hills(random) * paper_to_ink + list(_PAPER)
    stamped = _draw_stamp().ifthenelse(list(_STAMP_COLOUR), hills)
    picture = stamped.cast("uchar").copy(interpretation="srgb")
    return bytes(picture.jpegsave_buffer(Q=85))


def _draw_hills(random: Random) -> Any:
    """How much ink each pixel has, from 0 to 1. Nearer ranges are lower and darker, and each fades below its ridge."""
    y = pyvips.Image.xyz(_WIDTH, _HEIGHT)[1]
    darkness = 0
    for nearness in range(_RANGES):
        ridge = _draw_ridge(random) + 330 + 190 * nearness
        depth = y - ridge.copy_memory().replicate(1, _HEIGHT)
        shade = (0.3 + 0.2 * nearness) / (depth * depth / 12_000 + 1)
        darkness = (depth > 0).ifthenelse(shade, darkness)
    return darkness


def _draw_ridge(random: Random) -> Any:
    """One row of heights: a sum of sine waves, each about half as long and as high as the one before."""
    x = pyvips.Image.xyz(_WIDTH, 1)[0]
    waves = []
    for octave in range(_OCTAVES):
        frequency = random.uniform(0.2, 0.4) * 2.1**octave
        phase = random.uniform(0, 360)
        amplitude = 95 / 1.9**octave
        waves.append((x * frequency + phase).sin() * amplitude)
    return pyvips.Image.sum(waves)


def _draw_stamp() -> Any:
    """A mask of the picture's size, with the letters at the top right."""
    pixel_of = {"#": 255, " ": 0}
    pixels = []
    for row in _STAMP:
        pixels.append([pixel_of[mark] for mark in row])
    letters = pyvips.Image.new_from_array(pixels).zoom(_STAMP_SCALE, _STAMP_SCALE)
    left = _WIDTH - letters.width - _STAMP_MARGIN
    return letters.embed(left, _STAMP_MARGIN, _WIDTH, _HEIGHT)
