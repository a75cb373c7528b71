import pytest

from lianmu.demo.loader import EXAMPLES
from mappings.dates.eras import eras
from mappings.formats.description import Description
from mappings.profiles.loader import load_profile
from mappings.records.public_view import public_view
from tests.support.formats import UNIVERSAL_PREFIXES
from tests.support.installation import Installation, texts

NAME = "npm-antiquities"
DING = "例銅000001N000000000"
KEY = "識別號碼-文物統一編號"
BEGIN = "時代-中-檢索時代-起-"
LEAST = {
    KEY: "故珠000975N000000000",
    "識別號碼-原始編號": "示例7",
    "儲存箱號-現貯箱號": "示例箱7",
    "入藏-取得方式": "舊藏",
    "入藏-來源": "清宮",
    "典藏位置": "玉器庫房",
    "藏品現況-現況類別": "良好",
    "品名-品名": "雙身獸面紋璧",
    "編目層級-層級編號": "0",
    "編目層級-數量": "1",
    "時代-中-展示時代": "漢",
    "尺寸-展示尺寸": "徑20公分",
    "類別": "玉器",
    "功能": "禮器",
}


@pytest.fixture(scope="module")
def palace(tmp_path_factory):
    made = Installation(tmp_path_factory.mktemp("npm") / "palace")
    made.report = made.json("import", NAME, EXAMPLES / f"{NAME}.jsonl", "--profile", NAME, "--publish")
    yield made
    made.stop()


def served(museum, key, prefix="oai_dc"):
    return next(
        record for record in museum.oai_records(prefix) if key in texts(record, ".//dc:identifier|.//cdwa:workID")
    )


def years_of(profile, dynasty, ruler, era):
    begin = {"dynasty": [{"name": [dynasty]}], "ruler": [ruler], "era": [era]}
    record = {"time": [{"chinese": [{"search": [{"begin": [begin]}]}]}]}
    years = Description(public_view(NAME, "key", record, profile)).years
    return years and (years.first, years.last)


def test_the_illustrations_import_without_a_warning(palace):
    assert (palace.report["created"], palace.report["errors"]) == (6, [])
    assert not palace.report["warnings"]


def test_dublin_core_follows_the_mapping_for_public_fields(palace):
    ding = served(palace, DING)
    assert texts(ding, ".//dc:title") == ["獸面紋鼎", "Ding cauldron with animal masks"]
    assert texts(ding, ".//dc:date") == ["西周早期"]
    assert texts(ding, ".//dc:type") == ["銅器", "食器", "禮器"]
    assert texts(ding, ".//dc:rights") == ["國立故宮博物院", "國立故宮博物院器物處"]
    assert "圖檔：內壁銘文拓片" in texts(ding, ".//dc:relation")


def test_only_a_citation_marked_yes_becomes_an_exhibition_text(palace):
    copies = [text for text in texts(served(palace, DING), ".//dc:description") if text.startswith("展覽說明")]
    assert copies == ["展覽說明：立耳柱足，腹部飾獸面三組。（示例銅器圖錄）"]


def test_the_default_grade_gives_way_to_one_that_was_entered(palace):
    for key, grade in ((DING, "重要古物"), ("示例瓷0003N000000000", "古物")):
        described = texts(served(palace, key), ".//dc:description")
        assert [text for text in described if text.startswith("文物評等")] == [f"文物評等：{grade}"]


@pytest.mark.parametrize(
    ("query", "years"),
    [("青玉", (1736, 1795)), ("青瓷", (1200, 1279)), ("玉璧", (-3300, -2300)), ("套盒", (1522, 1620))],
)
def test_the_search_dates_give_the_years(palace, query, years):
    assert [(hit["year_from"], hit["year_to"]) for hit in palace.search(query)["hits"]] == [years]


