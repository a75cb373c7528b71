import pytest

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
        ("臺灣", ["臺灣地圖", "台灣寫真"]),
        ("台灣", ["台灣寫真", "臺灣地圖"]),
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
