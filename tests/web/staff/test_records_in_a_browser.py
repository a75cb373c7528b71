import json

from playwright.sync_api import expect

from tests.support.installation import texts
from tests.support.pages import accessibility_faults
from tests.support.staff import add_user, sign_in


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def focused(page):
    return page.evaluate("document.activeElement.name")


def test_a_deed_with_three_parties_is_entered_returned_approved_and_published(museum, new_page):
    museum.run("collection", "add", "deeds", "--profile", "taipei-deeds")
    cataloguer, reviewer, supervisor = (
        sign_in(new_page("zh-TW", width), museum, add_user(museum, role, "deeds"))
        for role, width in (("cataloguer", 1280), ("reviewer", 360), ("supervisor", 360))
    )
    cataloguer.locator("tbody th a").click()
    press(cataloguer, "新增紀錄", "link")
    cataloguer.get_by_label("題名").fill("杜賣盡根契")
    cataloguer.get_by_label("人名", exact=True).focus()
    for name, role in (("張冶金", "立契人"), ("誤植", "中人"), ("黃長", "出首承買"), ("東義乃", "雷朗社土目")):
        if name != "張冶金":
            cataloguer.get_by_role("button", name="+ 創作者").click()
        cataloguer.keyboard.insert_text(name)
        cataloguer.keyboard.press("Enter")
        cataloguer.keyboard.insert_text(role)
    cataloguer.get_by_role("button", name="移除: 創作者").nth(1).click()
    cataloguer.get_by_label("中曆").fill("嘉慶24年11月")
    expect(cataloguer.locator("[name$='reign.0'] ~ output")).to_contain_text("1819")
    cataloguer.fill("[name='f.location.0.number.0']", "11-00016")
    press(cataloguer, "儲存並送審")
    faults = accessibility_faults(cataloguer)
    cataloguer.get_by_role("link", name="現藏地點-典藏位置").click()
    cataloguer.keyboard.insert_text("七樓溫濕櫃")
    press(cataloguer, "儲存並送審")

    def open_queue(page):
        page.goto(f"{museum.url}/staff/")
        with page.expect_navigation():
            page.locator("a.waiting").click()

    open_queue(reviewer)
    press(reviewer, "杜賣盡根契", "link")
    reviewer.get_by_label("給建檔者的意見").fill("請補契約金額")
    faults += accessibility_faults(reviewer)
    press(reviewer, "退回")
    open_queue(cataloguer)
    press(cataloguer, "杜賣盡根契", "link")
    press(cataloguer, "編輯", "link")
    expect(cataloguer.locator(".returned")).to_contain_text("請補契約金額")
    cataloguer.get_by_label("契約金額").fill("佛頭銀貳百柒十大員")
    press(cataloguer, "儲存並送審")
    for page, step in ((reviewer, "核可"), (supervisor, "開放")):
        assert museum.titles("黃長") == []
        open_queue(page)
        page.get_by_label("勾選本頁全部").check()
        press(page, step)
    for path in ("/staff/", "/staff/c/deeds", "/staff/c/deeds/compare/11-00016"):
        supervisor.goto(museum.url + path)
        faults += accessibility_faults(supervisor)

    [record] = museum.oai_records()
    assert texts(record, ".//dc:creator") == ["張冶金（立契人）", "黃長（出首承買）", "東義乃（雷朗社土目）"]
    assert "溫濕櫃" not in "".join(record.itertext())
    assert museum.titles("黄长", "--from-year", 1819, "--to-year", 1819) == ["杜賣盡根契"]
    assert faults == []


def test_the_longest_form_is_filled_by_keyboard_alone(museum, new_page):
    museum.run("collection", "add", "npm", "--profile", "npm-antiquities")
    page = sign_in(new_page("zh-TW"), museum, add_user(museum, "cataloguer"))
    page.goto(f"{museum.url}/staff/c/npm/new")
    keys, number = page.keyboard, "例銅000001N000000000"
    keys.insert_text(number)
    keys.press("Alt+PageDown")
    assert focused(page) == "f.boxes.0.current.0"
    for _ in range(40):
        keys.press("Alt+Enter")
        if focused(page) == "then":
            break
        keys.press("ArrowDown" if page.evaluate("document.activeElement.matches('select')") else "1")
    page.focus("[name='f.title.0.text.0']")
    for key in ("Alt+Equal", "Alt+Equal", "Alt+Minus", "Enter", "2"):
        keys.press(key)
    reign = "[name='f.time.0.chinese.0.search.0.begin.0.{}.0']".format
    for field, value in (("dynasty.0.name", "清朝"), ("ruler", "高宗")):
        page.select_option(reign(field), value)
    expect(page.locator(f"{reign('era')} option")).to_have_text(["", "乾隆"])
    with page.expect_navigation():
        keys.press("Control+Enter")
    expect(page.get_by_role("status").first).to_contain_text(f"{number} 已儲存")
    keys.insert_text(number)
    expect(page.locator("#key-taken")).to_contain_text("已用於")
    exported = json.loads(museum.run("export", "npm", "--format", "jsonl").stdout)
    assert (exported["品名[2]-品名"], "品名[3]-品名" in exported) == ("2", False)
