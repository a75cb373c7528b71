import pytest

from lianmu.demo.loader import EXAMPLES
from mappings.profiles.loader import load_profile
from tests.support.formats import UNIVERSAL_PREFIXES
from tests.support.installation import Installation, find, texts

NAME = "hwakang-art"
LANDSCAPE = "01001168a"
MUSEUM = "中國文化大學華岡博物館"
LEAST = {
    "識別號碼-統一編號": "03020065",
    "識別號碼-原始登錄號-分類號": "3.02/65",
    "類別": "西畫",
    "編目層級": "單件",
    "品名-主要品名": "大忠館",
    "作者資料-本名": "吳承硯",
    "入藏-入藏日期": "2004/02/02",
    "入藏-取得方式": "捐贈",
    "入藏-收藏地點": "一樓庫房",
}


@pytest.fixture(scope="module")
def hwakang(tmp_path_factory):
    made = Installation(tmp_path_factory.mktemp("hwakang") / "museum")
    made.report = made.json("import", NAME, EXAMPLES / f"{NAME}.jsonl", "--profile", NAME, "--publish")
    yield made
    made.stop()


@pytest.fixture(scope="module")
def techniques():
    return next(codes for field, codes in load_profile(NAME).code_lists.items() if field.id == "technique")


def served(museum, key, prefix="oai_dc"):
    return next(
        record for record in museum.oai_records(prefix) if key in texts(record, ".//dc:identifier|.//cdwa:workID")
    )


def test_the_four_worked_examples_import_without_a_warning(hwakang):
    assert (hwakang.report["created"], hwakang.report["errors"]) == (4, [])
    assert not hwakang.report["warnings"]


def test_dublin_core_is_the_column_recommended_for_the_union_catalogue(hwakang):
    elements = find(served(hwakang, LANDSCAPE), ".//dc:*[not(starts-with(., 'http'))]")
    assert sorted((element.tag.split("}")[1], element.text) for element in elements) == [
        ("contributor", "溥孝華遺物處理小組"),
        ("creator", "溥心畬"),
        ("date", "1955/10"),
        ("description", "青綠設色的小幅山水。溪澗穿過雲霧，一名樵夫負薪走下山路。"),
        ("format", "39×30 CM"),
        ("identifier", LANDSCAPE),
        ("relation", "華岡博物館，2002/02，華岡博物館珍藏選輯（二），水墨圖錄，P.12"),
        ("rights", MUSEUM),
        ("subject", "山水"),
        ("title", "樵逕臨澗圖"),
        ("type", "水墨－水墨"),
    ]


def test_cdwa_lite_has_the_values_of_the_mapping_table(hwakang):
    expected = {
        "title": ["樵逕臨澗圖", "青綠山水"],
        "nameCreator": ["溥心畬"],
        "termMaterialsTech": ["宣紙", "皴法"],
        "displayMeasurements": ["畫心：39×30 CM"],
        "displayCreationDate": ["1955/10（乙未十月）"],
        "earliestDate": ["1955"],
        "subjectTerm": ["山水", "寫景"],
        "inscriptions": ["作者款識 行書：樵逕臨幽澗，漁梁帶遠林。乙未十月。心畬。", "收傳印記 陰刻(白文)：溥儒"],
        "locationName": [MUSEUM],
        "recordType": ["item"],
    }
    landscape = served(hwakang, LANDSCAPE, "cdwalite")
    assert {name: texts(landscape, f".//cdwa:{name}") for name in expected} == expected


def test_a_size_is_also_given_side_by_side(hwakang):
    sides = find(served(hwakang, LANDSCAPE, "cdwalite"), ".//cdwa:measurementsSet")
    assert [set(side.attrib.values()) for side in sides] == [{"縱", "39", "CM"}, {"橫", "30", "CM"}]


def test_an_album_is_one_record_with_both_of_its_painters(hwakang):
    album = served(hwakang, "01001219", "cdwalite")
    assert texts(album, ".//cdwa:nameCreator") == ["張大千", "溥心畬"]
    assert texts(album, ".//cdwa:recordType") == ["set"]


@pytest.mark.parametrize(
    "query", ["Pu Xin-yu", "西山逸士", "漁梁", "宣紙", "高雄藝文中心", "江帆寒帶雨", "02000034-0003", "單淑子", "聯屏"]
)
def test_the_union_catalogue_finds_a_work_by_any_public_field(hwakang, query):
    assert hwakang.search(query, "--exact")["total"] == 1


