import json

import pytest
from lxml import etree

from tests.support.installation import ROOT, Installation, texts

PROFILE = ("--profile", "ihp-rubbings")
EXAMPLES = ROOT / "lianmu" / "demo" / "examples" / "ihp-rubbings.jsonl"
RUBBING_KEY, BRONZE_KEY = "FSN00385-0001", "187730-00281"

VESSEL = {"書名": "善齋吉金", "書籍登錄號-號碼": "187001", "器號": "12", "器名-主要器名": "甲簋", "時代": "51 秦"}
RUBBING = VESSEL | {"登錄號(拓片)": "FSN00001-0001"}
BRONZE = VESSEL | {"書籍登錄號-號碼": "957-571-610-1", "作者/編者": "編者甲", "出版年月": "1998.10"}
ACCESS = {"00021": "開放", "00022": "限制", "00023": ""}


def with_images(number, access):
    files = {"圖檔編號": f"scan{number}", "器形影像資料-X-光片-圖檔檔名": f"xray{number}"}
    return BRONZE | files | {"器號": number, "數位圖檔-限制/開放": access}


@pytest.fixture(scope="module")
def institute(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("ihp") / "institute")
    installation.report = installation.json("import", "ihp", EXAMPLES, *PROFILE, "--publish")
    installation.publish("ihp", [RUBBING, BRONZE, *(with_images(*item) for item in ACCESS.items())])
    yield installation
    installation.stop()


def published(institute, key, prefix="oai_dc"):
    path = "//dc:identifier" if prefix == "oai_dc" else "//cdwa:recordID"
    (record,) = (record for record in institute.oai_records(prefix) if key in texts(record, f".{path}"))
    return record


def all_that_is_served(institute):
    records = (*institute.oai_records("oai_dc"), *institute.oai_records("cdwalite"))
    return "".join(etree.tostring(record, encoding="unicode") for record in records)


def tried(institute, row, status=0):
    return institute.load("ihp", [row], "--dry-run", status=status)


def test_the_examples_import_without_warnings(institute):
    assert (institute.report["created"], institute.report["rejected"]) == (8, 0)
    assert not institute.report["warnings"]


def test_a_row_that_fills_both_forms_is_kept_as_a_rubbing(institute):
    rubbing, bronze = map(json.loads, EXAMPLES.read_text(encoding="utf-8").splitlines()[:2])
    as_printed = {"書籍登錄號-登錄類別": "傳圖登錄號", "銘文-位置": "器銘 內底", "主要成分-元素": "鉛 Pb3%"}
    report = tried(institute, bronze | rubbing | as_printed)
    assert (report["updated"], report["rejected"]) == (1, 0)


def test_a_rubbing_has_its_vessel_as_a_relation(institute):
    record = published(institute, RUBBING_KEY)
    assert texts(record, ".//dc:title") == ["旅鼎", "大保鼎"]
    assert texts(record, ".//dc:type") == ["銘文拓片", "青銅器"]
    assert {
        "原器：青銅器 旅鼎（器號 00281，西周中期）",
        "《謚齋金文拓本》，柯昌泗，2002.09，傅圖登錄號 187730",
        "舊藏：羅振玉（1903-1909）",
        "舊著錄：西清 40.25.3",
        "釋文：克哲氒(厥)德",
        "印章：希丁手拓；位置：器左上、器左下；印記編號：187711-001UL1",
        "題記：疑為偽作；作者：董作賓",
    } <= set(texts(record, ".//dc:relation"))


def test_a_bronze_in_a_catalogue_is_the_work_itself(institute):
    record = published(institute, BRONZE_KEY)
    assert texts(record, ".//dc:type") == ["青銅器"]
    assert texts(record, ".//dc:date") == ["西周中期"]
    assert "00281" in texts(record, ".//dc:identifier")
    assert texts(record, ".//dc:format") == ["尺寸：高=22.05 cm、寬=42.05 cm", "容積：5 公升", "重量：70kg"]
    assert {"舊藏：羅振玉（1903-1909）", "紋飾：夔龍紋", "隸楷定：克哲氒德"} <= set(texts(record, ".//dc:description"))


