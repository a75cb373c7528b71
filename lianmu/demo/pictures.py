"""A few generated pictures for the demo: ranges of hills, each stamped GENERATED. They show no real object."""

from io import BytesIO
from random import Random
from typing import Any

import pyvips

from mappings.pictures import Access
from store.accounts.rights import operator
from store.collections.records import all_records
from store.home import Home
from store.operations.attachments import attach
from store.operations.record_edits import edit_session

CAPTION = "示意圖，由程式產生 A generated image"

# A collection of the demo, and the images of its first records.
_WANTED = {
    "hwakang-art": [
        [Access.OPEN],
        [Access.OPEN],
        [Access.RESTRICTED],
        [Access.OPEN, Access.OPEN, Access.OPEN, Access.CLOSED],
    ],
    "taipei-pictures": [[Access.OPEN], [Access.OPEN]],
}
_WIDTH, _HEIGHT = 1600, 1200
_PAPER, _INKS = (240, 232, 212), ((52, 58, 62), (48, 78, 84), (88, 66, 48), (58, 76, 54))
_STAMP = (
    " ## ### #  # ### ##   #  ### ### ## ",
    "#   #   ## # #   # # # #  #  #   # #",
    "# # ##  # ## ##  ##  ###  #  ##  # #",
    "# # #   #  # #   # # # #  #  #   # #",
    " ## ### #  # ### # # # #  #  ### ## ",
)


def add_pictures(home: Home, author: str) -> None:
    for name, wanted in _WANTED.items():
        with edit_session(home, name, operator(author)) as session:
            for record, accesses in zip(list(all_records(session.writing, session.collection)), wanted, strict=False):
                for number, access in enumerate(accesses, 1):
                    file_name = f"{record.key}-{number}.jpg"
                    original = home.files.take(BytesIO(_hills(Random(file_name))), file_name)
                    attach(session, record, original, access, caption=CAPTION)


def _hills(random: Random) -> bytes:
    across, down, ink = pyvips.Image.xyz(_WIDTH, 1)[0], pyvips.Image.xyz(_WIDTH, _HEIGHT)[1], random.choice(_INKS)
    darkness: Any = 0
    for distance in range(4):
        waves: Any = [
            (across * (random.uniform(0.2, 0.4) * 2.1**n) + random.uniform(0, 360)).sin() * (95 / 1.9**n)
            for n in range(6)
        ]
        below = down - (pyvips.Image.sum(waves) + 330 + 190 * distance).copy_memory().replicate(1, _HEIGHT)
        darkness = (below > 0).ifthenelse((0.3 + 0.2 * distance) / (below * below / 12_000 + 1), darkness)
    picture = darkness * [dark - light for dark, light in zip(ink, _PAPER, strict=True)] + list(_PAPER)
    letters = pyvips.Image.new_from_array([[255 * (each == "#") for each in row] for row in _STAMP]).zoom(10, 10)
    stamp = letters.embed(_WIDTH - letters.width - 60, 60, _WIDTH, _HEIGHT)
    return bytes(
        stamp.ifthenelse([156, 52, 32], picture).cast("uchar").copy(interpretation="srgb").jpegsave_buffer(Q=85)
    )
