"""When a datestamp moves, and what a deletion leaves."""

import os
import re
import time
from datetime import datetime

import pytest
import requests
from lxml import etree

from tests.provider.stock import (
    BRONZES,
    PREFIXES,
    at,
    get_record,
    is_deleted,
    listed,
    make_set,
    publish,
    rows,
    set_up,
    stamps,
)
from tests.support.installation import texts

KEYS = ("B1", "B2", "B3")
THEN = "2024-06-30T12:00:00Z"


@pytest.fixture
def museum(museum):
    set_up(museum)
    with at(THEN):
        publish(museum, "bronzes", rows(*KEYS))
    return museum


def moved(museum):
    return [identifier for identifier, stamp in stamps(museum).items() if stamp != THEN]


def test_dates_are_utc_on_a_machine_in_taiwan(museum):
    taipei, began = os.environ | {"TZ": "Asia/Taipei", "PYTHONUNBUFFERED": "1"}, int(time.time())
    with museum.spawn("serve", "--port", 0, env=taipei) as server:
        try:
            with museum.spawn("withdraw", "bronzes", "B1", env=taipei) as withdrawing:
                assert withdrawing.wait(60) == 0
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            query = f"{address}/oai?verb=ListIdentifiers&metadataPrefix=oai_dc"
            recent, old = (
                etree.fromstring(requests.get(f"{query}&{dates}", timeout=30).content)
                for dates in ("from=2024-06-30T12:00:01Z", f"from={THEN}&until={THEN}")
            )
        finally:
            server.terminate()
    response_date, stamp = map(datetime.fromisoformat, texts(recent, "//oai:responseDate | //oai:datestamp"))
    assert began <= stamp.timestamp() <= response_date.timestamp() <= time.time()
    assert texts(old, "//oai:datestamp") == [THEN, THEN]


def test_a_published_edit_moves_that_records_datestamp_alone(museum):
    museum.load("bronzes", rows("B2", title="散氏盤"))
    assert moved(museum) == []
    museum.run("publish", "bronzes", "B2")
    assert moved(museum) == listed(museum, from_="2024-07-01") == [BRONZES[1]]
    assert texts(get_record(museum, BRONZES[1]), "//dc:title") == ["散氏盤"]


def test_reindexing_importing_again_and_editing_a_staff_field_move_no_datestamp(museum):
    museum.run("reindex")
    publish(museum, "bronzes", rows(*KEYS))
    assert publish(museum, "bronzes", rows(*KEYS, 內部備註="待修復"))["updated"] == 3
    museum.run("publish", "bronzes", "--all")
    assert list(stamps(museum).values()) == [THEN] * 3


def test_a_new_base_url_moves_the_records_that_link_to_it(museum):
    with at(THEN):
        museum.run("withdraw", "bronzes", "B3")
    assert moved(museum) == []
    museum.configure(base_url="https://museum.example.org")
    assert moved(museum) == BRONZES[:2]
    assert "https://museum.example.org/c/bronzes/B1" in texts(get_record(museum, BRONZES[0]), "//dc:identifier")


def test_a_withdrawn_record_leaves_a_tombstone_with_a_new_datestamp_and_its_sets(museum):
    with at(THEN):
        make_set(museum, "highlights", ["B1"])
    museum.run("withdraw", "bronzes", "B1")
    assert moved(museum) == listed(museum, set="sets:highlights") == [BRONZES[0]]
    for page in (get_record(museum, BRONZES[0], prefix) for prefix in PREFIXES):
        assert is_deleted(page)
        assert texts(page, "//oai:setSpec") == ["bronzes", "sets:highlights"]
    museum.run("publish", "bronzes", "B1")
    assert not is_deleted(get_record(museum, BRONZES[0]))


def test_tombstones_outlast_their_collection_and_are_within_the_earliest_datestamp(museum):
    museum.run("collection", "remove", "bronzes")
    identify = museum.oai("Identify")
    assert texts(identify, "//oai:deletedRecord") == ["persistent"]
    since = texts(identify, "//oai:earliestDatestamp")[0]
    assert listed(museum, from_=since) == listed(museum, "/oai/bronzes") == listed(museum, set="bronzes") == BRONZES[:3]
    assert all(map(is_deleted, museum.oai_records()))


def test_leaving_a_set_moves_the_datestamp_and_is_no_deletion(museum):
    with at(THEN):
        make_set(museum, "highlights", ["B1", "B2"])
    make_set(museum, "highlights", ["B2"])
    page = get_record(museum, BRONZES[0])
    assert (is_deleted(page), texts(page, "//oai:setSpec")) == (False, ["bronzes"])
    assert (moved(museum), listed(museum, set="sets")) == ([BRONZES[0]], [BRONZES[1]])


def test_a_change_is_not_missed_when_the_machines_clock_is_set_back(museum):
    since = museum.oai("Identify")[0].text
    with at("2020-01-01T00:00:00Z"):
        museum.run("withdraw", "bronzes", "B1")
        assert listed(museum, from_=since) == [BRONZES[0]]
