import gc
from dataclasses import replace
from itertools import count
from urllib.parse import quote

import pytest

from harvester.protocol.responses import OaiResponse
from mappings.datestamps import DAY, datestamp
from store.union.records import latest_change
from tests.support.harvests import MockSource, counts
from tests.support.provider import FORMATS
from tests.support.wire import changed, cut, instead, replaced, status

TOKEN = "<resumptionToken.*</resumptionToken>"


@pytest.fixture
def mock(union, provider):
    provider.fill(25)
    return MockSource(union, provider)


def last_change(union):
    with union.open() as home, home.database.reading() as reading:
        return latest_change(reading)


def keep_the_place(provider, opening=("verb", "ListRecords")):
    """One token for every page: the server remembers where its harvester is."""
    place = []

    def twist(answer, request):
        if "resumptionToken" in request.arguments:
            answer = provider.answer(replace(request, pairs=[opening, ("resumptionToken", place.pop())]))
        place.append(token := answer.body.decode().partition("</resumptionToken>")[0].rpartition(">")[2])
        return replace(answer, body=answer.body.replace(token.encode(), b"same")) if token else answer

    provider.misbehave(twist)


def test_a_plain_harvest_asks_for_each_thing_once(mock, provider):
    run = mock.run()
    assert (counts(run), run["message"]) == ({"added": 25}, "")
    assert [request.verb for request in provider.requests] == ["Identify", "ListMetadataFormats", "ListSets"] + [
        "ListRecords"
    ] * 3
    assert {request.method for request in provider.requests} == {"GET"}


@pytest.mark.parametrize("ending", ["", "<resumptionToken/>", "<resumptionToken>\n  </resumptionToken>"])
def test_an_absent_empty_or_blank_token_ends_the_list(mock, provider, ending):
    provider.misbehave(replaced(TOKEN, ending), page=3)
    mock.run()
    assert provider.pages_asked() == [1, 2, 3]


def test_a_token_is_encoded_once_and_sent_with_the_verb_alone(mock, provider):
    provider.token_prefix = "a+b c&set=x/%2B%41#?;典|"
    assert counts(mock.run()) == {"added": 25}
    second = provider.asked()[1]
    assert set(second.arguments) == {"verb", "resumptionToken"}
    assert quote(provider.token_prefix, safe="") in second.target


def test_the_query_is_repeated_for_a_source_that_needs_it(union, provider):
    provider.fill(25, sets=("a",))

    def forgetful(answer, request):
        if "metadataPrefix" not in request.arguments or "set" not in request.arguments:
            return provider.error("badArgument")
        bare = [pair for pair in request.pairs if pair[0] in ("verb", "resumptionToken")]
        return provider.answer(replace(request, pairs=bare)) if request.page > 1 else answer

    provider.misbehave(forgetful)
    assert counts(MockSource(union, provider, "--set", "a", "--repeat-arguments").run()) == {"added": 25}


@pytest.mark.parametrize("has_new_tokens", [False, True])
def test_a_list_that_never_ends_is_given_up(mock, provider, has_new_tokens):
    numbers = count(step=has_new_tokens)
    empty = "<ListRecords><resumptionToken>t{}</resumptionToken></ListRecords>"
    provider.misbehave(
        lambda answer, asked: answer if asked.page == 1 else provider.envelope(empty.format(next(numbers)))
    )
    assert "does not end" in mock.run(expect="partial")["message"]
    assert len(provider.asked()) == (31 if has_new_tokens else 5)


def test_a_page_that_comes_again_and_again_is_counted_once(mock, provider):
    provider.misbehave(lambda *_: provider.answer(provider.asked()[0]))
    assert counts(mock.run(expect="partial")) == {"added": 10}


def test_one_token_for_every_page_is_no_loop(mock, provider):
    provider.page_size = 3
    provider.put(7, more="<unclosed>")
    keep_the_place(provider)
    assert counts(mock.run()) == {"added": 24, "quarantined": 1}


def test_a_lost_page_that_its_token_cannot_ask_for_again_restarts_the_list(mock, provider):
    provider.page_size, provider.announces_size = 5, False
    keep_the_place(provider)
    provider.misbehave(cut(0.5, has_length=True), page=0, times=1)
    assert counts(mock.run()) == {"added": 25}


@pytest.mark.parametrize("code", [200, 422, 500])
def test_an_expired_token_restarts_the_list(mock, provider, code):
    provider.misbehave(instead(replace(provider.error("badResumptionToken"), status=code)), page=3, times=1)
    assert counts(mock.run()) == {"added": 25}
    assert provider.pages_asked() == [1, 2, 3, 1, 2, 3]


def test_a_token_that_always_expires_leaves_the_watermark_where_it_was(mock, provider):
    mock.run()
    provider.ahead += 3600
    for number in range(25):
        provider.put(number, "changed")
    provider.ahead += 3600
    provider.behave()
    provider.misbehave(instead(provider.error("badResumptionToken")), page=2)
    assert counts(mock.run(expect="partial")) == {"updated": 10}
    assert provider.pages_asked() == [1, 2] * 4
    provider.behave()
    mock.run()
    assert mock.is_in_step()


@pytest.mark.parametrize("code", [200, 404, 422])
def test_no_records_match_is_a_quiet_day_under_any_status(mock, provider, code):
    mock.run()
    provider.misbehave(changed(status=code))
    assert counts(mock.run()) == {}


def test_an_oai_error_under_a_client_error_is_named_and_not_tried_again(union, provider):
    provider.misbehave(changed(status=422))
    assert "cannotDisseminateFormat" in MockSource(union, provider, "--prefix", "x").run(expect="failed")["message"]
    assert len(provider.asked()) == 1


