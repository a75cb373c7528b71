import pytest

from mappings.datestamps import DAY
from tests.support.harvests import MockSource, counts
from tests.support.wire import replaced, status


@pytest.fixture
def mock(union, provider):
    provider.keeps_deletions = False
    provider.fill(25)
    harvesting = MockSource(union, provider)
    harvesting.run()
    provider.behave()
    return harvesting


def test_a_reported_deletion_is_applied_at_once(mock, provider):
    provider.keeps_deletions = True
    provider.delete(*list(provider.items)[:20])
    assert counts(mock.run()) == {"deleted": 20}
    assert mock.is_in_step()


def test_a_source_that_keeps_no_deletions_gets_a_periodic_full_pass(mock, provider, let_time_pass):
    provider.delete(*list(provider.items)[:3])
    assert counts(mock.run()) == {}
    let_time_pass(7 * DAY)
    assert counts(mock.run()) == {"unchanged": 22, "deleted": 3}
    assert not mock.run()["is_full"]
    assert mock.union.search()["total"] == 22


def test_a_record_that_has_left_the_set_goes_at_the_periodic_pass(union, provider, let_time_pass):
    provider.fill(5, sets=("a",))
    mock = MockSource(union, provider, "--set", "a")
    mock.run()
    provider.put(1, sets=("b",))
    let_time_pass(7 * DAY)
    assert mock.run()["deleted"] == 1


def test_a_pass_that_fails_removes_nothing(mock, provider):
    provider.delete(*list(provider.items)[:3])
    provider.misbehave(status(500), page=3)
    mock.run("--full", expect="partial")
    assert len(mock.titles()) == 25


def test_a_list_that_ends_short_of_its_size_removes_nothing_until_that_is_allowed(mock, provider):
    provider.misbehave(replaced("[^>]*</resumptionToken>", "</resumptionToken>"), page=2)
    assert "announced 25 records (completeListSize), but 20 came" in mock.run("--full", expect="partial")["message"]
    assert mock.is_in_step()
    assert mock.run("--allow-removal")["deleted"] == 5


@pytest.mark.parametrize(("gone", "new"), [(13, 0), (25, 0), (25, 60)])
def test_the_loss_of_over_half_removes_nothing_until_that_is_allowed(mock, provider, gone, new):
    provider.delete(*list(provider.items)[:gone])
    provider.fill(new, first=100)
    for options in (["--full"], [], ["--full"]):
        assert "--allow-removal" in mock.run(*options, expect="partial")["message"]
    assert len(mock.titles()) == 25 + new
    assert mock.run("--allow-removal")["deleted"] == gone
    assert mock.is_in_step()


def test_a_record_that_offset_paging_skipped_is_not_removed(mock, provider):
    provider.pages_by_offset, provider.announces_size = True, False
    provider.misbehave(lambda answer, _: provider.delete("oai:mock.example.org:0002") or answer, page=1, times=1)
    assert "ListIdentifiers still has" in mock.run("--full", expect="partial")["message"]
    assert mock.run()["deleted"] == 1
    assert mock.is_in_step()


def test_a_record_that_lost_its_identifier_is_not_removed(mock, provider):
    provider.misbehave(replaced("oai:mock.example.org:0002", ""), None)
    assert "without an identifier" in mock.run("--full", expect="partial")["message"]
    assert mock.is_in_step()


def test_removal_does_not_depend_on_list_identifiers(mock, provider):
    provider.misbehave(status(500), "ListIdentifiers")
    provider.delete("oai:mock.example.org:0002")
    assert mock.run("--full")["deleted"] == 1
