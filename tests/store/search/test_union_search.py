import pytest
from hypothesis import given, settings, strategies
from lxml import html

from tests.support.installation import Installation

ROWS = [
    ["id", "title", "creator", "era", "desc", "category", "庫房"],
    ["02-00035", "獸面紋鼎", "", "商晚期", "立耳。乾，隆二字不相連。", "銅器", "祕密庫房"],
    ["2008.188.6", "Mynah on a Branch", "Wang Xuetao", "1941", "One of two hanging scrolls.", "Paintings", ""],
    ["故玉000975N", "白玉碗", "", "清 乾隆", "與鼎同出。", "玉器", ""],
    ["4", "臺灣地圖", "溥儒", "民國二十五年", "", "地圖", ""],
    ["5", "台灣寫真", "", "昭和10年", "A scroll, hanging.", "地图", ""],
    ["6", "鼎", "", "", "", "銅器", ""],
    ["7", "𠭯父癸尊\ue123", "", "西周", "", "銅器", ""],
]

PIECES = [
    '"',
    "-",
    " OR ",
    " ",
    ":",
    "title:",
    "「",
    "」",
    "(",
    "*",
    "\\",
    "|",
    "_",
    "鼎",
    "乾隆",
    "scroll",
    "\0",
    "\u0301",
]


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("search") / "museum")
    installation.publish("objects", ROWS)
    installation.publish("maps", [{"id": "1", "title": "淡水地圖"}])
    yield installation
    installation.stop()


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("鼎", ["鼎", "獸面紋鼎", "白玉碗"]),
        ("面紋", ["獸面紋鼎"]),
        ("兽面纹鼎", ["獸面紋鼎"]),
        ("乾隆", ["白玉碗"]),
        ("玉盌", ["白玉碗"]),
        ("臺灣", ["臺灣地圖", "台灣寫真", "淡水地圖"]),
        ("台灣", ["台灣寫真", "臺灣地圖", "淡水地圖"]),
        ("𠭯", ["𠭯父癸尊\ue123"]),
        ("\ue123", ["𠭯父癸尊\ue123"]),
        ('"hanging scroll"', ["Mynah on a Branch"]),
        ("ＭＹＮＡＨ branches", ["Mynah on a Branch"]),
        ("2008.188.6", ["Mynah on a Branch"]),
        ("02-00035", ["獸面紋鼎"]),
        ("故玉000975", ["白玉碗"]),
        ("鼎 -銅器", ["白玉碗"]),
        ("title:鼎", ["鼎", "獸面紋鼎"]),
        ("作者：溥儒", ["臺灣地圖"]),
        ("creator:地圖", []),
        ('"紋鼎商"', []),
        ("祕密庫房", []),
        ("？！", []),
        ("乾隆玉碗", ["白玉碗"]),
        ("清乾隆白玉盌", ["白玉碗"]),
        ('"乾隆玉碗"', []),
        ("「乾隆玉碗」", []),
        ("碗玉", []),
    ],
)
def test_a_query_finds_these_in_this_order(catalogue, query, expected):
    assert catalogue.titles(query) == expected


def test_or_takes_either(catalogue):
    assert set(catalogue.titles("玉碗 OR 寫真")) == {"白玉碗", "台灣寫真"}


def test_years_and_sources_narrow_a_search(catalogue):
    assert catalogue.titles("", "--from-year", 1700, "--to-year", 1800) == ["白玉碗"]
    assert catalogue.titles("鼎", "--to-year", -1000) == ["獸面紋鼎"]
    assert catalogue.titles("地圖", "--source", "maps") == ["淡水地圖"]


def test_a_hit_has_what_is_promised_and_the_api_gives_the_same(catalogue):
    [hit] = catalogue.search("玉碗")["hits"]
    assert (hit["source"], hit["date"], hit["year_from"], hit["year_to"]) == ("objects", "清 乾隆", 1736, 1795)
    [served] = catalogue.get("/api/search?q=玉碗").json()["hits"]
    assert served["id"] == hit["id"]
    assert served["url"] == f"{catalogue.url}/c/objects/%E6%95%85%E7%8E%89000975N"
    assert catalogue.get(f"/api/records/{hit['id']}").json()["descriptions"] == ["與鼎同出。"]


