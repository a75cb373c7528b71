import pytest

BY_NC = "https://creativecommons.org/licenses/by-nc/4.0/"
ROWS = [
    ["identifier", "title", "language", "rights"],
    ["1", "地契", "中文", "創用CC 姓名標示-非商業性 4.0"],
    ["2", "Deed", "chi, Manchu", "http://creativecommons.org/licenses/by-nc/4.0/deed.en"],
    ["3", "歌謠", "阿美語", "版權所有"],
    ["4", "未註明語言的族譜", "", "Ask the museum"],
]


@pytest.fixture
def catalogue(union):
    union.run("collection", "add", "papers", "--profile", "dublin-core")
    union.publish("papers", [dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]])
    return union


def test_spellings_are_counted_as_one_value_with_a_label_in_the_readers_language(catalogue):
    english = catalogue.get("/api/search", params={"lang": "en"}).json()["facets"]
    chinese = catalogue.get("/api/search", headers={"Accept-Language": "zh-TW"}).json()["facets"]
    assert english["rights"][0] == {"value": BY_NC, "label": "CC BY-NC 4.0", "count": 2}
    assert [value["label"] for value in chinese["rights"]] == ["CC 姓名標示-非商業性 4.0", "受著作權保護"]
    assert {(value["value"], value["label"], value["count"]) for value in chinese["language"]} == {
        ("zh", "中文", 2),
        ("mnc", "滿文", 1),
        ("ami", "阿美語", 1),
    }


def test_a_filter_takes_a_code_an_address_or_a_name(catalogue):
    filters = [("language", name) for name in ("zh", "zho", "Chinese", "漢語")]
    filters += [("rights", name) for name in (BY_NC, BY_NC + "legalcode", "CC BY-NC 4.0", "cc by-nc")]
    assert {catalogue.get("/api/search", params=[pair]).json()["total"] for pair in filters} == {2}
    assert catalogue.get("/api/search", params={"rights": "CC BY"}).json()["total"] == 0


def test_a_record_keeps_its_own_words(catalogue):
    [hit] = catalogue.get("/api/search", params={"language": "Amis"}).json()["hits"]
    assert catalogue.get(f"/api/records/{hit['id']}").json()["rights"] == ["版權所有"]
