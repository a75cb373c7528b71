import re

import lxml.html
import pytest

from tests.support import fans
from tests.support.fans import PROFILE, apply, shown, trees
from tests.support.pages import accessibility_faults
from tests.support.staff import add_user, client, sign_in

FIELDS = "/staff/c/fans/fields"


@pytest.fixture
def admin(museum):
    fans.stock(museum)
    return client(museum, "admin")


def form_in(person, page, having):
    """The page's form that has a control of that name, to be sent later with some changes."""
    page = person.get(page) if isinstance(page, str) else page
    form = next(form for form in lxml.html.fromstring(page.text).forms if having in form.inputs)
    path = form.get("action") or page.request.path_url

    def send(**changes):
        kept = [(name, value) for name, value in form.form_values() if name not in changes]
        return person.post(path, kept + list(changes.items()))

    return send


def apply_draft(admin):
    assert "The draft is applied" in admin.post(f"{FIELDS}/review", {"stamp": stamp(admin)}).text


def stamp(admin):
    return re.search(r'name="stamp" value="([^"]+)"', admin.get(FIELDS).text)[1]


def test_an_admin_changes_a_profile_under_its_records_and_loses_no_value(museum, new_page):
    fans.stock(museum)
    before = trees(museum)
    page = sign_in(new_page(width=360), museum, add_user(museum, "admin"))

    def press(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).click()

    def change(field, **settings):
        if not page.url.endswith(FIELDS):
            page.goto(museum.url + FIELDS)
        press(field, "link")
        for name, value in settings.items():
            (page.fill if name in ("zh", "en", "new_group") else page.select_option)(f"[name={name}]", value)
        press("Save in the draft")

    change("Count", type="integer")
    change("Kind", group="")
    change("Valuation", visibility="public", publish_as="description")
    press("Move up: Valuation")
    assert accessibility_faults(page) == []
    press("Try the form", "link")
    page.fill("[name='f.count.0']", "幾件")
    press("Check this record")
    assert "should be a whole number" in page.inner_text("[role=alert]")
    press("Review and apply", "link")
    assert "Valuation" in page.inner_text(".exposed")
    assert "F2 一對" in page.inner_text("main")
    assert (accessibility_faults(page), trees(museum), museum.titles("九萬")) == ([], before, [])
    press("Apply, and make these fields public")
    assert (trees(museum)["F1"]["kind"], len(museum.titles("九萬")), museum.titles("溥心畬")) == (["寬"], 2, ["山水扇"])
    page.goto(f"{museum.url}/staff/c/fans/record/F2")
    assert ("一對" in page.inner_text(".outline"), accessibility_faults(page)) == (True, [])

    change("Count", type="text")
    change("Kind", group="size")
    press("Review and apply", "link")
    press("Apply, and make these fields public")
    assert trees(museum) == before
    for path in ("fields/field?path=ribs", "codes/ribs"):
        page.goto(f"{museum.url}/staff/c/fans/{path}")
        assert accessibility_faults(page) == []


def test_two_admins_do_not_overwrite_each_other(museum, admin):
    other = client(museum, "admin", name="other")
    mine, theirs = (form_in(person, f"{FIELDS}/field?path=maker", "zh") for person in (admin, other))
    assert theirs(en="Artist").ok
    reviewed = stamp(other)
    refused = mine(zh="畫家")
    assert refused.status_code == 409
    assert form_in(admin, refused, "zh")().ok
    assert "in the meantime" in other.post(f"{FIELDS}/review", {"stamp": reviewed}).text
    apply_draft(admin)
    assert [shown(museum)[1]["maker"][language] for language in ("zh", "en")] == ["畫家", "Artist"]
    assert museum.load("fans", fans.ROWS)["unchanged"] == 3


def test_a_draft_does_not_undo_a_later_command(museum, admin):
    form_in(admin, f"{FIELDS}/field?path=maker", "zh")(en="Artist")
    apply(museum, PROFILE.replace("en: Count", "en: Quantity"))
    assert "Discard the draft" in admin.post(f"{FIELDS}/review", {"stamp": stamp(admin)}).text
    assert "Quantity" in admin.post(FIELDS, {"stamp": stamp(admin), "do": "discard"}).text


