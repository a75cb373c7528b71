import pytest

from tests.support.harvests import MockSource, counts
from tests.support.installation import eventually
from tests.support.wire import SILENCE, instead, status


@pytest.fixture
def mock(union, provider):
    provider.fill(45)
    return MockSource(union, provider)


def break_off(mock, *options):
    mock.provider.misbehave(status(503), page=3)
    mock.run(*options, expect="partial")
    mock.provider.behave()


def test_a_run_keeps_others_out_and_once_killed_is_resumed_from_its_last_page(mock, union, provider):
    provider.misbehave(SILENCE, page=3, times=1)
    with union.spawn("harvest", "mock") as process:
        try:
            eventually(lambda: 3 in provider.pages_asked())
            assert "already under way" in mock.run(expect="failed")["message"]
            assert provider.pages_asked() == [1, 2, 3]
        finally:
            process.kill()
    provider.behave()
    assert counts(mock.run()) == {"added": 25}
    assert provider.pages_asked() == [3, 4, 5]
    assert union.search()["total"] == 45
    assert [run["status"] for run in union.json("source", "runs", "mock")] == ["complete", "partial"]


@pytest.mark.parametrize("has_headers", [True, False])
def test_a_plain_source_is_not_asked_for_its_earlier_pages_either(mock, provider, has_headers):
    provider.obeys_from = provider.keeps_deletions = provider.announces_size = False
    break_off(mock, "--full")
    if not has_headers:
        provider.misbehave(status(404), "ListIdentifiers")
    assert counts(mock.run("--full")) == {"added": 25}
    assert provider.pages_asked() == [3, 4, 5]


def test_what_changed_behind_the_checkpoint_comes_with_the_resumed_run(mock, provider):
    break_off(mock)
    provider.put(1, "changed")
    provider.delete("oai:mock.example.org:0002")
    assert counts(mock.run()) == {"added": 25, "updated": 1, "deleted": 1}
    assert provider.pages_asked() == [3, 4, 5, 1]


@pytest.mark.parametrize("announces_size", [True, False])
def test_a_list_that_shifted_during_the_break_is_walked_again(mock, provider, announces_size):
    provider.pages_by_offset, provider.keeps_deletions, provider.announces_size = True, False, announces_size
    break_off(mock)
    provider.delete("oai:mock.example.org:0002")
    mock.run()
    assert mock.is_in_step()


@pytest.mark.parametrize("refusal", ["badResumptionToken", "noRecordsMatch", 500])
def test_a_checkpoint_that_no_longer_works_restarts_the_list(mock, provider, refusal):
    break_off(mock)
    provider.misbehave(status(500) if refusal == 500 else instead(provider.error(refusal)), times=1)
    assert "started again" in mock.run("--retries", 0)["message"]
    assert mock.is_in_step()


def test_an_outage_keeps_the_checkpoint_but_not_for_ever(mock, provider):
    break_off(mock)
    provider.misbehave(status(503), times=3)
    for _ in range(2):
        mock.run("--retries", 0, expect="failed")
    mock.run("--retries", 0)
    assert provider.pages_asked() == [3, 3, 3, 1, 2, 3, 4, 5]