def test_no_records_match_for_a_token_is_the_end_only_if_the_size_agrees(mock, provider):
    provider.announces_size = False
    provider.misbehave(instead(provider.error("noRecordsMatch")), page=3)
    assert "cut short" in mock.run(expect="partial")["message"]
    provider.misbehave(replaced("<resumptionToken", '<resumptionToken completeListSize="20"'))
    assert counts(mock.run()) == {"unchanged": 20}


@pytest.mark.parametrize("claims_seconds", [False, True])
def test_a_source_that_takes_only_days_is_asked_by_days(mock, provider, claims_seconds):
    provider.takes_seconds = False
    provider.misbehave(replaced("YYYY-MM-DD", "YYYY-MM-DD" + "Thh:mm:ssZ" * claims_seconds), "Identify")
    mock.run()
    provider.put(1, "changed")
    assert counts(mock.run()) == {"updated": 1}
    assert [len(request.arguments["from"]) for request in provider.asked()[3:]] == [20] * claims_seconds + [10]


@pytest.mark.parametrize("ahead", [-900 * DAY, 900 * DAY])
def test_the_watermark_is_the_sources_own_time_at_the_start_less_an_overlap(union, provider, ahead):
    provider.ahead = ahead
    provider.fill(25)

    def edit_behind_the_harvester(answer, _):
        provider.put(1, "changed")
        provider.ahead += 7200
        return answer

    provider.misbehave(edit_behind_the_harvester, page=2, times=1)
    mock, before = MockSource(union, provider), provider.now
    mock.run()
    assert counts(mock.run()) == {"updated": 1}
    changed_at = provider.items["oai:mock.example.org:0001"].stamp
    assert datestamp(before - 60) <= provider.asked()[-1].arguments["from"] <= datestamp(changed_at - 60)


def test_a_source_that_ignores_from_changes_nothing(mock, provider):
    provider.obeys_from = False
    mock.run()
    before = last_change(mock.union)
    assert counts(mock.run()) == {"unchanged": 25}
    assert last_change(mock.union) == before


def test_each_set_has_its_own_watermark(union, provider):
    provider.fill(5, sets=("a",))
    provider.fill(5, first=5, sets=("b",))
    mock = MockSource(union, provider, "--set", "a")
    mock.run()
    union.run("source", "edit", "mock", "--set", "a", "--set", "b")
    provider.misbehave(lambda answer, asked: replace(answer, status=500) if asked.arguments["set"] == "b" else answer)
    assert 'Set "b"' in mock.run(expect="partial")["message"]
    provider.behave()
    assert counts(mock.run()) == {"added": 5}
    assert [(request.arguments["set"], "from" in request.arguments) for request in provider.asked()] == [
        ("a", True),
        ("b", False),
    ]


def test_a_record_in_two_sets_is_kept_once_with_both(union, provider):
    both = provider.put(1, sets=("a", "b:c"))
    provider.put(2, sets=("other",))
    provider.misbehave(replaced("<setSpec>.*</setSpec>", ""))
    mock = MockSource(union, provider, "--set", "a", "--set", "b")
    assert counts(mock.run()) == {"added": 1}
    assert {name: entry.sets for name, entry in mock.entries().items()} == {both: ("a", "b")}


def test_sets_are_followed_over_their_pages(union, provider):
    provider.sets = {f"s{number:02}": f"第{number}室" for number in range(25)}
    provider.put(1, sets=("s24",))
    mock = MockSource(union, provider, "--set", "s24")
    mock.run()
    assert [entry.collections for entry in mock.entries().values()] == [["第24室"]]


def test_a_set_that_is_gone_fails_the_run_and_keeps_its_records(union, provider):
    provider.put(1, sets=("a",))
    mock = MockSource(union, provider, "--set", "a")
    mock.run()
    provider.sets, provider.items = {"b": "B"}, {}
    assert "no such set" in mock.run("--full", expect="failed")["message"]
    assert len(mock.titles()) == 1


@pytest.mark.parametrize("code", [404, 500])
@pytest.mark.parametrize("lacking", [("ListSets", "ListMetadataFormats"), ("Identify", "ListSets")])
def test_a_source_that_lacks_some_verbs_is_harvested(mock, provider, lacking, code):
    for verb in lacking:
        provider.misbehave(status(code, b"Not implemented"), verb)
    run = mock.run()
    assert counts(run) == {"added": 25}
    assert f"{lacking[0]} failed" in run["message"]
    assert len(provider.asked("ListSets")) <= 2


@pytest.mark.parametrize("has_headers", [True, False])
def test_the_richest_format_is_taken_with_a_warning_if_it_has_fewer_records(mock, provider, has_headers):
    provider.formats = {"odd": ("urn:odd", "urn:odd"), "oai_dc": FORMATS["oai_dc"], "art": FORMATS["cdwalite"]}
    provider.fill(3, only=("oai_dc",))
    if not has_headers:
        provider.misbehave(status(404), "ListIdentifiers")
    run = mock.run()
    assert counts(run) == {"added": 22}
    assert "fewer records in art (22) than in oai_dc (25)" in run["message"]


def test_a_richer_format_that_is_found_late_removes_nothing(mock, provider):
    provider.formats = FORMATS
    provider.fill(3, only=("oai_dc",))
    provider.misbehave(status(404), "ListMetadataFormats", times=1)
    mock.run()
    assert counts(mock.run()) == {}
    assert mock.is_in_step()


def test_one_page_is_held_at_a_time(mock, provider):
    provider.page_size, held = 3, []

    def look(answer, _):
        gc.collect()
        held.append(sum(type(value) is OaiResponse for value in gc.get_objects()))
        return answer

    provider.misbehave(look, page=2)
    provider.misbehave(look, page=9)
    mock.run()
    assert held[1] <= held[0]
