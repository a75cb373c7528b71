"""A union catalogue with one source, "mock", that never waits before it tries again."""

from sqlalchemy import select

from store.database.tables import union_records
from store.union.records import changed_records
from store.union.runs import COUNTS


class MockSource:
    def __init__(self, union, provider, *options, input=None, url=None, **settings):
        self.union = union
        self.provider = provider
        union.configure(**{"harvest_longest_wait_seconds": 0} | settings)
        union.run("source", "add", "mock", url or provider.url, *options, input=input)

    def run(self, *options, expect="complete"):
        status = 0 if expect == "complete" else 1
        (run,) = self.union.json("harvest", "mock", *options, status=status)["runs"]
        assert run["status"] == expect, run["message"]
        return run

    def entries(self):
        with self.union.open() as home:
            return union_entries(home)

    def titles(self):
        return {identifier: entry.record.titles[0] for identifier, entry in self.entries().items()}

    def is_in_step(self):
        return self.titles() == self.provider.titles()

    def quarantine(self):
        return self.union.json("source", "quarantine", "mock")

    def stored_xml(self):
        with self.union.open() as home, home.database.reading() as reading:
            return [xml.decode() for xml in reading.execute(select(union_records.c.xml)).scalars() if xml]


def union_entries(home):
    with home.database.reading() as reading:
        return {entry.oai_identifier: entry for _, entry in changed_records(reading, 0) if entry}


def counts(run):
    """Those that are not zero."""
    return {name: run[name] for name in COUNTS if run[name]}
