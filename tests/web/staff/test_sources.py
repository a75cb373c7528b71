import pytest
from lxml import html

from store.union.sources import all_sources
from tests.support.jobs import JobPage
from tests.support.staff import client
from tests.support.wire import Answer

PATH = "/staff/sources/named/other"


@pytest.fixture
def admin(union):
    union.configure(allow_private_sources=True, harvest_retries=0)
    return client(union, "admin")


def sources_of(union):
    with union.open() as home, home.database.reading() as reading:
        return all_sources(reading)


def act(admin, action, **form):
    return JobPage(admin, admin.post(f"{PATH}/{action}", form))


def test_private_addresses_are_refused_on_adding_editing_and_checking(union, provider):
    admin = client(union, "admin")
    public = "http://93.184.216.34/oai"
    union.run("source", "add", "other", provider.url)
    before = sources_of(union)
    private = ["http://10.0.0.7/oai", "http://[::1]/oai", "http://localhost/oai", "http://2130706433/oai"]
    forms = [{"url": url} for url in private] + [{"url": public, "proxy": "http://u:hush@10.0.0.7:3128"}]
    answers = []
    for path in ("/staff/sources/new", f"{PATH}/edit"):
        answers += [admin.post(path, form | {"name": "new"}) for form in forms]
    answers += [admin.post("/staff/sources/check", {"url": provider.url}), admin.post(f"{PATH}/check")]
    assert all("is a private address" in answer.text and "hush" not in answer.text for answer in answers)
    assert (sources_of(union), provider.requests) == (before, [])


def test_a_source_is_added_harvested_remapped_and_removed(union, admin, provider):
    provider.fill(4)
    admin.post("/staff/sources/new", {"name": "other", "url": provider.url, "schedule": "30 2 * * *"})
    assert (sources_of(union)[0].options.schedule, sources_of(union)[0].options.is_public_only) == ("30 2 * * *", True)
    assert "The harvest is complete" in act(admin, "harvest").text
    assert "rules line 1" in admin.post(f"{PATH}/rules", {"rules": "constants: {nothing: x}"}).text
    admin.post(f"{PATH}/rules", {"rules": "constants: {holders: 範例館}"})
    assert "holders: 範例館" in admin.get(f"{PATH}/rules").text
    assert (act(admin, "remap").counts["Updated"], union.search("範例館")["total"]) == (4, 4)
    for identifier in list(provider.items)[1:]:
        del provider.items[identifier]
    assert "did not complete" in act(admin, "harvest", full="on").text
    assert "The harvest is complete" in act(admin, "harvest", full="on", allow_removal="on").text
    assert "Nothing was removed" in admin.post(f"{PATH}/remove").text
    assert "its 1 records were removed" in act(admin, "remove", sure="on").text
    assert (sources_of(union), union.search()["total"]) == ([], 0)


def test_mistakes_are_beside_their_boxes_and_the_input_is_kept(admin):
    typed = {"name": "另一館", "url": "museum", "schedule": "nightly", "delay": "nan", "proxy": "x", "password": "hush"}
    answer = admin.post("/staff/sources/new", typed)
    assert (answer.status_code, answer.text.count("aria-invalid")) == (422, 5)
    assert 'value="nightly"' in answer.text
    assert "hush" not in answer.text


def test_secrets_are_kept_but_never_shown_even_when_the_provider_echoes_them(union, admin, provider):
    provider.answer = lambda request: Answer(f"Refused {request.headers['Authorization']}".encode(), 401)
    form = {"name": "other", "url": provider.url, "proxy": provider.url.replace("//", "//u:hush-proxy@")[:-4]}
    admin.post("/staff/sources/new", form | {"token": "hush-token"})
    admin.post(f"{PATH}/edit", form | {"proxy": provider.url[:-4], "title": "另一館"})
    options = sources_of(union)[0].options
    assert (options.title, options.token, options.proxy) == ("另一館", "hush-token", form["proxy"])
    checked = act(admin, "check")
    assert all(words in checked.text for words in ("did not pass", "Refused Bearer …", "Cure"))
    pages = [checked.html, act(admin, "harvest").html, admin.get(PATH).text, admin.get(f"{PATH}/edit").text]
    assert not any("hush" in page for page in pages)
    admin.post(f"{PATH}/edit", form | {"forget": "on"})
    assert sources_of(union)[0].options.token is None


def test_quarantined_xml_is_shown_as_text(admin, provider):
    provider.fill(1)
    provider.put(7, more="<script>alert(1)</b>")
    admin.post("/staff/sources/new", {"name": "other", "url": provider.url})
    act(admin, "harvest")
    page = admin.get(f"{PATH}/quarantine").text
    assert "&lt;script&gt;alert(1)" in page
    assert "<script>alert" not in page


def test_a_stored_run_and_its_quarantine_are_explained_in_the_readers_language(union, admin, provider):
    provider.fill(1)
    provider.put(7, more="<a></b>")
    provider.put(8, more="<dc:subject>100% &nbsp;</dc:subject>")
    union.run("source", "add", "other", provider.url)
    union.run("harvest")
    assert "are in quarantine (1)." in admin.get("/api/sources/other?lang=zh").json()["runs"][0]["message"]
    assert "Repaired: HTML entities (1)." in admin.get("/sources/other").text
    page = admin.get("/sources/other?lang=zh").text
    assert "有 1 筆紀錄無法讀取，已移入隔離區。" in page
    assert "已修補：HTML 實體（1）。" in page
    assert "這筆紀錄不是格式正確的 XML" in admin.get(f"{PATH}/quarantine").text


def test_a_failure_and_a_cure_are_in_chinese_whatever_the_source_says(union, admin, provider):
    provider.answer = lambda _: Answer(b"100%(x)s %s <b>down", 404)
    union.run("source", "add", "other", provider.url)
    admin.get("/staff?lang=zh")
    assert "回應不是 OAI-PMH：HTTP 404，開頭是「100%(x)s %s <b>down」。請檢查網址" in act(admin, "harvest").text
    checked = act(admin, "check")
    assert "請提供可以加上 ?verb=Identify 的基本網址" in checked.text
    findings = html.fromstring(checked.html).xpath("//*[contains(@class, 'finding')]/p[1]/text()")
    assert findings
    assert not any(finding.isascii() for finding in findings)
