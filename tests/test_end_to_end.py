"""From real museums' spreadsheets to a second installation's search."""

import csv
import re
from dataclasses import replace
from random import Random

import opencc
import pytest

from mappings.characters import fold
from mappings.queries import parse_query
from store.search.union_queries import request_for
from store.union.records import changed_records
from tests.support.installation import Installation, find, texts


@pytest.fixture(scope="module")
def pair(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    museum = Installation(folder / "museum")
    union = Installation(folder / "union")
    files = sorted((shared / "collections").glob("*.csv"))
    reports = {path: museum.json("import", path.stem, path, "--publish") for path in files}
    union.run("source", "add", "museum", f"{museum.url}/oai")
    yield museum, union, reports, union.harvest("museum")
    museum.stop()
    union.stop()


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def all_hits(installation, query):
    hits = []
    cursor = ""
    while cursor is not None:
        answer = installation.get("/api/search", params={"q": query, "limit": 100, "cursor": cursor}).json()
        hits += answer["hits"]
        cursor = answer["next"]
    return hits


def test_every_distinct_row_reaches_the_second_installation(pair):
    museum, union, reports, run = pair
    distinct = {path: len(set(map(tuple, read_rows(path)[1:]))) for path in reports}
    assert {path: report["created"] for path, report in reports.items()} == distinct
    total = sum(distinct.values())
    assert total > 20_000
    assert (run["status"], run["added"], run["message"]) == ("complete", total, "")
    assert union.search()["total"] == museum.search()["total"] == total


@pytest.mark.parametrize("prefix", ["oai_dc", "cdwalite"])
def test_every_page_is_valid_and_a_word_finds_every_record_that_shows_it(pair, schema, prefix):
    museum, union, _, _ = pair
    shown = {}
    for page in museum.oai_pages("ListRecords", metadataPrefix=prefix):
        schema.assertValid(page)
        for record in find(page, "//oai:record"):
            shown[texts(record, "oai:header/oai:identifier")[0]] = "\n".join(record[1].itertext()).lower()
    for word in ("鼎", "乾隆", "hanging scroll"):
        holders = {identifier for identifier, text in shown.items() if word in text}
        found = {hit["oai_identifier"] for hit in all_hits(union, f'"{word}"')}
        assert len(holders) > 50
        assert found == holders


def test_chinese_queries_find_what_brute_force_finds_in_either_script(pair):
    museum, union, _, _ = pair
    shown = {
        texts(record, "oai:header/oai:identifier")[0]: "\n".join(record[1].itertext())
        for record in museum.oai_records("cdwalite")
    }
    folded = {identifier: fold(text) for identifier, text in shown.items()}
    random = Random(5)
    simplify = opencc.OpenCC("t2s").convert
    runs = re.findall("[㐀-鿿\U00020000-\U0003ffff]+", "\n".join(shown.values()))
    queries = set()
    while len(queries) < 1000:
        run = random.choice(runs)
        length = random.randint(1, 6)
        start = random.randrange(max(1, len(run) - length + 1))
        queries.add(run[start : start + length])
    with union.open() as home:
        with home.database.reading() as reading:
            identifiers = {number: entry.oai_identifier for number, entry in changed_records(reading, 0)}

        def hits(query):
            request = replace(request_for(parse_query(query)), limit=len(shown))
            return {identifiers[number] for number in home.index.ask(request).numbers}

        for query in sorted(queries):
            wanted = fold(query)
            expected = {identifier for identifier, text in folded.items() if wanted in text}
            assert hits(query) == hits(simplify(query)) == expected, query


def test_importing_again_changes_nothing_and_one_withdrawal_and_one_edit_are_harvested_as_such(pair, shared):
    museum, union, _, _ = pair
    path = shared / "collections" / "npm-bronzes.csv"
    again = museum.json("import", path.stem, path, "--publish")
    assert (again["created"], again["updated"], again["published"]) == (0, 0, 0)
    rows = read_rows(path)
    rows[5][0] += "（改題）"
    museum.run("withdraw", path.stem, rows[9][rows[0].index("id")])
    assert museum.publish(path.stem, rows)["updated"] == 1
    run = union.harvest("museum")
    assert (run["status"], run["added"], run["updated"], run["deleted"]) == ("complete", 0, 1, 1)
    assert union.titles("改題") == [rows[5][0]]
