"""Each collection's own catalogue."""

from lxml import html

from tests.support.profiles import EXAMPLE_PROFILE


def opened(installation, path, **arguments):
    return html.fromstring(installation.get(path, params=arguments).text)


def titles(installation, path, **arguments):
    return [each.text_content() for each in opened(installation, path, **arguments).xpath("//h3/a | //tbody/tr/th")]


def box_labelled(page, label):
    return page.xpath("//label[span[contains(., $label)]]/*[@name]/@name", label=label)[0]


def test_keywords_and_codes_find_records_in_a_list_or_a_table(demo):
    path = "/c/opera-costumes"
    assert titles(demo, path, q="双锤") == titles(demo, path, q="雙錘", view="table") == ["雙錘"]
    role = box_labelled(opened(demo, path), "行當")
    assert titles(demo, path, **{role: "生－小生"}) == ["白蟒蟒身"]
    assert set(titles(demo, path, **{role: "生"})) == {"雙錘", "白蟒蟒身", "白蟒三肩"}
    assert titles(demo, path, q="三肩 -蟒身", **{role: "淨"}) == []


def test_the_page_size_is_the_readers(demo):
    pages = [titles(demo, "/c/taipei-objects", size=10, page=number) for number in (1, 2, 3)]
    assert [len(each) for each in pages] == [10, 10, 1]


def test_the_rubbings_have_four_tabs_and_keep_what_was_typed_in_another(demo):
    first = opened(demo, "/c/ihp-rubbings")
    tabs = first.xpath("//*[@class='tabs']/button")
    assert [tab.text[:2] for tab in tabs] == ["基本", "銘文", "印記", "題記"]
    owner = box_labelled(first, "收藏者")
    second = opened(demo, "/c/ihp-rubbings", tab=tabs[1].get("value"), **{owner: "罗振玉"})
    assert second.xpath("//input[@type='hidden'][@name=$name]/@value", name=owner) == ["罗振玉"]
    assert set(titles(demo, "/c/ihp-rubbings", **{owner: "罗振玉"})) == {"旅鼎"}


def test_a_profile_can_keep_the_search_by_field_for_staff(demo):
    assert not opened(demo, "/c/npm-antiquities").xpath("//form//details")


def test_only_flagged_fields_are_searched_and_a_staff_field_is_no_oracle(museum):
    profile = EXAMPLE_PROFILE.replace("en: Date,", "en: Date, for_public: [detail],")
    rows = [{"典藏號": "F-0001", "品名": "摺扇", "時代": "乾隆", "估價": "9000"}, {"典藏號": "F-0002", "品名": "團扇"}]
    museum.publish("fans", rows, "--profile", museum.write("fans.yaml", profile))
    assert [titles(museum, "/c/fans", q=each) for each in ("摺扇", "乾隆", "9000")] == [["摺扇"], [], []]
    assert titles(museum, "/c/fans", **{"f.price": "9000"}) == titles(museum, "/c/fans", **{"f.price": "1"})
    museum.run("withdraw", "fans", "F-0001")
    assert titles(museum, "/c/fans", q="扇") == ["團扇"]