def test_variant_spellings_are_one_facet_value(catalogue):
    counts = {each["value"]: each["count"] for each in catalogue.search()["facets"]["type"]}
    assert counts.get("地圖", 0) + counts.get("地图", 0) == max(counts.get("地圖", 0), counts.get("地图", 0)) == 2
    assert catalogue.get("/api/search?type=地图").json()["total"] == 2


def test_the_cursor_walks_through_every_hit_once(catalogue):
    seen, cursor = [], ""
    while cursor is not None:
        answer = catalogue.get("/api/search", params={"limit": 3, "cursor": cursor}).json()
        seen, cursor = seen + [hit["id"] for hit in answer["hits"]], answer["next"]
    assert len(seen) == len(set(seen)) == 8


@pytest.mark.parametrize(
    "arguments", ["limit=101", "limit=x", "cursor=%00", "from_year=never", "sort=x", "q=" + "鼎" * 501]
)
def test_a_wrong_argument_gets_a_reason_in_json(catalogue, arguments):
    response = catalogue.get(f"/api/search?{arguments}")
    assert response.status_code == 400
    assert response.json()["error"]


def test_a_split_is_reported_and_a_filter_does_not_cause_one(catalogue):
    assert catalogue.search("乾隆玉碗")["split_into"] == ["乾隆", "玉", "碗"]
    assert catalogue.search("相連二字")["split_into"] == ["相連", "二字"]
    assert "split into words: 相連 + 二字" in catalogue.get("/search?q=相連二字&lang=en").text
    assert catalogue.search("二字不相連", "--source", "maps")["split_into"] == []


@settings(max_examples=150)
@given(strategies.lists(strategies.sampled_from(PIECES) | strategies.text(max_size=3), max_size=12).map("".join))
def test_no_input_is_a_syntax_error(catalogue, query):
    for path in ("/api/search", "/api/suggest", "/c/objects"):
        assert catalogue.get(path, params={"q": query, "f.c2": query}).status_code == 200


def test_periods_come_from_names_and_reigns_and_otherwise_centuries(catalogue):
    periods = {each["value"] for each in catalogue.search()["facets"]["period"]}
    assert periods == {"商 Shang", "西周 Western Zhou", "清 Qing", "民國 Republic", "昭和 Shōwa", "1900–1999"}


def test_each_bar_of_the_histogram_finds_as_many_as_it_says(catalogue):
    bars = html.fromstring(catalogue.get("/search?lang=en").text).xpath("//*[@class='histogram']/a")
    found = [catalogue.get(f"/api/search{bar.get('href')}").json()["total"] for bar in bars]
    assert found == [int(bar.get("title").split(": ")[1].split()[0]) for bar in bars]
    assert len(found) > 4
    assert catalogue.get("/api/search?from_year=乾隆&to_year=乾隆").json()["total"] == 1


@pytest.mark.parametrize(
    ("typed", "expected"),
    [("台", {"臺灣地圖", "台灣寫真"}), ("溥", {"溥儒"}), ("myn", {"Mynah on a Branch"}), ("祕密", set())],
)
def test_suggestions_follow_variants_and_each_finds_something(catalogue, typed, expected):
    offered = catalogue.get("/api/suggest", params={"q": typed}).json()["suggestions"]
    assert {each["text"] for each in offered if "concept" not in each} == expected
    assert all(catalogue.search(each["query"])["total"] for each in offered)


def test_sorting_by_date_puts_the_undated_last(catalogue):
    def years(order):
        return [hit["year_from"] for hit in catalogue.get(f"/api/search?sort={order}").json()["hits"]]

    assert years("oldest") == [-1300, -1046, 1736, 1935, 1936, 1941, None, None]
    assert years("newest") == [1941, 1936, 1935, 1736, -1046, -1300, None, None]
