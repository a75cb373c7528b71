import pytest
from lxml import html

MARKUP = "<img src=x onerror=alert(1)> & <b>鼎</b>"


def page(installation, path, **options):
    return html.fromstring(installation.get(path, **options).text)


def test_a_reader_searches_filters_pages_and_opens_a_record(museum, new_page):
    rows = [{"id": n, "title": f"銅鼎 {n}", "category": "銅器", "repository": "範例博物館"} for n in range(30)]
    links = {"url": "https://museum.example.org/jade", "image": "https://museum.example.org/jade.jpg"}
    museum.publish(
        "objects", [*rows, {"id": "j", "title": "玉鼎", "category": "玉器", "repository": "範例博物館", **links}]
    )
    browser = new_page(java_script_enabled=False)
    browser.goto(museum.url)
    browser.get_by_label("Search the catalogue").fill("鼎")
    browser.get_by_role("button", name="Search").click()
    assert browser.locator(".total").inner_text() == "31 records"
    browser.get_by_role("link", name="Next").click()
    assert browser.locator(".card").count() == 7
    browser.locator("#facet-type").get_by_role("link", name="玉器").click()
    browser.get_by_role("link", name="玉鼎").click()
    assert "範例博物館" in browser.locator("main").inner_text()
    assert browser.get_by_role("link", name="View at the source").get_attribute("href") == links["url"]
    assert browser.locator("figure img").get_attribute("src") == links["image"]


def test_markup_in_a_record_or_a_query_stays_text_and_only_web_links_are_links(museum):
    museum.publish(
        "objects", [{"id": "a/b", "title": MARKUP, "desc": MARKUP, "url": "javascript:alert(1)"}], "--map", "url=page"
    )
    record = f"/records/{museum.search()['hits'][0]['id']}"
    for path in ("/", f"/search?q={MARKUP.replace('&', '%26')}", record, "/c/objects/a%2Fb"):
        main = page(museum, path).find(".//main")
        assert MARKUP in main.text_content()
        assert not main.xpath(".//b | .//*[@onerror] | .//a[starts-with(@href, 'javascript')]")


@pytest.mark.parametrize(
    ("asked", "tag"), [("zh-TW,en;q=0.8", "zh-Hant-TW"), ("en-US", "en"), ("fr", "en"), ("", "zh-Hant-TW")]
)
def test_the_language_is_the_browsers(museum, asked, tag):
    assert page(museum, "/", headers={"Accept-Language": asked}).get("lang") == tag


def test_the_switch_overrides_the_browser_and_is_remembered(museum):
    response = museum.get("/?lang=zh", headers={"Accept-Language": "en"})
    assert "目錄裡還沒有紀錄" in museum.get("/", headers={"Accept-Language": "en"}, cookies=response.cookies).text


def test_what_is_not_public_cannot_be_told_from_what_never_was(museum):
    museum.publish("objects", [{"id": "1", "title": "謝籃"}])
    museum.load("objects", [{"id": "2", "title": "草稿"}])
    record = museum.search()["hits"][0]["id"]
    museum.run("withdraw", "objects", "1")
    answers = [
        museum.get(path) for path in ("/c/objects/1", "/c/objects/2", "/c/objects/3", "/c/no/1", f"/records/{record}")
    ]
    assert {(each.status_code, each.text) for each in answers} == {(404, answers[0].text)}


def test_links_follow_a_base_url_with_a_path(museum):
    museum.configure(base_url="https://museum.example.org/catalogue")
    museum.publish("objects", [{"id": "1", "title": "謝籃"}])
    for path in ("/search", "/catalogue/search"):
        assert all(link.startswith(("/catalogue/", "?", "#")) for _, _, link, _ in page(museum, path).iterlinks())
    assert museum.get("/api/search").json()["hits"][0]["url"] == "https://museum.example.org/catalogue/c/objects/1"
