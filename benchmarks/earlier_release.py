"""A harvest and searches, beside a checkout of an earlier release. Both do the same work in turn."""

import os
import statistics
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import requests

from benchmarks.corpus import queries
from benchmarks.measurement import Figure, command, expect, p95, seconds_of, serving
from benchmarks.sites import Sites

_ROUNDS = 3
_OURS = Path(__file__).resolve().parents[1]
# Beside the usual ones: words that are understood, in both languages.
_UNDERSTOOD = ["宋代花瓶", "Song coin", "清乾隆剔紅盒", "Wen Zhengming", "作者:王羲之", "dragon", "漆器", "行書 軸"]


def beside_release(sites: Sites) -> Iterator[Figure]:
    if sites.release is None:
        return
    site = sites.at(0.08)
    codes = {"ours": _OURS, "earlier": sites.release}
    harvests: dict[str, list[float]] = {name: [] for name in codes}
    for number in range(_ROUNDS):
        for name, code in codes.items():
            home = site.folder / f"{name}-{number}"
            _run(code, home, "source", "add", "museum", site.oai, "--prefix", "oai_dc")
            harvests[name].append(seconds_of(partial(_run, code, home, "harvest")))
    ours, earlier = map(statistics.median, harvests.values())
    yield Figure(f"Harvest of {site.size:,}, beside the earlier release", ours, earlier, "s", max_ratio=1.25)

    searches: dict[str, list[float]] = {name: [] for name in codes}
    with ExitStack() as servers, requests.Session() as session:
        addresses = {}
        for name, code in codes.items():
            addresses[name] = servers.enter_context(serving(site.folder / f"{name}-0", **_options(code)))
            expect(_search(session, addresses[name], ""), site.size, f"Records that {name} can find")
        for text in [*queries(), *_UNDERSTOOD] * _ROUNDS:
            for name, address in addresses.items():
                searches[name].append(1000 * seconds_of(partial(_search, session, address, text)))
    ours, earlier = map(p95, searches.values())
    yield Figure(f"/api/search of {site.size:,} at p95, beside the earlier release", ours, earlier, "ms", max_ratio=1.5)


def _options(code: Path) -> dict[str, object]:
    return {"cwd": code, "env": os.environ | {"PYTHONPATH": str(code)}}


def _run(code: Path, home: Path, *arguments: object) -> None:
    subprocess.run(command(home, *arguments), check=True, stdout=subprocess.DEVNULL, **_options(code))


def _search(session: requests.Session, address: str, text: str) -> int:
    response = session.get(f"{address}/api/search", params={"q": text}, timeout=60)
    expect(response.status_code, 200, f"A search for {text}")
    return int(response.json()["total"])
