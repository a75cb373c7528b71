import pytest
from lxml import etree

from lianmu.demo.loader import EXAMPLES
from tests.support.installation import Installation, find, texts

KINDS = ("aggregates", "objects", "pictures", "deeds", "genealogies")
NUMBER, SHELF = "現藏地點-典藏號", "現藏地點-典藏位置"

OBJECT = {"名稱": "謝籃", NUMBER: "02-00035"}
PICTURE = {"題名": "臺北橋", NUMBER: "06-00435", SHELF: "甲櫃"}
DEED = {"題名": "鬮書", NUMBER: "11-00001", SHELF: "甲櫃"}
GENEALOGY = {"題名與作者資訊-題名": "蔡氏族譜", NUMBER: "05-00001", SHELF: "甲櫃"}
AGGREGATE = {"合集識別碼": "99-00002", "合集名稱": "老照片", "內容描述": "街景"}

OWN_ROWS = {
    "objects": [
        OBJECT,
        OBJECT | {NUMBER: "02-00036", "名稱": "未開放的藏品", "後設資料紀錄-開放與否": "不開放"},
        OBJECT | {NUMBER: "02-00037", "創作-起": "1930", "創作-迄": "1931", "創作[2]-起": "1920", "創作[2]-迄": "1940"},
        OBJECT
        | {NUMBER: "02-00038", "現藏地點-RFID 號碼": "E2003412", "相關影像-影像名稱": "unsaid.jpg"}
        | {"相關影像[2]-影像名稱": "closed.jpg", "相關影像[2]-影像開放與否": "不開放"}
        | {"相關影像[3]-影像名稱": "open.jpg", "相關影像[3]-影像開放與否": "開放"},
    ],
    "pictures": [
        PICTURE
        | {"脈絡-歷史文化事件-事件名稱": "通車式", "脈絡-歷史文化事件-事件時間-中曆": "大正14年"}
        | {"脈絡-歷史文化事件-事件時間-西曆-起": "1925", "脈絡-歷史文化事件-事件地點-古地名": "大稻埕"}
        | {"人物/團體權威檔-人物/團體名稱": "臺北州", "展覽/借出史-展覽-地點": "中山堂", "題款/標記": "紀念戳"}
    ],
    "genealogies": [
        GENEALOGY
        | {"出版資訊-出版年": "2006[民95]", "實體描述-內含圖像": "像", "實體描述-附件": "1張光碟", "附註": "手抄本"}
        | {"內容分析-篇名": "譜序", "內容分析-作者": "蔡甲", "檢索詞彙-人名": "蔡甲、蔡乙"}
        | {"檢索詞彙-團體": "蔡氏宗親會", "檢索詞彙-會議": "宗親大會", "檢索詞彙-年代": "清"}
        | {"檢索詞彙-地名": "金門縣", "檢索詞彙-關鍵詞": "遷臺"}
    ],
}


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("taipei") / "archives")
    installation.reports = [
        installation.json("import", kind, EXAMPLES / f"taipei-{kind}.jsonl", "--profile", f"taipei-{kind}", "--publish")
        for kind in KINDS
    ]
    for kind, rows in OWN_ROWS.items():
        installation.publish(kind, rows, status=None)
    installation.served = {prefix: installation.oai_records(prefix) for prefix in ("oai_dc", "cdwalite", "marc21")}
    yield installation
    installation.stop()


def published(archives, key, prefix="oai_dc"):
    (record,) = (
        record for record in archives.served[prefix] if texts(record, "oai:header/oai:identifier")[0].endswith(key)
    )
    return record


def dublin_core(archives, key):
    said = {}
    for element in find(published(archives, key), ".//dc:*[not(starts-with(., 'http'))]"):
        said.setdefault(etree.QName(element).localname, []).append(element.text)
    return said


def marc(archives, key):
    fields = find(published(archives, key, "marc21"), ".//marc:datafield[@tag != '856']")
    return [
        field.get("tag") + "".join(f" ${subfield.get('code')}{subfield.text}" for subfield in field) for field in fields
    ]


def all_that_is_served(archives):
    return "".join(
        etree.tostring(record, encoding="unicode") for records in archives.served.values() for record in records
    )


def refused_columns(archives, kind, row):
    return [error["column"] for error in archives.load(kind, [row], "--dry-run", status=None)["errors"]]


def test_the_examples_import_without_warnings(archives):
    assert [report["published"] for report in archives.reports] == [1, 21, 11, 1, 1]
    assert [report["warnings"] for report in archives.reports] == [[]] * 5


def test_an_object_in_dublin_core(archives):
    assert dublin_core(archives, "02-00154") == {
        "title": ["學校體育掛圖"],
        "creator": ["陳慧坤、林玉山繪"],
        "subject": ["掛圖", "教育掛圖"],
        "description": ["編目層級：單件", "數量：1"],
        "publisher": ["台北市文獻委員會編纂組"],
        "date": ["民國40年", "1951"],
        "type": ["文物"],
        "format": ["82x53公分", "紙質印刷"],
        "identifier": ["02-00154"],
        "relation": ["動物分類掛圖：02-00155（林玉山、盧雲生繪）", "美術工作掛圖：02-00156（藍蔭鼎、陳慧坤繪）"],
    }


def test_an_event_in_a_picture_is_coverage_and_not_its_date(archives):
    said = dublin_core(archives, "06-00435")
    assert (said["coverage"], said["subject"], said.get("date")) == (["大正14年", "1925", "大稻埕"], ["臺北州"], None)
    assert said["description"] == ["題款：紀念戳", "歷史事件：通車式"]


