"""A Chinese and an English collection in one catalogue."""

import pytest
from lxml import etree

from mappings.characters import tokens
from tests.support.installation import Installation

CHINESE = [
    ["id", "title", "category", "era", "desc"],
    ["c1", "白玉碗", "玉器", "清 乾隆", ""],
    ["c2", "青瓷花瓶", "陶瓷器", "北宋", ""],
    ["c3", "青花龍紋瓶", "陶瓷器", "明", ""],
    ["c4", "剔紅牡丹紋圓盒", "漆器", "清", "蓋內飾蓮花。"],
    ["c5", "明文徵明書赤壁賦 卷", "法書", "", ""],
    ["c6", "清林子安倣文徵明山水 軸", "繪畫", "", ""],
    ["c7", "文徵明年譜", "圖書", "1980", "記文徵明生平，附清乾隆玉碗圖。"],
    ["c8", "宋馬遠山徑春行 冊", "繪畫", "", ""],
    ["c9", "元人駿馬圖 軸", "繪畫", "", ""],
    ["c10", "明皇幸蜀圖 軸", "繪畫", "", ""],
    ["c11", "金剛經 冊", "法書", "", ""],
]
ENGLISH = [
    ["id", "title", "creator", "classification", "medium", "date"],
    ["e1", "Bowl", "", "Jade", "Nephrite", "Qing dynasty, Qianlong period (1736–95)"],
    ["e2", "Vase with lotus", "", "Ceramics", "Stoneware", "Southern Song dynasty (1127–1279)"],
    ["e3", "Box with peonies", "", "Lacquer", "Carved red lacquer", "18th century"],
    ["e4", "Old Cypress", "Wen Cheng-ming (Chinese, 1470–1559)", "Paintings", "Ink on paper", "1550"],
    ["e5", "Bamboo", "Attributed to Wen Zhengming", "Paintings", "Ink on paper", ""],
    ["e6", "Horses", "Lin Zi'an", "Paintings", "Ink on silk", ""],
    ["e7", "Song of the Lute", "Thomas Gainsborough", "Drawings", "Graphite", "1780"],
    ["e8", "Hairpin", "", "Jewelry", "Gold", "Ming dynasty (1368–1644)"],
]


def fill(installation):
    installation.publish("chinese", CHINESE)
    installation.publish("english", ENGLISH)
    return installation


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    installation = fill(Installation(tmp_path_factory.mktemp("languages") / "museum"))
    yield installation
    installation.stop()


def ask(catalogue, query="", **arguments):
    return catalogue.get("/api/search", params={"q": query, "limit": 100, **arguments}).json()


def ranked(catalogue, query="", **arguments):
    return [hit["oai_identifier"].rpartition("/")[2] for hit in ask(catalogue, query, **arguments)["hits"]]


FINDS = [
    ("bowl", "c1 e1"),
    ("碗", "c1 c7 e1"),
    ("漆器", "c4 e3"),
    ("lacquer", "c4 e3"),
    ("peony box", "c4 e3"),
    ("box with peonies", "c4 e3"),
    ("牡丹紋盒", "c4 e3"),
    ("flower", "c4 e2 e3"),
    ("lotus", "c4 e2"),
    ("宋代花瓶", "c2 e2"),
    ("Song vase", "c2 e2"),
    ("Song dynasty vase", "c2 e2"),
    ("清乾隆玉碗", "c1 c7 e1"),
    ("Qianlong jade bowl", "c1 e1"),
    ("18th century bowl", "c1 e1"),
    ("宋代花瓶 OR 明代花瓶", "c2 c3 e2"),
    ("vase -lotus", "c2 c3"),
    ("horse", "c9 e6"),
    ("gold", "e8"),
    ("Ming", "c3 c5 e4 e8"),
    ("material:玉", "c1 e1"),
    ("type:painting 馬", "c8 c9 e6"),
    ("作者:文徵明", "c5 e4 e5"),
    ("creator:Wen Zhengming", "c5 e4 e5"),
    ("作者:林子安", "c6 e6"),
    ("Lin Tzu-an", "c6 e6"),
    ("林子安", "c6 e6"),
    ("林梓安", "e6"),
    ('"bowl"', "e1"),
    ("「清乾隆玉碗」", "c7"),
]


@pytest.mark.parametrize(("query", "wanted"), FINDS)
def test_a_query_finds_these_in_both_languages(catalogue, query, wanted):
    assert sorted(ranked(catalogue, query)) == sorted(wanted.split())


