"""A search with its count, twenty hits and four facets, beside SQLite FTS5; and many searchers during a harvest."""

import sqlite3
import subprocess
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import chain, cycle, islice
from pathlib import Path

import requests

from benchmarks.corpus import queries
from benchmarks.measurement import Figure, command, expect, p95, run, seconds_of, serving
from benchmarks.sites import Sites
from mappings.characters import spaced_tokens
from mappings.queries import parse_query
from store.home import Home
from store.search.union_index import Search
from store.union.records import changed_records

_FACETS = {"type": "types", "creator": "creators", "subject": "subjects", "material": "materials"}
_SEARCHERS = 32
_MAX_SEARCHES_EACH = 500


def _first(values: Sequence[str]) -> str | None:
    if not values:
        return None
    return values[0]


class _Fts5:
    """The same tokens. It matches once for the count and all four facets, and keeps one value of each facet."""

    def __init__(self, home: Home, path: Path) -> None:
        database = sqlite3.connect(path)
        self._database = database
        database.executescript(
            f"""PRAGMA cache_size = -500000; PRAGMA temp_store = MEMORY; PRAGMA synchronous = OFF;
            CREATE VIRTUAL TABLE words USING fts5(text, content='', tokenize="ascii tokenchars '_|'");
            CREATE TABLE facets (id INTEGER PRIMARY KEY, {", ".join(_FACETS)});"""
        )
        with home.database.reading() as reading, database:
            for number, entry in changed_records(reading, 0):
                assert entry
                text = spaced_tokens(entry.record.searchable())
                database.execute("INSERT INTO words (rowid, text) VALUES (?, ?)", (number, text))
                values = [_first(getattr(entry.record, name)) for name in _FACETS.values()]
                database.execute("INSERT INTO facets VALUES (?, ?, ?, ?, ?)", (number, *values))
            database.execute("INSERT INTO words (words) VALUES ('optimize')")

    def search(self, text: str) -> int:
        phrases = [" ".join(group[0].tokens) for group in parse_query(text).groups]
        match = " AND ".join(f'"{phrase}"' for phrase in phrases)
        self._database.execute("SELECT rowid FROM words(?) ORDER BY rank LIMIT 20", (match,)).fetchall()
        counts = (
            f"SELECT * FROM (SELECT {name}, count(*) FROM found GROUP BY 1 ORDER BY 2 DESC LIMIT 10)"
            for name in _FACETS
        )
        found = "WITH found AS MATERIALIZED (SELECT facets.* FROM words(?) CROSS JOIN facets ON id = words.rowid)"
        query = f"{found} SELECT NULL, count(*) FROM found UNION ALL {' UNION ALL '.join(counts)}"
        return int(self._database.execute(query, (match,)).fetchall()[0][1])


def beside_fts5(sites: Sites) -> Iterator[Figure]:
    site = sites.at(1)
    with closing(Home(site.union)) as home:
        peer = _Fts5(home, site.folder / "fts5.sqlite3")
        mix = queries()

        def ours(text: str) -> int:
            return home.index.search(Search(text, facets=tuple(_FACETS))).total

        # The peer knows no concepts, so it has the counts of an exact search.
        exact_counts = [home.index.search(Search(text, limit=0, facets=(), is_exact=True)).total for text in mix]
        expect(exact_counts, list(map(peer.search, mix)), "The counts")
        our_times = []
        peer_times = []
        for text in mix * 2:
            our_times.append(1000 * seconds_of(partial(ours, text)))
            peer_times.append(1000 * seconds_of(partial(peer.search, text)))
    work = f"Search of {site.size:,} at p95, beside FTS5"
    yield Figure(work, p95(our_times), p95(peer_times), "ms", min_ratio=10, is_speed_up=True)


def during_a_harvest(sites: Sites) -> Iterator[Figure]:
    """Any answer but 200 ends the benchmark. Each searcher asks again as soon as it is answered."""
    large = sites.at(1)
    incoming = sites.at(0.08)
    mix = queries()
    run(large.union, "source", "add", "incoming", incoming.oai, "--prefix", "oai_dc")
    with serving(large.union) as site, ThreadPoolExecutor(_SEARCHERS) as pool:

        def searcher(number: int, max_searches: int, harvest: subprocess.Popen[bytes] | None = None) -> list[float]:
            times = []
            with requests.Session() as session:
                for text in islice(cycle(mix), number, number + max_searches):
                    if harvest and harvest.poll() is not None:
                        break
                    times.append(1000 * seconds_of(partial(_search, session, site, text)))
            return times

        def crowd(max_searches: int, harvest: subprocess.Popen[bytes] | None = None) -> list[float]:
            search = partial(searcher, max_searches=max_searches, harvest=harvest)
            return list(chain.from_iterable(pool.map(search, range(_SEARCHERS))))

        quiet = crowd(20)
        with subprocess.Popen(command(large.union, "harvest", "incoming"), stdout=subprocess.DEVNULL) as harvest:
            busy = crowd(_MAX_SEARCHES_EACH, harvest)
        expect(harvest.returncode, 0, "The harvest's status")
    work = f"{_SEARCHERS} searchers at p95 during a harvest ({len(busy):,} searches, no error), beside no harvest"
    yield Figure(work, p95(busy), p95(quiet), "ms")


def _search(session: requests.Session, site: str, text: str) -> None:
    expect(session.get(f"{site}/api/search", params={"q": text}, timeout=60).status_code, 200, f"A search for {text}")
