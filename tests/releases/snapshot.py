"""What an installation shows that no upgrade may change."""

import csv
import io

from store.collections.collections import get_collection
from store.collections.history import find_revision, record_history
from store.collections.records import get_records
from tests.support.installation import texts

_QUERIES = ("", "谢篮", "油燈", "算盤", "鼎", "藏品")
_KEYS = ("A1", "甲/2", "A3")


def shown_by(museum, known):
    collections = {each["name"]: each for each in museum.json("collection", "list")}
    return {
        "identity": texts(museum.oai("Identify"), "//oai:repositoryName | //oai:baseURL | //oai:earliestDatestamp"),
        "lists": {path: [*map(_entry, museum.oai_records(path=path))] for path in ("/oai", "/union/oai")},
        "counts": {name: [each["records"], each["published"]] for name, each in collections.items()},
        "exports": {name: _exported(museum, name) for name in collections},
        "searches": {
            query: sorted(hit["id"] for hit in museum.search(query)["hits"]) for query in (*_QUERIES, known["private"])
        },
        "records": _histories(museum),
    }


def _entry(record):
    return " | ".join(texts(record, "oai:header/* | oai:header/@status | .//dc:title"))


def _exported(museum, name):
    rows = csv.DictReader(io.StringIO(museum.run("export", name, "--format", "csv").stdout.lstrip("\ufeff")))
    return [{heading: cell for heading, cell in row.items() if cell} for row in rows]


def _histories(museum):
    with museum.open() as home, home.database.reading() as reading:
        return {
            record.key: {
                "state": str(record.state),
                "first": find_revision(reading, record, 1),
                "history": [f"{each.action} {each.actor} {each.at}" for each in record_history(reading, record)],
            }
            for record in get_records(reading, get_collection(reading, "objects"), _KEYS)
        }