@pytest.mark.parametrize(
    "private", ["NT.1000000", "一樓庫房", "編目員甲", "核對員乙", "策展員丙", "格緻", "提借", "2338/93"]
)
def test_values_shelves_staff_names_and_loans_stay_private(hwakang, private):
    paths = [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in UNIVERSAL_PREFIXES]
    for path in (*paths, f"/c/{NAME}/{LANDSCAPE}"):
        page = hwakang.get(path).text
        assert "樵逕臨澗圖" in page
        assert private not in page
    assert hwakang.search(private)["total"] == 0


def test_only_an_open_image_is_shown(museum):
    images = {"影像圖檔-檔名": "open.tif", "影像圖檔-開放限制": "開放", "影像圖檔[2]-檔名": "unsaid.tif"}
    images |= {"影像圖檔[3]-檔名": "closed.tif", "影像圖檔[3]-開放限制": "不開放"}
    museum.publish(NAME, [LEAST | images], "--profile", NAME)
    page = museum.get(f"/c/{NAME}/03020065").text
    assert [name for name in ("open.tif", "unsaid.tif", "closed.tif") if name in page] == ["open.tif"]


@pytest.mark.parametrize(
    ("category", "first", "count"),
    [
        ("水墨－現代水墨", "白描", 9),
        ("金石", "楷書", 11),
        ("西畫-粉畫", "乾畫法", 4),
        ("油畫", "厚塗", 5),
        ("版畫", "凹版", 6),
    ],
)
def test_the_category_decides_which_techniques_are_offered(techniques, category, first, count):
    choices = techniques.choices(({"category": [category]}, {}))
    assert (choices[0], len(choices)) == (first, count)


def test_the_two_levels_of_a_category_become_class_and_work_type(museum):
    written = ["西畫-水彩", "版畫", "水墨 水墨", "書法（金石）", "剪紙"]
    rows = [LEAST | {"識別號碼-統一編號": f"0100000{at}", "類別": category} for at, category in enumerate(written)]
    museum.publish(NAME, rows, "--profile", NAME)
    said = {
        tuple(texts(record, ".//cdwa:objectWorkType|.//cdwa:classification"))
        for record in museum.oai_records("cdwalite")
    }
    assert said == {("水彩", "西畫"), ("版畫", "西畫"), ("水墨", "水墨"), ("金石", "書法"), ("剪紙", "剪紙")}


def test_the_chinese_date_gives_the_year_where_there_is_no_western_one(museum):
    museum.publish(NAME, [LEAST | {"創作資訊-創作時間-中曆": "清光緒乙未"}], "--profile", NAME)
    assert [(hit["year_from"], hit["year_to"]) for hit in museum.search()["hits"]] == [(1895, 1895)]


def test_a_key_gets_back_the_zero_that_a_spreadsheet_dropped(museum):
    museum.publish(NAME, [LEAST | {"識別號碼-統一編號": "3020065"}], "--profile", NAME)
    assert texts(served(museum, "03020065"), ".//dc:title") == ["大忠館"]


def test_a_technique_of_ones_own_and_a_reversed_period_are_kept(museum):
    cells = {"作品形式-基底材": "紙", "作品形式-技法": "拼貼", "展覽紀錄-展覽期間": "2004/05/02 — 2002/07/04"}
    report = museum.load(NAME, [LEAST | cells], "--profile", NAME)
    assert report["created"] == 1
    assert not report["warnings"]


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        ("識別號碼-統一編號", "01001126b"),
        ("識別號碼-統一編號", "1001126a"),
        ("識別號碼-統一編號", "030200650"),
        ("識別號碼-統一編號", "0302006"),
        ("識別號碼-統一編號", "123"),
        ("識別號碼-統一編號", "3.02/65"),
        ("作品內容-組件編號", "03020065/1"),
        ("編目層級", "多件"),
        ("影像圖檔-開放限制", "部分開放"),
        ("入藏-入藏日期", ""),
        ("版權", "他館"),
    ],
)
def test_a_wrong_key_code_or_empty_required_field_is_refused(museum, column, cell):
    report = museum.load(NAME, [LEAST | {column: cell}], "--profile", NAME, status=1)
    assert [error["column"] for error in report["errors"]] == [column]
