"""The machine's clock ran fast, and was corrected. Each kind of harvester still gets the later changes."""

import re
import time
from datetime import datetime

import pytest

from mappings.datestamps import DAY, datestamp
from tests.provider.stock import BRONZES, listed, publish, rows, set_up, stamps
from tests.support.installation import texts

PATHS = ("/oai", "/union/oai")


@pytest.fixture(params=[DAY, 365 * DAY], ids=["a day", "a year"])
def corrected(request, museum, let_time_pass):
    set_up(museum)
    publish(museum, "bronzes", rows("B1", "B2", "B3"))
    let_time_pass(request.param)
    publish(museum, "bronzes", rows("B5"))
    let_time_pass(-request.param + 10)
    return museum


def deletions(museum, path, **dates):
    pages = museum.oai_pages("ListIdentifiers", path, metadataPrefix="oai_dc", **dates)
    return {identifier for page in pages for identifier in texts(page, "//oai:header[@status]/oai:identifier")}


def response_date(museum, path):
    return museum.oai("Identify", path)[0].text


def last_datestamp(museum, path):
    return max(texts(record, "oai:header/oai:datestamp")[0] for record in museum.oai_records(path=path))


def a_second_after_the_last_datestamp(museum, path):
    return datestamp(int(datetime.fromisoformat(last_datestamp(museum, path)).timestamp()) + 1)


def test_later_changes_reach_harvesters_that_go_by_our_dates(corrected, let_time_pass):
    ways = (response_date, last_datestamp, a_second_after_the_last_datestamp)
    for key in ("B1", "B2"):
        watermarks = [(path, way(corrected, path)) for path in PATHS for way in ways]
        known = {path: deletions(corrected, path) for path in PATHS}
        let_time_pass()
        corrected.run("withdraw", "bronzes", key)
        for path, since in watermarks:
            assert len(deletions(corrected, path, from_=since) - known[path]) == 1, (path, since)


def test_later_changes_reach_harvesters_that_go_by_their_own_clock(corrected, let_time_pass):
    since = datestamp(int(time.time()))
    corrected.run("withdraw", "bronzes", "B1")
    let_time_pass(5)
    until = datestamp(int(time.time()) - 2)
    for path in PATHS:
        assert len(deletions(corrected, path, from_=since, until=until)) == 1
        assert len(deletions(corrected, path, from_=since[:10], until=until[:10])) == 1


def test_any_other_until_is_kept_to(corrected, let_time_pass):
    before = stamps(corrected)
    corrected.run("withdraw", "bronzes", "B1")
    assert listed(corrected, until=datestamp(int(time.time()) - 3600)) == []
    assert listed(corrected, until=before[BRONZES[4]]) == [BRONZES[1], BRONZES[2], BRONZES[4]]


def test_our_own_harvester_gets_each_change_and_not_all_of_them_for_ever(corrected, union, let_time_pass):
    union.run("source", "add", "museum", f"{corrected.url}/oai")
    union.harvest("museum")
    for key in ("B1", "B2", "B3"):
        let_time_pass()
        corrected.run("withdraw", "bronzes", key)
        run = union.harvest("museum")
        assert run["deleted"] == 1
    assert run["unchanged"] == 0


def test_the_true_time_catches_up_however_many_changes_are_made(museum, let_time_pass):
    museum.run("init")
    with museum.open() as home:
        home.database.clock.advance(int(time.time()) + 30)
        for _ in range(100):
            with home.database.writing() as writing:
                assert writing.change_id
        let_time_pass(45)
        assert home.database.clock.now() <= time.time()


def test_the_operator_is_told_at_a_change(corrected, caplog):
    corrected.run("withdraw", "bronzes", "B1")
    assert caplog.text.count("ahead of this machine's clock") == 1


def test_the_operator_is_told_when_the_server_starts(corrected):
    with corrected.spawn("serve", "--port", 0) as server:
        server.stdout.readline()
        server.terminate()
        assert re.search(r"Datestamps .* ahead of this machine's clock", server.stderr.read())
