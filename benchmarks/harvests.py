"""Harvests beside Sickle, and imports and harvests beside smaller ones."""

import statistics
import sys
from collections.abc import Iterator
from functools import partial
from subprocess import check_output

from benchmarks.measurement import Cost, Figure, expect, medians, run, seconds_of
from benchmarks.sites import Sites

_SICKLE = """
import sys, sickle
print(sum(1 for record in sickle.Sickle(sys.argv[1]).ListRecords(metadataPrefix="oai_dc") if record.metadata))
"""


def beside_sickle(sites: Sites) -> Iterator[Figure]:
    site = sites.at(0.08)
    fetch = [sys.executable, "-c", _SICKLE, site.oai]

    def peer() -> None:
        expect(int(check_output(fetch)), site.size, "Records that Sickle read")

    our_times = []
    peer_times = []
    for number in range(3):
        our_times.append(site.harvest(f"round-{number}").seconds)
        peer_times.append(seconds_of(peer))
    ours = statistics.median(our_times)
    theirs = statistics.median(peer_times)
    yield Figure(f"Harvest of {site.size:,}, beside Sickle", ours, theirs, "s", min_ratio=0.5, is_speed_up=True)


def growth(sites: Sites) -> Iterator[Figure]:
    """The smaller work is done before the larger and again after it, since a machine's speed drifts in that time."""
    small = sites.at(0.1)
    large = sites.at(1)
    small_again = sites.at(0.1, copy=1)
    sizes = f"{large.size:,}, beside {small.size:,}"
    yield from _compare(f"Import and publication of {sizes}", small.imported, large.imported, small_again.imported)
    yield from _compare(f"Harvest over HTTP of {sizes}", small.harvested, large.harvested, small_again.harvested)


def _compare(work: str, before: Cost, large: Cost, after: Cost) -> Iterator[Figure]:
    yield Figure(f"{work}: time", large.seconds, (before.seconds + after.seconds) / 2, "s", max_ratio=12)
    yield Figure(f"{work}: memory", large.megabytes, (before.megabytes + after.megabytes) / 2, "MB", max_ratio=1.5)


def many_sources(sites: Sites) -> Iterator[Figure]:
    site = sites.at(0.05)
    ten = site.harvest("sources-10", sources=10).megabytes
    one = site.harvest("sources-1", sources=1).megabytes
    yield Figure(f"Harvest of ten sources of {site.size:,}, beside one: memory", ten, one, "MB", max_ratio=1.5)


def no_change(sites: Sites) -> Iterator[Figure]:
    small = sites.at(0.01)
    large = sites.at(1)
    large_time, small_time = medians(7, partial(run, large.union, "harvest"), partial(run, small.union, "harvest"))
    work = f"Harvest with no change, {large.size:,} held beside {small.size:,}"
    yield Figure(work, large_time, small_time, "s", max_ratio=1.5)
