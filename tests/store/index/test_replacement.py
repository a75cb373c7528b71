"""An index that other code built goes on answering and following changes, until its replacement is whole."""

from dataclasses import replace

import pytest

from mappings.messages import Message
from store.search import facets, union_documents
from store.search.facets import Facet
from store.search.union_index import Search
from tests.support.upgrades import pretend_upgrade

ROWS = [{"id": str(number), "title": f"鼎 {number}", "creator": f"匠{number}"} for number in range(1, 6)]


@pytest.fixture(params=["tantivy", "elasticsearch"])
def museum(museum, request):
    if request.param == "elasticsearch":
        museum.configure(**request.getfixturevalue("relay").settings)
    museum.publish("objects", ROWS)
    assert museum.get("/c/objects?q=鼎").status_code == 200
    museum.stop()
    return museum


def add_facet(monkeypatch):
    """As an entry in FACETS does."""
    facet = Facet("initial", Message("facet.initial", "Initial"), lambda harvested: [harvested.record.title[0]])
    monkeypatch.setitem(facets.FACETS_BY_NAME, facet.name, facet)
    for module in ("store.search.union_documents", "web.search_arguments"):
        monkeypatch.setattr(f"{module}.FACETS", (*facets.FACETS, facet))
    feed = replace(union_documents.UNION_FEED, facets=tuple(facets.FACETS_BY_NAME))
    monkeypatch.setattr(union_documents, "UNION_FEED", feed)
    pretend_upgrade(monkeypatch)


def counts(home, facet):
    return {bucket.label: bucket.count for bucket in home.index.search(Search(facets=(facet,))).facets[facet]}


def test_an_outdated_index_answers_and_follows_a_withdrawal(museum, monkeypatch):
    pretend_upgrade(monkeypatch)
    museum.run("withdraw", "objects", "1")
    assert museum.get("/api/search?q=鼎").json()["total"] == 4
    page = museum.get("/c/objects?q=鼎")
    assert (page.status_code, "/c/objects/1" in page.text, "/c/objects/2" in page.text) == (200, False, True)
    with museum.open() as home:
        assert [home.index.is_outdated(), home.public_index.is_outdated()] == [True, True]


def test_a_replacement_goes_on_from_its_checkpoint_in_another_process(museum, monkeypatch):
    pretend_upgrade(monkeypatch)
    built = []
    build_document = union_documents.build_document
    monkeypatch.setattr(union_documents, "build_document", lambda one: built.append(one.number) or build_document(one))
    for filled_through in (2, 4, 5):
        with museum.open() as home:
            assert (home.index.is_outdated(), home.index.search(Search("鼎")).total) == (True, 5)
            assert home.index.rebuild_some(2) == filled_through
    with museum.open() as home:
        assert (home.index.is_outdated(), home.index.search(Search("鼎")).total) == (False, 5)
    assert sorted(built) == [1, 2, 3, 4, 5]


def test_a_replacement_has_what_changed_while_it_was_built(museum, monkeypatch):
    pretend_upgrade(monkeypatch)
    with museum.open() as home:
        home.index.rebuild_some(3)
        museum.run("withdraw", "objects", "1", "5")
        museum.publish(
            "objects", [{"id": "2", "title": "鼎", "creator": "甲"}, {"id": "6", "title": "鼎", "creator": "乙"}]
        )
        wanted = {"甲": 1, "乙": 1, "匠3": 1, "匠4": 1}
        assert counts(home, "creator") == wanted
        home.index.rebuild_some(3)
        assert (home.index.is_outdated(), home.index.is_behind(), counts(home, "creator")) == (False, False, wanted)


def test_a_new_facet_is_empty_and_no_filter_until_the_index_has_it(museum, monkeypatch):
    add_facet(monkeypatch)
    museum.publish("objects", [{"id": "6", "title": "碗"}])
    refused = museum.get("/api/search?initial=碗")
    assert (refused.status_code, "That filter" in refused.json()["error"]) == (503, True)
    with museum.open() as home:
        assert (home.index.search(Search()).total, counts(home, "initial")) == (6, {})
        museum.run("refresh")
        assert counts(home, "initial") == {"鼎": 5, "碗": 1}
    assert museum.get("/api/search?initial=碗").json()["total"] == 1