@pytest.mark.parametrize(
    ("key", "work_type", "holder"),
    [
        (RUBBING_KEY, "銘文拓片", "中央研究院歷史語言研究所"),
        ("FSN00001-0001", "銘文拓片", "中央研究院歷史語言研究所"),
        (BRONZE_KEY, "青銅器", "中央研究院歷史語言研究所文物陳列館"),
        ("957-571-610-1-00012", "青銅器", "中央研究院歷史語言研究所"),
    ],
)
def test_each_form_has_its_own_key_type_and_holder(institute, key, work_type, holder):
    record = published(institute, key, "cdwalite")
    assert texts(record, ".//cdwa:objectWorkType") == [work_type]
    assert texts(record, ".//cdwa:locationName")[0] == holder


def test_an_abbreviated_period_and_a_short_number_are_written_out(institute):
    record = published(institute, "FSN187730-0001", "cdwalite")
    assert "青銅器 永寶用鐘（器號 00004，西周晚期）" in texts(record, ".//cdwa:labelRelatedWork")
    assert texts(record, ".//cdwa:indexingDatesSet/*") == ["-877", "-771"]


@pytest.mark.parametrize("query", ["大保鼎", "克哲", "張亞初", "希丁手拓", "董作賓", "羅振玉", "00281", "夔龍紋"])
def test_the_union_catalogue_finds_a_rubbing_by_what_the_tabs_search(institute, query):
    assert "旅鼎" in institute.titles(query)


@pytest.mark.parametrize(
    ("row", "column"),
    [
        (RUBBING | {"登錄號(拓片)": "FSN385-1"}, "登錄號(拓片)"),
        (RUBBING | {"器號": "123456"}, "器號"),
        (RUBBING | {"類別": "玉器"}, "類別"),
        (RUBBING | {"拓片種類": "照片"}, "拓片種類"),
        (RUBBING | {"書籍登錄號-登錄類別": "ISSN"}, "書籍登錄號-登錄類別"),
        (RUBBING | {"銘文-陰陽文": "朱文"}, "銘文-陰陽文"),
        (RUBBING | {"器名-主要器名": ""}, "器名-主要器名"),
        (BRONZE | {"出版年月": ""}, "出版年月"),
        (BRONZE | {"書籍登錄號-號碼": ""}, "書籍登錄號-號碼"),
    ],
)
def test_a_wrong_or_missing_value_is_refused_by_its_column(institute, row, column):
    assert [error["column"] for error in tried(institute, row, status=1)["errors"]] == [column]


def test_the_headings_of_the_entry_screens_name_the_same_fields(institute):
    row = {
        "書目-書名": "謚齋金文拓本",
        "書目-登錄號": "187730",
        "基本資料-拓片登錄號": "FSN187730-0001",
        "基本資料-識別號": "0004",
        "基本資料-器名-主要器名": "永寶用鐘",
        "基本資料-時代": "23 西晚",
        "銘文-字數": "3",
        "銘文-釋文": "永寶用",
    }
    report = tried(institute, row)
    assert report["unchanged"] == 1
    assert not report["warnings"]


@pytest.mark.parametrize("private", ["銀元", "經手人甲", "尊古齋", "編目員甲", "R01027", "清代仿造", "小屯村"])
def test_what_is_for_staff_is_neither_served_nor_found(institute, private):
    assert private in EXAMPLES.read_text(encoding="utf-8")
    assert private not in all_that_is_served(institute)
    assert institute.titles(private) == []


@pytest.mark.parametrize(("number", "access"), ACCESS.items())
def test_access_closes_the_images_and_leaves_the_record_public(institute, number, access):
    served = all_that_is_served(institute)
    assert f"957-571-610-1-{number}" in served
    assert (f"scan{number}" in served, f"xray{number}" in served) == (access == "開放",) * 2


def test_the_relief_takes_the_example_as_printed_and_no_other_stray_value(institute):
    assert tried(institute, RUBBING | {"銘文-陰陽文": "105 字 , 重 2 , 合 2"})["errors"] == []
    assert tried(institute, RUBBING | {"銘文-陰陽文": "朱文"}, status=1)["errors"][0]["column"] == "銘文-陰陽文"