def test_elasticsearch_finds_the_same(museum, relay):
    museum.configure(**relay.settings)
    fill(museum)
    assert [(query, " ".join(sorted(ranked(museum, query)))) for query, _ in FINDS] == [
        (query, " ".join(sorted(wanted.split()))) for query, wanted in FINDS
    ]


@pytest.mark.parametrize(
    "query",
    ["文徵明", "Wen Zhengming", "Wen Cheng-ming", "Zhengming Wen", "Wen Zhengming (Chinese, 1470–1559)", "文衡山"],
)
def test_a_persons_own_works_come_before_those_attributed_after_and_about(catalogue, query):
    first, second, *rest = ranked(catalogue, query)
    assert ({first, second}, rest) == ({"c5", "e4"}, ["e5", "c6", "c7"])


@pytest.mark.parametrize(
    ("query", "first"), [("仿文徵明", "c6"), ("attributed to Wen Zhengming", "e5"), ("傳文徵明", "e5")]
)
def test_a_qualifier_leads_to_the_same_person_and_ranks_its_works_first(catalogue, query, first):
    assert ranked(catalogue, query)[0] == first
    assert set(ranked(catalogue, query)) == set(ranked(catalogue, "文徵明"))


def test_a_run_that_matches_literally_is_still_taken_apart_and_its_literal_hit_comes_first(catalogue):
    answer = ask(catalogue, "清乾隆玉碗")
    taken_for = [(part["text"], part["kind"], part["concepts"][0]["id"]) for part in answer["understood"]]
    assert taken_for == [
        ("清", "period", "period/qing"),
        ("乾隆", "period", "period/qianlong"),
        ("玉", "concept", "material/jade"),
        ("碗", "concept", "object/bowl"),
    ]
    assert ranked(catalogue, "清乾隆玉碗")[0] == "c7"


@pytest.mark.parametrize("query", [query for query, _ in FINDS if query.isalnum()] + ["Song", "馬", "明", "金", "with"])
def test_an_exact_search_equals_brute_force_and_none_of_its_hits_is_lost(catalogue, query):
    wanted = f" {' '.join(tokens(query))} "
    rows = CHINESE[1:] + ENGLISH[1:]
    literal = {row[0] for row in rows if any(wanted in f" {' '.join(tokens(cell))} " for cell in row)}
    assert set(ranked(catalogue, query, exact=1)) == literal
    assert literal <= set(ranked(catalogue, query))


def test_the_command_says_what_it_understood_and_can_be_exact(catalogue):
    assert "vase (object)" in catalogue.run("search", "宋代花瓶").stderr
    assert catalogue.titles("宋代花瓶", "--exact") == []


def test_a_facet_merges_the_languages_and_its_count_is_what_it_finds(catalogue):
    facets = ask(catalogue, lang="zh")["facets"]
    assert {"value": "object/lacquerware", "label": "漆器", "count": 2} in ask(catalogue, "box", lang="zh")["facets"][
        "object"
    ]
    for name in ("object", "medium", "person"):
        for bucket in facets[name]:
            assert ask(catalogue, **{name: bucket["value"]})["total"] == bucket["count"]
    assert ranked(catalogue, object="碗") == ranked(catalogue, object="bowl") == ["c1", "e1"]


def test_each_concept_of_a_filter_is_required(catalogue):
    assert ranked(catalogue, concept=["object/vase", "subject/dragon"]) == ["c3"]


def test_inferred_years_are_searched_and_marked(catalogue):
    [hit] = ask(catalogue, "赤壁賦", from_year=1500, to_year=1510)["hits"]
    assert (hit["creator"], hit["date"], hit["year_from"]) == (None, None, 1485)
    assert hit["inferred"] == {"creator": "文徵明", "year_from": 1485, "year_to": 1559}
    assert ask(catalogue, "白玉碗")["hits"][0]["inferred"] == {}
    assert "c5" in set(ranked(catalogue, lacks="given_date")) - set(ranked(catalogue, lacks="date"))


@pytest.mark.parametrize("path", ["/oai", "/union/oai"])
def test_nothing_inferred_is_published(catalogue, path):
    [record] = [record for record in catalogue.oai_records(path=path) if "赤壁賦" in "".join(record.itertext())]
    xml = etree.tostring(record.find("{*}metadata"), encoding="unicode")
    assert [word for word in ("1485", "Wen", "creator", "handscroll", "date") if word in xml] == []
