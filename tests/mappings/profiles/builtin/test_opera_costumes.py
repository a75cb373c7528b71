import re

import pytest

from lianmu.demo.loader import EXAMPLES
from tests.support.formats import UNIVERSAL_PREFIXES
from tests.support.installation import Installation, find, texts

NAME = "opera-costumes"
ROBE = "fir-01-1117_1106"
LEAST = {"文物名稱-名稱": "紅蟒", "編目層級": "個別組件"}


@pytest.fixture(scope="module")
def college(tmp_path_factory):
    made = Installation(tmp_path_factory.mktemp("opera") / "college")
    made.report = made.json("import", NAME, EXAMPLES / f"{NAME}.jsonl", "--profile", NAME, "--publish")
    yield made
    made.stop()


def served(museum, key, prefix="oai_dc"):
    return next(
        record for record in museum.oai_records(prefix) if key in texts(record, ".//dc:identifier|.//cdwa:workID")
    )


def test_the_four_worked_examples_import_without_a_warning(college):
    assert (college.report["created"], college.report["errors"]) == (4, [])
    assert not college.report["warnings"]


def test_dublin_core_has_the_values_recommended_for_the_union_catalogue(college):
    robe = served(college, ROBE)
    assert texts(robe, ".//dc:title") == ["白蟒蟒身"]
    assert texts(robe, ".//dc:subject") == ["小生"]
    assert texts(robe, ".//dc:type") == ["蟒"]
    assert texts(robe, ".//dc:format")[:2] == ["肩寬：65公分", "袖長：72公分"]
    assert texts(robe, ".//dc:relation") == ["白蟒三肩"]
    assert texts(robe, ".//dc:rights") == ["國立臺灣戲曲學院"]
    assert not find(robe, ".//dc:creator|.//dc:contributor|.//dc:date|.//dc:description")


def test_cdwa_lite_keeps_the_parts_of_each_repeat_together(college):
    robe = served(college, ROBE, "cdwalite")
    assert texts(robe, ".//cdwa:measurementsSet[@cdwa:type='袖長']/@cdwa:value") == ["72"]
    assert texts(robe, ".//cdwa:classification") == ["京劇文物", "大衣箱", "蟒"]
    assert texts(robe, ".//cdwa:termMaterialsTech") == ["大緞"]
    assert "紋飾：龍紋；團龍三角排列；主龍 上方 30×32公分；團龍 下方 31×30公分" in texts(
        robe, ".//cdwa:descriptiveNote"
    )


@pytest.mark.parametrize(("query", "total"), [("王丞相", 2), ("花臉", 1), ("銅錢紋", 1), ("上五色", 3), ("大緞", 3)])
def test_the_union_catalogue_finds_what_dublin_core_leaves_out(college, query, total):
    assert college.search(query)["total"] == total


def test_a_component_is_linked_from_both_ends(college):
    assert f"/c/{NAME}/{ROBE}" in college.get(f"/c/{NAME}/fir-01-0316_1111").text
    assert f"/c/{NAME}/fir-01-0316_1111" in college.get(f"/c/{NAME}/{ROBE}").text


@pytest.mark.parametrize("private", ["編目員甲", "1117_1106.raw", "2007-12-11"])
def test_staff_names_and_restricted_images_stay_private(college, private):
    paths = [f"/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in UNIVERSAL_PREFIXES]
    for path in (*paths, f"/c/{NAME}/{ROBE}"):
        page = college.get(path).text
        assert "白蟒蟒身" in page
        assert private not in page
    assert college.search(private)["total"] == 0


def test_an_empty_key_is_made_from_the_box_and_its_item(museum):
    chosen = [("大衣箱", "蟒"), ("旗把箱", "道具"), ("包頭桌", "頭面—點翠")]
    museum.publish(NAME, [LEAST | {"管理所屬衣箱": box, "衣箱分類項": item} for box, item in chosen], "--profile", NAME)
    keys = sorted(key for record in museum.oai_records("cdwalite") for key in texts(record, ".//cdwa:workID"))
    assert [key[:6] for key in keys] == ["fir-01", "hea-03", "pro-03"]
    assert all(re.fullmatch(r"-\d{4}_\d{4}", key[6:]) for key in keys)


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"典藏號": "fir-1-1117_1106"}, "典藏號"),
        ({"典藏號": ""}, "典藏號"),
        ({"管理所屬衣箱": "盔箱", "衣箱分類項": "蟒"}, "衣箱分類項"),
        ({"行當": "旦－小生"}, "行當"),
        ({"顏色": "下五色－白"}, "顏色"),
    ],
)
def test_a_wrong_key_or_code_is_refused(museum, cells, column):
    report = museum.load(NAME, [LEAST | {"典藏號": ROBE} | cells], "--profile", NAME, status=1)
    assert [error["column"] for error in report["errors"]] == [column]
