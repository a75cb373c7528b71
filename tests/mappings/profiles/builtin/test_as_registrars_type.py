"""Headings and cells as a reader of the specifications would type them, without having seen the profiles."""

import pytest

from mappings.profiles.loader import load_profile
from mappings.records.columns import HeadingMatcher
from tests.support.installation import find, texts


@pytest.mark.parametrize(
    ("profile", "typed", "meant"),
    [
        ("hwakang-art", "識別號碼-分類號", "識別號碼-原始登錄號-分類號"),
        ("hwakang-art", "作者資料[2]", "作者資料[2]-本名"),
        ("npm-antiquities", "時代-中-檢索時代-起-分期", "時代-中-檢索時代-起-朝代-分期"),
        ("npm-antiquities", "款識[2]-全文", "款識[2]-內容-全文"),
        ("npm-antiquities", "收藏者", "收藏者-姓名"),
        ("npm-antiquities", "紋飾-描述", "紋飾-描述"),
        ("npm-antiquities", "時代-展示時代", None),
        ("ihp-rubbings", "銘文-辨偽-內容", "銘文-釋文-辨偽-內容"),
        ("opera-costumes", "文物名稱", "文物名稱-名稱"),
        ("taipei-objects", "展覽/借出史-聯絡人", "展覽/借出史-借用資訊-聯絡人"),
        ("taipei-objects", "來源-聯絡人", None),
        ("taipei-deeds", "創作-創作者人名", "創作-創作者-人名"),
    ],
)
def test_a_shortened_heading_is_taken_where_only_one_field_fits(profile, typed, meant):
    column = HeadingMatcher(load_profile(profile)).column(typed)
    assert (column and column.heading()) == meant


def test_a_set_of_objects_has_its_makers_its_sides_and_the_years_of_all_its_pieces(museum):
    row = {"名稱": "掛圖", "現藏地點-典藏號": "02-00035", "尺寸": "82x53 cm", "創作-創作者描述": "陳慧坤、林玉山繪"}
    row |= {"創作-創作時間": "光緒元年", "創作[2]-創作時間": "昭和5年"}
    museum.publish("objects", [row], "--profile", "taipei-objects")
    (record,) = museum.oai_records("cdwalite")
    assert texts(record, ".//cdwa:nameCreator") == ["陳慧坤", "林玉山"]
    assert texts(record, ".//cdwa:displayCreator|.//cdwa:displayMeasurements") == ["陳慧坤、林玉山繪", "82x53 cm"]
    sides = [set(side.attrib.values()) for side in find(record, ".//cdwa:measurementsSet")]
    assert sides == [{"長", "82", "cm"}, {"寬", "53", "cm"}]
    assert texts(record, ".//cdwa:earliestDate|.//cdwa:latestDate") == ["1875", "1930"]