def test_a_collection_is_made_from_nothing_and_given_a_field_with_codes(museum, admin):
    assert admin.post("/staff/collections/new", {"title": "印章", "short_name": "印"}).status_code == 422
    assert admin.post("/staff/collections/new", {"title": "印章", "short_name": "seals"}).ok
    add = form_in(admin, "/staff/c/seals/fields/field", "zh")
    assert (add(zh="典藏號").status_code, add(zh="材質", publish_as="title").status_code) == (422, 422)
    assert add(zh="材質", visibility="public", publish_as="title", new_codes="田黃\n雞血").ok
    admin.post("/staff/c/seals/fields/review", {"stamp": "1.1"})
    museum.publish("seals", [{"典藏號": "S1", "材質": "田黃"}])
    assert museum.titles("", "--source", "seals") == ["田黃"]
    museum.load("seals", [{"典藏號": "S2", "材質": "木"}], status=1)


def test_codes_are_added_renamed_ordered_and_retired_at_any_level(museum, admin):
    def do(action, under="", **more):
        path = "/staff/c/fans/codes/ribs" + (under and f"?under={under}")
        return admin.post(path, {"stamp": stamp(admin), "do": action, **more}).status_code

    assert do("rename", "竹", code="棕竹", new_name="湘妃竹") == 422
    assert {
        do("retire", "竹", code="湘妃竹"),
        do("rename", "竹", code="棕竹", new_name="棕櫚竹"),
        do("rename", code="竹", new_name="竹材"),
        do("add", "竹材", new_codes="玉竹"),
        do("up", "竹材", code="玉竹"),
    } == {200}
    apply_draft(admin)
    document, _ = shown(museum)
    assert document["codes"]["ribs"]["竹材"] == ["湘妃竹", "玉竹", "棕櫚竹"]
    assert document["retired_codes"] == {"ribs": ["竹材－湘妃竹"]}
    assert [tree.get("ribs") for tree in trees(museum).values()] == [["竹材－湘妃竹", "象牙"], ["棕櫚竹"], None]


def test_rules_as_text_cannot_publish_a_staff_field(museum, admin):
    save = form_in(admin, f"{FIELDS}/rules", "rules")
    refused = save(rules='key: number\ncrosswalks: {oai_dc: {title: "{price}"}}')
    assert (refused.status_code, "line 2" in refused.text) == (422, True)
    assert save().ok
    assert "There is nothing to apply" in admin.get(f"{FIELDS}/review").text


def test_a_mistake_in_the_rules_is_explained_in_chinese(admin):
    save = form_in(admin, f"{FIELDS}/rules?lang=zh", "rules")
    refused = save(rules='key: number\ncrosswalks: {oai_dc: {title: "{price}"}}').text
    assert re.search("第 2 行：「price」（.+）是館員專用欄位，這條規則會把它公開。", refused)


def test_a_cataloguers_entry_form_survives_an_admins_draft(museum, admin):
    cataloguer = client(museum, "cataloguer")
    form_in(admin, f"{FIELDS}/field?path=size.kind", "zh")(group="")
    assert form_in(cataloguer, "/staff/c/fans/forms", "zh")(en="Brief", field=["number", "size.kind"]).ok
    controls = lxml.html.fromstring(cataloguer.get("/staff/c/fans/new?form=brief").text).xpath("//input/@name")
    assert [name for name in controls if name.startswith("f.")] == ["f.number.0", "f.size.0.kind.0"]
    apply_draft(admin)
    assert shown(museum)[0]["forms"][0]["fields"] == ["number", "kind"]


def test_a_value_is_put_back_by_a_button_only_where_it_fits(museum, admin):
    apply(museum, PROFILE.replace("en: Count,", "en: Count, type: integer,"))
    put_back = form_in(admin, "/staff/c/fans/record/F2", "path")
    assert "still set aside" in put_back(path="count").text
    assert "no room" in put_back(path="title").text
    assert "The value is back" in put_back(path="maker").text
    assert (trees(museum)["F2"]["maker"], museum.titles("一對")) == (["一對"], [])
    assert "No value is set aside" in admin.get("/staff/c/fans/set-aside").text
    assert apply(museum, PROFILE)["brought_back"] == 0


def test_a_new_title_does_not_undo_anothers_restriction(museum, admin):
    first, second = (form_in(admin, "/staff/c/fans/settings", "title") for _ in range(2))
    assert (first(is_restricted="on").ok, second(title="摺扇").ok) == (True, True)
    assert (museum.titles(), museum.json("collection", "list")[0]["title"]) == ([], "摺扇")
