import pytest

from mappings import mapper
from tests.support.harvests import MockSource, counts
from tests.support.wire import replaced


@pytest.fixture
def mock(union, provider):
    provider.fill(25)
    return MockSource(union, provider)


@pytest.mark.parametrize("stamp", ["2024-05-01T10:00:00.123Z", "", "yesterday"])
def test_an_odd_datestamp_is_kept_as_it_came(mock, provider, stamp):
    provider.misbehave(replaced("(?<=<datestamp>)[^<]*", stamp))
    assert counts(mock.run()) == {"added": 25}
    assert {entry.datestamp for entry in mock.entries().values()} == {stamp}


def test_a_live_record_without_metadata_is_reported_and_is_no_deletion(mock, provider):
    mock.run()
    provider.misbehave(replaced("<metadata>.*?</metadata>", "", 1), page=2)
    assert counts(mock.run("--full")) == {"unchanged": 24, "quarantined": 1}
    assert "no metadata" in mock.quarantine()[0]["reason"]
    assert mock.is_in_step()


def test_records_that_cannot_be_read_are_quarantined_until_they_are_mended(union, provider):
    provider.fill(25)
    faults = {
        provider.put(3, more="<dc:subject>unclosed"): "not well-formed",
        provider.put(9, more="<header>h</header><b>resumptionToken</i>"): "not well-formed",
        provider.put(12, more="<a>" * 150 + "</a>" * 150): "max_xml_depth",
        provider.put(13, more="<a>" * 5000 + "</a>" * 5000): "depth",
        provider.put(24, more=f"<dc:description>{'x' * 1_100_000}</dc:description>"): "max_record_megabytes",
    }
    mock = MockSource(union, provider, max_record_megabytes=1)
    run = mock.run()
    assert counts(run) == {"added": 20, "quarantined": 5}
    assert "lianmu source quarantine mock" in run["message"]
    assert [entry["oai_identifier"] for entry in mock.quarantine()] == list(faults)
    for entry in mock.quarantine():
        assert faults[entry["oai_identifier"]] in entry["reason"]
        assert provider.items[entry["oai_identifier"]].title in entry["xml"]
    for identifier in faults:
        provider.put(identifier, "mended")
    assert counts(mock.run()) == {"added": 5}
    assert mock.quarantine() == []


def test_a_fault_in_a_reader_costs_one_record(mock, monkeypatch):
    read = mapper.read_payload
    monkeypatch.setattr(mapper, "read_payload", lambda xml: 1 / 0 if xml[0].text == "藏品 7" else read(xml))
    assert counts(mock.run()) == {"added": 24, "quarantined": 1}
    assert "ZeroDivisionError" in mock.quarantine()[0]["reason"]


def test_a_record_that_was_damaged_on_the_way_is_fetched_again(mock, provider):
    provider.misbehave(replaced("</dc:title>", "</dc:ti>", 1), page=2, times=1)
    assert counts(mock.run()) == {"added": 25}


def test_a_broken_record_does_not_cost_a_page_whose_token_works_once(mock, provider):
    provider.put(12, more="<unclosed>")
    provider.misbehave(
        lambda answer, _: provider.error("badResumptionToken") if provider.pages_asked()[-2] == 2 else answer, page=2
    )
    assert counts(mock.run()) == {"added": 24, "quarantined": 1}


def test_a_run_in_which_no_record_could_be_read_has_failed(mock, provider):
    provider.misbehave(replaced("<metadata>.*?</metadata>", ""))
    assert counts(mock.run(expect="failed")) == {"quarantined": 25}


def test_foreign_elements_in_oai_dc_are_read_where_known_and_kept(union, provider):
    terms = '<t:created xmlns:t="http://purl.org/dc/terms/">1736</t:created><x:shelf xmlns:x="urn:x">B2</x:shelf>'
    provider.put(1, more=terms + "<dcterms:medium>絹</dcterms:medium>")
    mock = MockSource(union, provider)
    assert mock.run()["repairs"] == {"undeclared namespace prefixes": 1}
    assert union.search()["hits"][0]["year_from"] == 1736
    assert "B2</x:shelf>" in mock.stored_xml()[0]


def test_the_page_and_the_thumbnail_are_told_apart_in_any_order(union, provider):
    page, thumbnail = "https://m.example.org/items/1", "https://m.example.org/thumbs/1.jpg"
    links = [thumbnail, "https://m.example.org/1.pdf", "A-1", page]
    for number, order in enumerate([links, links[::-1]]):
        provider.put(number, more="".join(f"<dc:identifier>{link}</dc:identifier>" for link in order))
    mock = MockSource(union, provider)
    mock.run()
    assert [(entry.record.url, entry.record.thumbnail) for entry in mock.entries().values()] == [(page, thumbnail)] * 2
