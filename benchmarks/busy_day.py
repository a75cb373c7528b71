"""The longest that anyone waits while long work runs: an import, a change of profile, a reindex and downloads."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from itertools import count, cycle
from pathlib import Path
from threading import Event

import requests
import yaml

from benchmarks.measurement import Figure, command, expect, run, seconds_of, serving
from benchmarks.sites import COLLECTION, Sites
from store.home import Home

_MAX_WAIT_SECONDS = 2
_DOWNLOADS = 12
_PAUSE_SECONDS = 0.5
_USER = "supervisor"
_PASSWORD = "a long enough password"

# Makes one request each time that it is asked for the next, and gives the request's name and its seconds.
Visitor = Iterator[tuple[str, float]]


def longest_waits(sites: Sites) -> Iterator[Figure]:
    size = round(sites.largest * 0.1)
    home = sites.folder / "busy"
    home.mkdir()
    if sites.database_url:
        (home / "lianmu.toml").write_text(f'database_url = "{sites.database_url}"\n', encoding="utf-8")
    held = size // 4
    run(home, "import", COLLECTION, sites.corpus(held), "--publish")
    add_user = command(home, "user", "add", _USER, "--role", "admin", "--password-stdin")
    subprocess.run(add_user, input=_PASSWORD, text=True, check=True, stdout=subprocess.DEVNULL)
    token = subprocess.check_output(command(home, "user", "token", _USER), text=True).strip()
    corpus = sites.corpus(size)

    with serving(home) as site, closing(Home(home)) as opened:
        # A new server first builds the indexes of the collections' own pages.
        while any(index.is_behind() for index in opened.collection_indexes):
            time.sleep(1)
        visitors = [
            _cataloguer(site, token),
            _supervisor(site, token),
            _signer(site),
            _researcher(site),
            _monitor(site),
        ]

        print(f"Importing {size:,} records, with a change of profile, a reindex and downloads", file=sys.stderr)
        works = [
            ("import", "more", corpus, "--publish"),
            ("profile", "apply", COLLECTION, _profile_with_a_moved_field(home)),
            ("reindex",),
        ]
        with _visiting(visitors) as waits, _downloading(site), ThreadPoolExecutor(len(works)) as pool:
            list(pool.map(lambda arguments: run(home, *arguments), works))
        yield from _figures(
            f"during an import of {size:,}, a profile change, a reindex and {_DOWNLOADS} downloads", waits
        )

        # The supervisor's record is withdrawn.
        for name, count_wanted in ((COLLECTION, held - 1), ("more", size)):
            found = requests.get(f"{site}/api/search", params={"source": name}, timeout=60).json()["total"]
            expect(found, count_wanted, f"Records of {name} that can be found")


def _figures(when: str, waits: dict[str, list[float]]) -> Iterator[Figure]:
    for name, times in sorted(waits.items()):
        work = f"The longest of {len(times):,} waits for {name} {when}, beside the limit"
        yield Figure(work, max(times), _MAX_WAIT_SECONDS, "s", max_ratio=1)


def _profile_with_a_moved_field(home: Path) -> Path:
    """Every record is converted, and every title is rendered differently."""
    profile = yaml.safe_load(subprocess.check_output(command(home, "profile", "show", COLLECTION), text=True))
    [title] = [field for field in profile["fields"] if field.get("role") == "title"]
    old_id = title["id"]
    title |= {"id": "moved_title", "was": old_id}
    text = yaml.safe_dump(profile, allow_unicode=True, sort_keys=False)
    path = home.with_name("changed-profile.yaml")
    path.write_text(text.replace(f"{{{old_id}}}", "{moved_title}。"), encoding="utf-8")
    return path


@contextmanager
def _visiting(visitors: Sequence[Visitor]) -> Iterator[dict[str, list[float]]]:
    waits: dict[str, list[float]] = {}
    stop = Event()

    def visit(visitor: Visitor) -> None:
        for name, seconds in visitor:
            waits.setdefault(name, []).append(seconds)
            if stop.wait(_PAUSE_SECONDS):
                return

    with ThreadPoolExecutor(len(visitors)) as pool:
        visits = pool.map(visit, visitors)
        try:
            yield waits
        finally:
            stop.set()
        list(visits)


@contextmanager
def _downloading(site: str) -> Iterator[None]:
    """Each downloader begins again as soon as it has the file, or soon after it is told that the server is busy."""
    stop = Event()

    def download(_: int) -> int:
        files = 0
        while not stop.is_set():
            with requests.get(f"{site}/search.csv", stream=True, timeout=600) as response:
                if response.status_code == 503:
                    stop.wait(1)
                    continue
                expect(response.status_code, 200, "A download")
                for _chunk in response.iter_content(1 << 16):
                    pass
                files += 1
        return files

    with ThreadPoolExecutor(_DOWNLOADS) as pool:
        downloads = pool.map(download, range(_DOWNLOADS))
        try:
            yield
        finally:
            stop.set()
        expect(sum(downloads) > 0, True, "Whether any download was finished")


def _timed(name: str, request: Callable[[], requests.Response], *statuses: int) -> tuple[str, float]:
    def ask() -> None:
        response = request()
        expect(response.status_code in statuses, True, f"Whether {name} got {statuses} ({response.status_code})")

    return name, seconds_of(ask)


def _api(site: str, token: str, method: str, path: str, body: object = None) -> requests.Response:
    address = f"{site}/api/collections/{COLLECTION}/records/{path}"
    return requests.request(method, address, json=body, headers={"Authorization": f"Bearer {token}"}, timeout=600)


def _cataloguer(site: str, token: str) -> Visitor:
    fields = _api(site, token, "GET", "B00000001").json()["fields"]
    label = next(label for label in fields if label != "id")
    for number in count():
        body = {"fields": {label: f"修改 {number}"}}
        yield _timed("a save", partial(_api, site, token, "PATCH", "B00000001", body), 200)


def _supervisor(site: str, token: str) -> Visitor:
    while True:
        withdrawal = _timed("a withdrawal", lambda: _api(site, token, "POST", "B00000002/withdraw"), 200, 202)
        found = requests.get(f"{site}/api/search", params={"q": "B00000002", "source": COLLECTION}, timeout=600)
        expect(found.json()["total"], 0, "Hits for a record that was just withdrawn")
        yield withdrawal
        # With no pause after it, so that the record is withdrawn whenever the visits end.
        _timed("a publication", lambda: _api(site, token, "POST", "B00000002/publish"), 200, 202)


def _signer(site: str) -> Visitor:
    while True:
        with requests.Session() as session:
            page = session.get(f"{site}/staff/sign-in", timeout=600).text
            form = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page))
            form |= {"name": _USER, "password": _PASSWORD}
            sign_in = partial(session.post, f"{site}/staff/sign-in", form, allow_redirects=False, timeout=600)
            yield _timed("a sign-in", sign_in, 303)
            yield _timed("a staff search", partial(session.get, f"{site}/staff/c/{COLLECTION}?q=山水"), 200)
            time.sleep(4 * _PAUSE_SECONDS)


def _researcher(site: str) -> Visitor:
    for text in cycle(["山水", "清", "青銅 鼎", "乾隆", "龍", "行書"]):
        yield _timed("a search", partial(requests.get, f"{site}/search", {"q": text}), 200)
        yield _timed("a collection's search", partial(requests.get, f"{site}/c/{COLLECTION}", {"q": text}), 200)


def _monitor(site: str) -> Visitor:
    while True:
        yield _timed("/healthz", partial(requests.get, f"{site}/healthz"), 200)
