"""The contract of an engine: each gives the same hits, in the same order, with the same counts."""

import random
from dataclasses import replace

import pytest

from store.index.elasticsearch.cluster import Cluster
from store.index.elasticsearch.engine import ElasticsearchEngine
from store.index.engine import (
    AllOf,
    Boost,
    Bucket,
    Document,
    FacetKey,
    Order,
    Phrase,
    Position,
    SearchRequest,
    SearchUnavailable,
    YearSpan,
)
from store.index.tantivy.engine import TantivyEngine
from store.settings import Settings
from tests.store.index.engines import FACETS, rebuild

FIRST, SECOND = Position("a", 1), Position("a", 2)


@pytest.fixture
def elasticsearch(relay, tmp_path):
    return ElasticsearchEngine(Cluster(Settings(**relay.settings), tmp_path), f"{relay.prefix}-union", FACETS)


@pytest.fixture
def tantivy(tmp_path):
    return TantivyEngine(tmp_path / "index", FACETS)


@pytest.fixture(params=["tantivy", "elasticsearch"])
def engine(request):
    return request.getfixturevalue(request.param)


def document(number, text, year=None, **facets):
    return number, Document(number, {"text": text}, facets, year, year)


def phrase(text, is_unfinished=False):
    return Phrase("text", tuple(text.split()), is_unfinished)


def found(engine, *phrases, **more):
    return list(
        engine.search(SearchRequest(tuple((each,) for each in phrases), **{"order": Order.ADDED} | more)).numbers
    )


def test_an_index_that_was_never_built_has_no_position_and_no_answers(engine):
    assert engine.position() is None
    with pytest.raises(SearchUnavailable):
        engine.search(SearchRequest())


def test_changes_replace_and_remove_and_may_be_applied_twice(engine):
    rebuild(engine, [document(1, "鼎"), document(2, "鼎"), (9, None)], FIRST)
    for _ in range(2):
        engine.update([document(1, "碗"), (2, None), document(3, "鼎"), (8, None)], SECOND)
    assert (found(engine, phrase("鼎")), found(engine), engine.position()) == ([3], [1, 3], SECOND)


def test_the_old_index_answers_until_the_new_one_is_whole(engine):
    rebuild(engine, [document(1, "鼎")], FIRST)

    def changes(fails):
        yield document(2, "鼎")
        assert (found(engine), engine.position()) == ([1], FIRST)
        if fails:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        rebuild(engine, changes(fails=True), SECOND)
    rebuild(engine, changes(fails=False), SECOND)
    assert (found(engine), engine.position()) == ([2], SECOND)


def test_tokens_are_taken_as_they_are(engine):
    texts = ["青 花 | 瓷", "花 瓷 𠮷", "a.b#c* Vase", "x" * 300, "blue vase"]
    rebuild(engine, [document(number, text) for number, text in enumerate(texts, 1)], FIRST)
    wanted = {"花 瓷": [2], "花 | 瓷": [1], "𠮷": [2], "a.b#c*": [3], "a": [], "vase": [5], "x" * 300: [4]}
    assert {text: found(engine, phrase(text)) for text in wanted} == wanted
    starts = {"va": [5], "a.": [3], ".": [], "blue v": [5], "vase b": []}
    assert {text: found(engine, phrase(text, is_unfinished=True)) for text in starts} == starts


def test_a_choice_among_nothing_matches_nothing(engine):
    rebuild(engine, [document(1, "鼎", type={"a": "a"})], FIRST)
    assert (
        engine.search(SearchRequest(groups=((),))).total
        == engine.search(SearchRequest(filters={"type": []})).total
        == 0
    )


def test_a_boost_outranks_a_short_text_which_outranks_a_long_one(engine):
    rebuild(
        engine, [document(1, "鼎 a b c d"), document(2, "鼎"), document(3, "鼎 a b c 方"), document(4, "方")], FIRST
    )
    assert found(engine, phrase("鼎"), order=Order.RELEVANCE, boosts=(Boost((phrase("方"),), 25),)) == [3, 2, 1]


@pytest.mark.parametrize(("order", "wanted"), [(Order.OLDEST, [3, 2, 1]), (Order.NEWEST, [2, 3, 1])])
def test_undated_records_come_last(engine, order, wanted):
    rebuild(engine, [document(1, "a"), document(2, "a", 1736), document(3, "a", -221)], FIRST)
    assert found(engine, order=order) == wanted