def test_a_deed_keeps_each_party_with_their_roles(archives):
    said, record = dublin_core(archives, "11-00016"), published(archives, "11-00016", "cdwalite")
    assert said["creator"][:4] == [
        "林邦祚（代筆人）",
        "張冶金（立契人、業主）",
        "黃長（出首承買）",
        "東義乃（雷朗社土目）",
    ]
    assert texts(record, ".//cdwa:indexingCreatorSet[2]/cdwa:roleCreator") == ["立契人", "業主"]
    assert (said["subject"], said["date"]) == (["佃權轉賣", "雷朗社"], ["嘉慶24年11月", "1819-11"])
    assert "契約金額：佛頭銀貳百柒十大員" in said["description"]


def test_a_genealogy_has_its_compiler_as_a_contributor(archives):
    said = dublin_core(archives, "05-00029")
    assert (said["contributor"], said.get("creator")) == (["王柏鐺修撰"], None)
    assert said["publisher"] == ["神農廣播雜誌", "臺北市文獻會編纂組"]
    assert said["identifier"] == ["986-80882-0-x", "05-00029"]


def test_a_genealogy_in_marc(archives):
    assert marc(archives, "05-00029") == [
        "020 $a986-80882-0-x",
        "084 $a789",
        "245 $a王氏家譜 $c王柏鐺修撰",
        "250 $a初版",
        "260 $a雲林縣虎尾鎮 $b神農廣播雜誌 $c2004",
        "300 $a1冊 $c31x21.5公分",
        "546 $a繁體中文",
        "563 $a精裝本",
    ]


def test_a_marc_field_without_its_first_subfield_keeps_the_others(archives):
    assert marc(archives, "05-00001") == [
        *("245 $a蔡氏族譜", "260 $c2006[民95]", "300 $b像 $e1張光碟", "500 $a手抄本", "501 $a譜序／蔡甲"),
        *("600 $a蔡甲", "600 $a蔡乙", "610 $a蔡氏宗親會", "611 $a宗親大會", "648 $a清", "651 $a金門縣", "653 $a遷臺"),
    ]


def test_the_donation_is_a_set_of_its_objects_and_pictures(archives):
    (donation,) = find(archives.oai("ListSets"), "//oai:set[oai:setName = '高玉樹家族捐贈文物照片']")
    assert texts(donation, ".//dc:creator") == ["高玉樹家族"]
    assert texts(donation, ".//dc:coverage") == ["臺北市", "韓國", "日本", "1954-1999"]
    assert texts(donation, ".//dc:relation")[1] == "高玉樹市長半身銅像：02-01002"
    assert len(archives.oai_records(set=texts(donation, "oai:setSpec")[0])) == 24


@pytest.mark.parametrize(
    ("key", "years"),
    [
        ("02-00154", ["1951", "1951"]),
        ("03-00195", ["1644", "1911"]),
        ("11-00016", ["1819", "1819"]),
        ("02-00037", ["1920", "1940"]),
    ],
)
def test_the_years_of_making(archives, key, years):
    assert texts(published(archives, key, "cdwalite"), ".//cdwa:indexingDatesSet/*") == years


def test_the_archives_are_one_institution_however_a_record_spells_them(archives):
    holders = {texts(record, ".//cdwa:locationName")[0] for record in archives.served["cdwalite"]}
    assert holders == {"台北市文獻委員會"}


@pytest.mark.parametrize("word", ["丹青憶舊", "萬順寮", "鄭和下西洋", "譜序", "神農廣播雜誌", "大臺北古契集", "中山堂"])
def test_the_union_catalogue_finds_what_is_public(archives, word):
    assert archives.search(word)["total"] > 0


@pytest.mark.parametrize(
    "private",
    [
        *("溫濕櫃", "5000247", "E2003412", "800,000", "4,500", "聯絡人甲", "編目員", "鑑定者甲", "捐贈者甲", "酥脆"),
        *("紙面捲曲", "closed.jpg", "unsaid.jpg", "未開放的藏品"),
    ],
)
def test_what_is_private_is_neither_served_nor_found(archives, private):
    assert private not in all_that_is_served(archives)
    assert archives.search(f'"{private}"')["total"] == 0


def test_an_open_image_is_a_relation(archives):
    assert dublin_core(archives, "02-00038")["relation"] == ["相關影像：open.jpg"]


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("objects", OBJECT),
        ("pictures", PICTURE | {"物件/作品-作品類型": "電影本事", "形式外觀": "捲軸"}),
        ("deeds", DEED | {"分類": "財產分配、分管契－鬮分", "相關作品-作品識別": "鬮書：11-00002"}),
        ("deeds", DEED | {"分類": "番字契"}),
        ("genealogies", GENEALOGY | {"題名與作者資訊-編著者": "蔡甲", "來源-轉讓模式": "贈送"}),
        ("aggregates", AGGREGATE | {"合集識別碼": "00-00001"}),
    ],
)
def test_short_rows_and_other_spellings_import(archives, kind, row):
    assert refused_columns(archives, kind, row) == []


@pytest.mark.parametrize(
    ("kind", "row", "column", "value"),
    [
        ("objects", OBJECT, NUMBER, "2-35"),
        ("objects", OBJECT, NUMBER, "12-00035"),
        ("objects", OBJECT, "作品-類型", "照片"),
        ("objects", OBJECT, "來源-轉讓模式", "贈送"),
        ("deeds", DEED, SHELF, ""),
        ("deeds", DEED, "分類", "人事契字－賣田"),
        ("aggregates", AGGREGATE, "合集識別碼", "02-00001"),
        ("aggregates", AGGREGATE, "收藏單元類型", "雕塑"),
    ],
)
def test_a_wrong_number_or_code_is_refused(archives, kind, row, column, value):
    assert refused_columns(archives, kind, row | {column: value}) == [column]
