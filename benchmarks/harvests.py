"""Harvests beside Sickle, and imports and harvests beside smaller ones."""

import statistics
import sys
from collections.abc import Iterator
from functools import partial
from subprocess import check_output

from benchmarks.measurement import Figure, expect, medians, run, seconds_of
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

    rounds = [(site.harvest(f"round-{number}").seconds, seconds_of(peer)) for number in range(3)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    yield Figure(f"Harvest of {site.size:,}, beside Sickle", ours, theirs, "s", least=0.5, is_speed_up=True)


def growth(sites: Sites) -> Iterator[Figure]:
    """The smaller work is done before the larger and again after it, since a machine's speed drifts in that time."""
    order = sites.at(0.1), sites.at(1), sites.at(0.1, copy=1)
    for work, cost in (("Import and publication", "imported"), ("Harvest over HTTP", "harvested")):
        before, more, after = (getattr(each, cost) for each in order)
        name = f"{work} of {order[1].size:,}, beside {order[0].size:,}"
        yield Figure(f"{name}: time", more.seconds, (before.seconds + after.seconds) / 2, "s", most=12)
        yield Figure(f"{name}: memory", more.megabytes, (before.megabytes + after.megabytes) / 2, "MB", most=1.5)


def many_sources(sites: Sites) -> Iterator[Figure]:
    site = sites.at(0.05)
    more, less = (site.harvest(f"sources-{count}", count).megabytes for count in (10, 1))
    yield Figure(f"Harvest of ten sources of {site.size:,}, beside one: memory", more, less, "MB", most=1.5)


def no_change(sites: Sites) -> Iterator[Figure]:
    small, large = sites.at(0.01), sites.at(1)
    more, less = medians(7, *(partial(run, each.union, "harvest") for each in (large, small)))
    yield Figure(f"Harvest with no change, {large.size:,} held beside {small.size:,}", more, less, "s", most=1.5)
