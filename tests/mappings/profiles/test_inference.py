"""What headings are taken for. The museums' headings are a selection from those of their open data."""

from collections import Counter
from pathlib import Path

import pytest

from mappings.profiles import column_roles
from mappings.profiles.column_roles import lists_people, role_named
from mappings.profiles.inference import distinct, infer_profile
from mappings.profiles.yaml_reader import read_yaml
from mappings.refusal import Refusal

LINK = "https://example.org/1"


def inferred(headings, assigned=None, earlier=None):
    return infer_profile({heading.strip(): [LINK] for heading in headings.split(",")}, assigned or {}, earlier)


def roles_in(profile):
    return {spec.zh: spec.role for spec in profile.spec.fields}


# A heading by itself must stay with the staff.
MUSEUMS = {
    "Palace Museum": "文物統一編號=id, 作品號=identifier, "
    "品名=title, 分類=category, 時代=date, 尺寸=size, 說明=description",
    "Palace Museum's feed": "name=title, category=category, size=size, era=date, desc=description, url=page, "
    "imageUrl_s=thumbnail, id=id, sk1",
    "A register in Taiwan": "登錄號=id, 主要名稱=title, 作者=creator, 創作年代=date, 材質=material, 典藏單位=holder, "
    "取得方式, 入藏日期, 日期, 來源, 捐贈者, 庫房位置, 保險金額, 備註, 姓名",
    "ColBase": "機関管理番号=id, 作品名=title, "
    "時代世紀=date, 法量=size, 解説=description, 寄贈者, 所蔵者, Holder, Donor",
    "Japan Search": "id=id, common.title=title, common.linkUrl=page, common.thumbnailUrl=thumbnail, common.location",
    "Met": "Object Number=id, Object ID=identifier, Object Name=type, Title=title, Artist Display Name=creator, "
    "Artist Alpha Sort, Artist Begin Date, Object Date=date, Object Begin Date=earliest, Credit Line, AccessionYear, "
    "Gallery Number, Link Resource=page, Metadata Date, Repository=holder, Tags=subject",
    "MoMA": "Title=title, Artist=creator, BeginDate, EndDate, Date=date, AccessionNumber=id, DateAcquired, "
    "ObjectID=identifier, URL=page, ImageURL=image, ConstituentID, CreditLine",
    "Tate": "id=identifier, accession_number=id, artist=creator, artistId, title=title, dateText=date, year, "
    "acquisitionYear, creditLine, thumbnailUrl=thumbnail, url=page",
    "Cleveland": "id=identifier, accession_number=id, title=title, creation_date=date, technique=material, "
    "creation_date_earliest=earliest, wall_description=description, current_location, provenance, culture[2]=culture",
    "Chicago": "id=identifier, main_reference_number=id, title=title, date_display=date, date_start=earliest, "
    "artist_title=creator, place_of_origin=place, artwork_type_title=type, provenance_text, gallery_title",
    "Carnegie": "title=title, creation_date=date, accession_number=id, date_acquired, physical_location, "
    "provenance_text, image_url=image, web_url=page, full_name, birth_date, birth_place",
    "Smithsonian": "record_ID=id, title=title, name, date=date, object_type=type, record_link=page, notes, place",
    "Rijksmuseum": "objectInventoryNumber=id, objectTitle[1]=title, objectType[1]=type, objectCreator[1]=creator, "
    "objectCreationDate[1]=date, objectImage=image",
    "V&A": "accessionNumber=id, systemNumber=identifier, _primaryTitle=title, _primaryMaker__name=creator, "
    "_primaryDate=date, _primaryPlace=place, _currentLocation__displayName, accessionYear",
    "Ambiguous": "title=title, key, origin, place, contents, institution, start date, end date, owner, source, value",
    "Vague beside certain": "題名=title, Name, era=date, date, 說明=description, 摘要, artist=creator, author",
    "Vague alone": "name=title, subtitle=title, date=date, 內容=description, author=creator",
    "Spelt otherwise": "ＴＩＴＬＥ=title, 典藏号=id, dc:creator=creator, 尺寸（公分）=size, desc_en=description",
    "No title": "Object Name=title, Date=date",
}


@pytest.mark.parametrize("columns", MUSEUMS.values(), ids=MUSEUMS)
def test_headings_get_their_roles_and_the_rest_stay_with_the_staff(columns):
    expected = {heading: role or None for heading, _, role in (column.partition("=") for column in columns.split(", "))}
    for headings in (list(expected), reversed(expected)):
        profile = inferred(",".join(headings))
        assert roles_in(profile) == expected
        assert all((spec.visibility == "staff") == (spec.role is None) for spec in profile.spec.fields)


def test_no_heading_has_two_roles():
    table = read_yaml(Path(column_roles.__file__).with_name("roles.yaml").read_text("utf-8"), "roles.yaml")
    listed = [
        (heading, role) for role in table for kind in ("headings", "vague") for heading in table[role].get(kind, ())
    ]
    assert [heading for heading, role in listed if column_roles.role_of_heading(heading) != role] == []


def test_a_column_of_file_names_or_data_structures_is_not_published():
    samples = {"photo": ["D:\\scans\\1.tif"], "page": ["12"], "measurements": ["[{'a': 1}]"]}
    assert set(roles_in(infer_profile(samples, {})).values()) == {None}


def test_an_empty_column_is_not_the_key_where_another_could_be():
    assert roles_in(infer_profile({"典藏號": ["", ""], "id": ["1", "2"]}, {})) == {"典藏號": "identifier", "id": "id"}


def test_a_later_file_keeps_the_key_and_the_choices_of_the_earlier():
    earlier = inferred("id, title, desc", {"desc": "staff"})
    later = roles_in(inferred("典藏號, ID, desc, name, title", earlier=earlier))
    assert later == {"id": "id", "title": "title", "desc": None, "典藏號": "identifier", "name": None}


@pytest.mark.parametrize("headings", ["id, code, title", "code, title"])
def test_map_moves_the_key(headings):
    later = inferred(headings, {"code": "id"}, inferred("id, code, title"))
    assert roles_in(later) == {"id": "identifier", "code": "id", "title": "title"}


def test_a_list_of_people_adds_nothing_public_to_a_collection():
    later = roles_in(inferred("id, name, date, email", earlier=inferred("id, title")))
    assert Counter(later.values()) == {"id": 1, "title": 1, None: 3}
    assert not lists_people(["id", "name", "era", "donor phone"])


def test_headings_that_differ_only_in_spelling_keep_their_labels_in_any_order():
    earlier = distinct(["分類", "分类", "作者", "作者"])
    assert earlier == ["分類", "分类 (2)", "作者", "作者 (2)"]
    assert distinct(["分类", "作者", "分類", "作者"], earlier) == ["分类 (2)", "作者", "分類", "作者 (2)"]


def test_map_takes_a_role_or_a_heading_and_lists_the_choices_otherwise():
    assert [role_named(name) for name in ("place", "品名", "staff")] == ["place", "title", "staff"]
    with pytest.raises(Refusal, match="Use one of: id, "):
        role_named("colour")


@pytest.mark.parametrize(
    ("holders", "role"), [(["京都国立博物館", ""], "holder"), (["京都国立博物館", "個人蔵 某氏"], None)]
)
def test_a_holder_is_public_only_where_every_one_is_an_institution(holders, role):
    assert infer_profile({"所蔵者": holders}, {}).leaves[0].spec.role == role
