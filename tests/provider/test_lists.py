"""Selective harvesting, and going from page to page."""

import re
from itertools import product

import pytest

from provider import verbs
from tests.provider.stock import (
    BARE,
    BRONZES,
    EVERYTHING,
    HIGHLIGHTS,
    ODD,
    PAINTINGS,
    WITHDRAWN,
    error,
    identifiers,
    listed,
    oai_id,
    publish,
    rows,
    set_up,
    stamps,
    token,
)
from tests.support.installation import find, texts

JUNE_30 = [*ODD, BARE, PAINTINGS[0]]


def test_a_token_carries_the_format_the_set_and_the_dates(stocked):
    query = {"metadataPrefix": "cdwalite", "set": "paintings", "from_": "2024-07-01"}
    pages = list(stocked.oai_pages("ListRecords", **query))
    assert identifiers(*pages) == [WITHDRAWN, *HIGHLIGHTS]
    assert len(find(pages[1], "//oai:metadata/cdwa:*")) == 2
    assert listed(stocked, set="odd") == ODD
    assert listed(stocked, until="2024-06-29") == BRONZES


def test_a_list_that_fills_its_last_page_ends_there_with_an_empty_token(stocked):
    pages = list(stocked.oai_pages("ListRecords", metadataPrefix="oai_dc", set="bronzes"))
    tokens = [find(page, "//oai:resumptionToken")[0] for page in pages]
    assert [len(identifiers(page)) for page in pages] == [3, 3]
    assert [(element.get("cursor"), element.get("completeListSize")) for element in tokens] == [("0", "6"), ("3", "6")]
    assert tokens[1].text is None


def test_a_list_of_one_page_has_no_token(stocked):
    page = stocked.oai("ListRecords", metadataPrefix="oai_dc", set="bare")
    assert (identifiers(page), find(page, "//oai:resumptionToken")) == ([BARE], [])


def test_a_page_of_large_records_is_cut_short_and_the_list_stays_whole(stocked, monkeypatch):
    monkeypatch.setattr(verbs, "_MAX_PAGE_BYTES", 10_000)
    pages = list(stocked.oai_pages("ListRecords", metadataPrefix="oai_dc", set="bronzes"))
    assert [identifiers(page) for page in pages] == [BRONZES[:3], BRONZES[3:4], BRONZES[4:]]


def test_a_token_can_be_used_again_even_after_a_restart(stocked):
    second = token(stocked.oai("ListIdentifiers", metadataPrefix="oai_dc"))
    answers = [stocked.oai("ListIdentifiers", resumptionToken=second) for _ in range(2)]
    stocked.stop()
    answers.append(stocked.oai("ListIdentifiers", resumptionToken=second))
    assert [identifiers(answer) for answer in answers] == [BRONZES[3:]] * 3
    assert len(set(map(token, answers))) == 1


def test_a_token_needs_no_escaping(stocked):
    queries = [{}, {"set": "sets:highlights"}, {"from_": "0001-01-01", "until": "9999-12-31"}]
    pages = [page for query in queries for page in stocked.oai_pages("ListRecords", metadataPrefix="oai_dc", **query)]
    tokens = list(filter(None, map(token, pages)))
    assert len(tokens) == 15
    assert [text for text in tokens if not re.fullmatch(r"[A-Za-z0-9_-]+", text)] == []


def test_a_token_that_is_damaged_or_of_another_list_is_refused(stocked):
    good = token(stocked.oai("ListRecords", metadataPrefix="oai_dc"))
    damaged = [good[:-1], f"{good}A", f"{good} ", good.swapcase(), good[:20] + good[21:]]
    pages = [stocked.oai("ListRecords", resumptionToken=text) for text in damaged]
    pages += [stocked.oai("ListIdentifiers", resumptionToken=good)]
    pages += [stocked.oai("ListRecords", "/oai/bronzes", resumptionToken=good)]
    assert set(map(error, pages)) == {"badResumptionToken"}


def test_a_day_as_until_covers_that_whole_day_in_utc(stocked):
    assert listed(stocked, from_="2024-06-30", until="2024-06-30") == JUNE_30


@pytest.mark.parametrize(
    ("since", "until", "expected"),
    [
        ("2024-06-30T00:00:00Z", "2024-06-30T23:59:59Z", JUNE_30),
        ("2024-06-30T23:59:59Z", "2024-06-30T23:59:59Z", PAINTINGS[:1]),
        ("2024-06-30T00:00:01Z", "2024-06-30T23:59:58Z", []),
        ("2024-06-29", "2024-06-29", BRONZES),
        ("2024-06-29", "2024-06-29T23:59:59Z", "badArgument"),
    ],
)
def test_days_and_seconds_both_select_inclusively_but_do_not_mix(stocked, since, until, expected):
    refusal = error(stocked.oai("ListIdentifiers", metadataPrefix="oai_dc", from_=since, until=until))
    assert (refusal if refusal == "badArgument" else listed(stocked, from_=since, until=until)) == expected


def test_the_earliest_datestamp_is_a_lower_bound(stocked):
    (earliest,) = texts(stocked.oai("Identify"), "//oai:earliestDatestamp")
    assert earliest == min(stamps(stocked).values())
    assert listed(stocked, from_=earliest) == EVERYTHING


def test_a_parent_set_includes_its_children(stocked):
    assert listed(stocked, set="sets") == listed(stocked, set="sets:highlights") == HIGHLIGHTS
    assert listed(stocked, set="sets:high") == listed(stocked, set="bronze") == []


def test_endpoint_set_and_dates_narrow_a_list_together(stocked):
    days = {identifier: stamp[:10] for identifier, stamp in stamps(stocked).items()}
    paths = {"/oai": EVERYTHING, "/oai/paintings": PAINTINGS}
    sets = {None: EVERYTHING, "odd": ODD, "paintings": PAINTINGS, "sets": HIGHLIGHTS}
    for path, spec, since, until in product(paths, sets, (None, "2024-07-01"), (None, "2024-07-01")):
        within = [item for item in paths[path] if (since or "0") <= days[item] <= (until or "9")]
        expected = [item for item in within if item in sets[spec]]
        pages = list(
            stocked.oai_pages("ListIdentifiers", path, metadataPrefix="oai_dc", set=spec, from_=since, until=until)
        )
        assert identifiers(*pages) == expected
        assert set(texts(pages[0], "//@completeListSize")) <= {str(len(expected))}


@pytest.mark.parametrize("query", [{}, {"set": "objects", "from_": "2000-01-01"}])
def test_paging_while_records_are_edited_added_and_withdrawn_gives_each_once(museum, let_time_pass, query):
    set_up(museum)
    keys = [f"N{number:02}" for number in range(12)]
    publish(museum, "objects", rows(*keys))
    seen = []
    for number, page in enumerate(museum.oai_pages("ListRecords", metadataPrefix="oai_dc", **query)):
        seen += identifiers(page)
        if number < 2:
            let_time_pass()
            publish(museum, "objects", rows(keys[number], keys[-1 - number], f"A{number}", title="改題"))
            museum.run("withdraw", "objects", keys[2 + number], keys[7 + number])
    assert seen == [oai_id("objects", key) for key in (*keys, "A0", "A1")]
    assert texts(page, "//@completeListSize") == ["14"]
