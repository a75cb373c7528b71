"""A search with its count, twenty hits and four facets, beside SQLite FTS5; and many searchers during a harvest."""

import sqlite3
import subprocess
from collections.abc import Iterator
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
_SEARCHERS, _MAX_SEARCHES_EACH = 32, 500


class _Fts5:
    """The same tokens. It matches once for the count and all four facets, and keeps one value of each facet."""

    def __init__(self, home: Home, path: Path) -> None:
        self._database = database = sqlite3.connect(path)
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
                values = [next(iter(getattr(entry.record, name)), None) for name in _FACETS.values()]
                database.execute("INSERT INTO facets VALUES (?, ?, ?, ?, ?)", (number, *values))
            database.execute("INSERT INTO words (words) VALUES ('optimize')")

    def search(self, text: str) -> int:
        match = " AND ".join(f'"{" ".join(group[0].tokens)}"' for group in parse_query(text).groups)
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
        peer, mix = _Fts5(home, site.folder / "fts5.sqlite3"), queries()

        def ours(text: str) -> int:
            found = home.index.search(Search(text, facets=tuple(_FACETS)))
            return 0 if found.split_into else found.total

        expect(list(map(ours, mix)), list(map(peer.search, mix)), "The counts")
        times = [[1000 * seconds_of(partial(search, text)) for search in (ours, peer.search)] for text in mix * 2]
    own, theirs = map(p95, zip(*times, strict=True))
    yield Figure(f"Search of {site.size:,} at p95, beside FTS5", own, theirs, "ms", least=10, is_speed_up=True)


def during_a_harvest(sites: Sites) -> Iterator[Figure]:
    """Any answer but 200 ends the benchmark. Each searcher asks again as soon as it is answered."""
    large, incoming, mix = sites.at(1), sites.at(0.08), queries()
    run(large.union, "source", "add", "incoming", incoming.oai, "--prefix", "oai_dc")
    with serving(large.union) as site, ThreadPoolExecutor(_SEARCHERS) as pool:

        def searcher(number: int, most: int, harvest: subprocess.Popen[bytes] | None = None) -> list[float]:
            times = []
            with requests.Session() as session:
                for text in islice(cycle(mix), number, number + most):
                    if harvest and harvest.poll() is not None:
                        break
                    times.append(1000 * seconds_of(partial(_search, session, site, text)))
            return times

        def crowd(most: int, harvest: subprocess.Popen[bytes] | None = None) -> list[float]:
            return [*chain(*pool.map(partial(searcher, most=most, harvest=harvest), range(_SEARCHERS)))]

        quiet = crowd(20)
        with subprocess.Popen(command(large.union, "harvest", "incoming"), stdout=subprocess.DEVNULL) as harvest:
            busy = crowd(_MAX_SEARCHES_EACH, harvest)
        expect(harvest.returncode, 0, "The harvest's status")
    work = f"{_SEARCHERS} searchers at p95 during a harvest ({len(busy):,} searches, no error), beside no harvest"
    yield Figure(work, p95(busy), p95(quiet), "ms")


def _search(session: requests.Session, site: str, text: str) -> None:
    expect(session.get(f"{site}/api/search", params={"q": text}, timeout=60).status_code, 200, f"A search for {text}")
