import pytest

from tests.support.pages import accessibility_faults, press_enter

WORDS = {
    "zh-TW": {
        "box": "檢索目錄",
        "count": "筆紀錄",
        "cite": "引用",
        "advanced": "進階檢索",
        "none": "不含這些字詞",
        "title": "題名",
    },
    "en-GB": {
        "box": "Search the catalogue",
        "count": "record",
        "cite": "Cite",
        "advanced": "Advanced search",
        "none": "None of these words",
        "title": "Title",
    },
}


@pytest.mark.parametrize(("locale", "width"), [("zh-TW", 360), ("en-GB", 1280)])
def test_searching_filtering_and_opening_a_record_are_accessible(demo, new_page, locale, width):
    page, words = new_page(locale, width), WORDS[locale]
    page.goto(demo.url)
    faults = accessibility_faults(page)
    page.get_by_role("combobox", name=words["box"]).fill("钟 OR 鼎")
    press_enter(page)
    assert words["count"] in page.locator(".total").inner_text()
    assert set(page.locator("mark").all_inner_texts()) >= {"鐘", "鼎"}
    faults += accessibility_faults(page)
    page.locator("#facet-institution").get_by_role("link", name="故宮").click()
    page.get_by_role("link", name="獸面紋鼎", exact=True).click()
    assert page.get_by_role("heading", name=words["cite"]).is_visible()
    faults += accessibility_faults(page)
    page.get_by_role("link", name=words["advanced"]).click()
    faults += accessibility_faults(page)
    page.get_by_label(words["title"]).fill("白蟒")
    page.get_by_label(words["none"]).fill("肩寬")
    press_enter(page)
    assert page.locator(".card h2").all_inner_texts() == ["白蟒三肩"]
    others = [
        "/search?view=grid",
        "/c/ihp-rubbings?tab=x&view=table",
        "/c/opera-costumes/fir-01-1117_1106",
        "/sources/taipei-objects",
        "/search?q=明代文徵明山水&object=painting",
        "/search?q=bowl&exact=1",
        "/people?sort=name",
        "/people/huang-tingjian",
        "/people/wen-zhengming?qualifier=after",
        "/concepts?kind=period",
        "/concepts/object/bowl",
        "/institutions",
        "/institutions/台北市文獻委員會",
    ]
    for path in (*others, "/sources", "/oai", "/search?q=zzzz", "/nothing"):
        page.goto(demo.url + path)
        faults += accessibility_faults(page)
    assert faults == []


def test_a_suggestion_is_chosen_by_keyboard(demo, new_page):
    page = new_page()
    page.goto(demo.url)
    page.get_by_role("combobox").press_sequentially("心畲")
    page.get_by_role("option", name="溥心畬 Creator").wait_for()
    assert accessibility_faults(page) == []
    page.keyboard.press("ArrowDown")
    press_enter(page)
    assert page.locator(".card").count() == 2


def test_a_suggested_concept_leads_to_its_page(demo, new_page):
    page = new_page()
    page.goto(demo.url)
    page.get_by_role("combobox").press_sequentially("celad")
    page.get_by_role("option", name="celadon 青瓷 Concept").click()
    page.get_by_role("link", name="青瓷蓮瓣紋碗").wait_for()
    assert page.locator("h1").inner_text() == "celadon"


def test_a_folded_facet_is_opened_by_keyboard_without_javascript(demo, new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"{demo.url}/search?q=landscape")
    page.locator("#facet-creator summary").focus()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    press_enter(page)
    assert page.locator(".chips").inner_text().startswith("Creator")


def test_markup_in_a_record_shows_as_text_everywhere(museum, new_page):
    title = "</script><img src=x onerror=alert(1)> 鼎"
    museum.publish("objects", [{"id": "1", "title": title, "作者": title}])
    page, dialogs = new_page(), []
    page.on("dialog", dialogs.append)
    page.goto(museum.url)
    page.get_by_role("combobox").press_sequentially("鼎")
    page.get_by_role("option", name=title).click()
    page.get_by_role("link", name=title).first.click()
    assert (page.locator("h1").inner_text(), dialogs, page.locator("img[src=x]").count()) == (title, [], 0)