def test_every_era_of_the_code_table_is_read_as_that_era():
    profile = load_profile(NAME)
    known = [era for dynasty in eras() for ruler in dynasty.rulers for era in ruler.eras]
    spans = {(name, (era.first, era.last)) for era in known for name in (era.name, *era.other_names)}
    reigns = profile.spec.codes["reigns"]
    paths = [(dynasty, ruler, era) for dynasty in reigns for ruler in reigns[dynasty] for era in reigns[dynasty][ruler]]
    misread = {path[2] for path in paths if (path[2], years_of(profile, *path)) not in spans}
    # 昇平 is read rightly, as 升平.
    assert misread <= {"昇平", "其他"}


@pytest.mark.parametrize(
    ("dynasty", "ruler", "years"),
    [("清", "高宗", (1736, 1795)), ("明代", "世宗", (1522, 1566)), ("西周", "宣王", (-827, -782))],
)
def test_a_dynasty_as_it_is_usually_written_and_its_ruler_give_the_years(museum, dynasty, ruler, years):
    museum.publish(NAME, [LEAST | {BEGIN + "朝代": dynasty, BEGIN + "帝王": ruler}], "--profile", NAME)
    assert [(hit["year_from"], hit["year_to"]) for hit in museum.search()["hits"]] == [years]


def test_a_search_field_finds_a_record_and_is_not_shown(palace):
    assert palace.titles("篆書") == ["獸面紋鼎"]
    assert "篆書" not in palace.get(f"/c/{NAME}/{DING}").text
    assert not any("篆書" in text for text in served(palace, DING).itertext())


def test_a_title_is_shown_under_its_type(palace):
    assert "英文品名" in palace.get(f"/c/{NAME}/{DING}").text


def test_a_set_shows_the_component_that_names_it(palace):
    assert "剔紅菊花紋內盒" in palace.get(f"/c/{NAME}/例漆000005N000000000").text


@pytest.mark.parametrize("private", ["987654", "示例箱", "銅器庫房", "編目員甲", "example-1", "足部透視片"])
def test_prices_boxes_staff_and_closed_images_stay_private(palace, private):
    paths = [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in UNIVERSAL_PREFIXES]
    for path in (*paths, f"/c/{NAME}/{DING}"):
        page = palace.get(path).text
        assert "獸面紋鼎" in page
        assert private not in page
    assert palace.search(private)["total"] == 0


def test_a_title_and_a_formal_description_go_where_their_type_sends_them(museum):
    row = LEAST | {KEY: "中日陶0569N000000000", "品名-類別": "原品名", "品名-品名": "漢玉璧", "品名[2]-品名": "穀紋璧"}
    row |= {"器物形式描述-描述類別": "質材", "器物形式描述-類別": "質材", "器物形式描述-描述": "角閃玉"}
    row |= {"器物形式描述[2]-描述類別": "形制", "器物形式描述[2]-類別": "全器形制", "器物形式描述[2]-描述": "環形"}
    assert not museum.publish(NAME, [row], "--profile", NAME)["warnings"]
    disc = served(museum, row[KEY], "cdwalite")
    assert texts(disc, ".//cdwa:title[@cdwa:pref='preferred']") == ["穀紋璧"]
    assert texts(disc, ".//cdwa:displayMaterialsTech|.//cdwa:termMaterialsTech") == ["角閃玉", "角閃玉"]
    assert "形制：全器形制；環形" in texts(disc, ".//cdwa:descriptiveNote")
    assert museum.publish(NAME, [row])["unchanged"] == 1


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({KEY: "故珠0975N000000000"}, KEY),
        ({KEY: "中日陶000569N000000000"}, KEY),
        ({BEGIN + "朝代-朝代": "清朝", BEGIN + "帝王": "神宗"}, BEGIN + "帝王"),
        ({BEGIN + "朝代-朝代": "明朝", BEGIN + "帝王": "世宗", BEGIN + "年號": "雍正"}, BEGIN + "年號"),
        ({BEGIN + "朝代-朝代": "清", BEGIN + "帝王": "神宗"}, BEGIN + "帝王"),
        ({"版權": "某人"}, "版權"),
    ],
)
def test_a_wrong_key_or_code_is_refused(museum, cells, column):
    report = museum.load(NAME, [LEAST | cells], "--profile", NAME, status=1)
    assert [error["column"] for error in report["errors"]] == [column]
