"""A very large TIFF: the memory to take it in, and a tile from it beside a tile from a small one."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from subprocess import check_output

import pyvips
import requests

from benchmarks.corpus import write_corpus
from benchmarks.measurement import Figure, command, expect, medians, run, serving
from benchmarks.sites import COLLECTION, Sites

_LARGE = (20_000, 15_000)
_SMALL = (2000, 1500)
_TILE = 512


def _write_tiff(path: Path, size: tuple[int, int]) -> Path:
    """Uncompressed strips, as a scanner writes them. Both sizes have the same grain, so their tiles are as hard."""
    bands = [pyvips.Image.gaussnoise(*_SMALL, seed=seed, sigma=60).gaussblur(1.5) for seed in range(3)]
    grain = bands[0].bandjoin(bands[1:]).cast("uchar").copy(interpretation="srgb").copy_memory()
    grain.replicate(size[0] // _SMALL[0], size[1] // _SMALL[1]).tiffsave(str(path))
    return path


def _fetch_a_tile(session: requests.Session, service: str, size: tuple[int, int], random: Random) -> None:
    """A whole tile, from any level that has one."""
    width, height = size
    spans = [_TILE * 2**level for level in range(6)]
    span = random.choice([span for span in spans if span <= height])
    left = span * random.randrange(width // span)
    top = span * random.randrange(height // span)
    response = session.get(f"{service}/{left},{top},{span},{span}/{_TILE},{_TILE}/0/default.jpg", timeout=60)
    expect(response.status_code, 200, "A tile")


def large_image(sites: Sites) -> Iterator[Figure]:
    home = sites.folder / "images"
    sizes = (_LARGE, _SMALL)
    run(home, "import", COLLECTION, write_corpus(sites.folder / "images.csv", 1), "--publish")
    files = [_write_tiff(sites.folder / f"{size[0]}.tif", size) for size in sizes]
    costs = [run(home, "media", "add", COLLECTION, "B00000000", file, "--open") for file in files]
    yield Figure("Memory to take in a 20,000 × 15,000 TIFF, beside 1 GB", costs[0].megabytes, 1000, "MB", max_ratio=1)
    images = json.loads(check_output(command(home, "media", "list", COLLECTION, "B00000000", "--json")))
    with serving(home) as site, requests.Session() as session:
        tiles = [
            partial(_fetch_a_tile, session, f"{site}/iiif/{image['id']}", size, Random(0))
            for image, size in zip(images, sizes, strict=True)
        ]
        large_time, small_time = medians(200, *tiles)
    yield Figure(
        "A tile from it, beside one from a 2,000-pixel image", 1000 * large_time, 1000 * small_time, "ms", max_ratio=2
    )