def test_a_facet_shows_the_commonest_spelling_in_the_whole_index(engine):
    spelt = [("a", "台北 (市)"), ("b", "臺北 (市)"), ("b", "臺北 (市)")]
    rebuild(engine, [document(n, text, place={"台北 (市)": label}) for n, (text, label) in enumerate(spelt)], FIRST)
    answer = engine.search(SearchRequest(((phrase("a"),),), facets=("place", "type")))
    assert answer.facets == {"place": [Bucket("台北 (市)", "臺北 (市)", 1)], "type": []}


def test_totals_and_pages_go_beyond_ten_thousand(engine):
    rebuild(engine, ((number, Document(number, {}, {})) for number in range(10_050)), FIRST)
    answer = engine.search(SearchRequest(order=Order.ADDED, offset=9_990, limit=10**7))
    assert (answer.total, list(answer.numbers)) == (10_050, list(range(9_990, 10_050)))
    assert found(engine, offset=10**12) == []


WORDS = ["青", "花", "瓷", "鼎", "𠮷", "vase", "vat", "1736", "|"]
KEYS = [f"k{each}" for each in range(70)]


def random_document(chance, number):
    texts = {name: " ".join(chance.choices(WORDS, k=chance.randint(1, 12))) for name in ("title", "text")}
    sizes = {"type": 3, "subject": len(KEYS)}
    facets = {
        name: {key: key.upper() for key in chance.sample(KEYS[:n], chance.randint(0, 3))} for name, n in sizes.items()
    }
    start = chance.choice([None, chance.randint(-5, 5)])
    end = None if start is None else start + chance.randint(0, 4)
    return number, Document(number, texts, facets, start, end, 2**55 + chance.randint(0, 40))


def random_request(chance):
    def phrases(least, most):
        return tuple(
            Phrase(chance.choice(["title", "text"]), tuple(chance.choices(WORDS, k=chance.randint(1, 2))))
            for _ in range(chance.randint(least, most))
        )

    order = chance.choice(list(Order))

    def conditions():
        # The engines score the other conditions a little differently, so those are tried in the other orders.
        if order is Order.RELEVANCE:
            return phrases(1, 2)
        first = chance.randint(-5, 3)
        others = [FacetKey("type", chance.choice(KEYS[:3])), YearSpan(first, first + 4)]
        others.append(AllOf((phrases(1, 2), (chance.choice(others),))))
        return (*phrases(1, 2), *chance.sample(others, chance.randint(0, 1)))

    return SearchRequest(
        groups=tuple(conditions() for _ in range(chance.randint(0, 2))),
        excluded=phrases(0, 1),
        filters=chance.choice([{}, {"type": chance.sample(KEYS[:4], 2)}]),
        from_year=chance.choice([None, None, 0, -3]),
        to_year=chance.choice([None, None, 0, 3]),
        boosts=(Boost(phrases(1, 2), 100), Boost(phrases(1, 1), 25)),
        order=order,
        limit=200,
        facets=("type", "subject"),
        facet_size=chance.choice([3, 100]),
        with_years=True,
    )


def test_both_engines_give_the_same_answers_to_random_requests(tantivy, elasticsearch):
    chance = random.Random(8)
    documents = [random_document(chance, number) for number in range(150)]
    requests = [random_request(chance) for _ in range(60)]
    for engine in (tantivy, elasticsearch):
        rebuild(engine, documents, FIRST)
    assert [elasticsearch.search(each) for each in requests] == [tantivy.search(each) for each in requests]

    changes = [chance.choice([(number, None), random_document(chance, number)]) for number in range(100, 170)]
    for engine in (tantivy, elasticsearch):
        engine.update(changes, SECOND)
    # Scores and ties now depend on when each engine merges away what was deleted.
    requests = [replace(each, order=Order.ADDED) for each in requests[:20]]
    assert [elasticsearch.search(each) for each in requests] == [tantivy.search(each) for each in requests]


@pytest.mark.parametrize("order", Order)
def test_paging_by_search_after_gives_what_one_page_does(elasticsearch, monkeypatch, order):
    chance = random.Random(8)
    rebuild(elasticsearch, [random_document(chance, number) for number in range(60)], FIRST)
    request = SearchRequest(((phrase("青"), phrase("鼎")),), order=order, offset=9, limit=100)
    at_once = elasticsearch.search(request)
    monkeypatch.setattr("store.index.elasticsearch.engine._WINDOW", 7)
    assert at_once.total > 30
    assert elasticsearch.search(request) == at_once
