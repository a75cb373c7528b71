"""Sets that supervisors publish, as harvesters see them."""

import pytest
from lxml import html

from mappings.profiles.loader import load_profile
from store.operations.collection_settings import change_settings
from store.operations.profile_change.change import apply_profile
from tests.support.authorities import PROFILE, add_entry, stock
from tests.support.fans import apply
from tests.support.installation import texts
from tests.support.staff import client

SETS = "/staff/c/art/sets"


@pytest.fixture
def supervisor(museum):
    return client(stock(museum), "supervisor", "art")


def members(museum, code="1", which="[not(@status)]"):
    page = museum.oai("ListIdentifiers", metadataPrefix="oai_dc", set=f"sets:art.{code}")
    return [identifier.rpartition("/")[2] for identifier in texts(page, f"//oai:header{which}/oai:identifier")]


def datestamps(museum):
    return texts(museum.oai("ListIdentifiers", metadataPrefix="oai_dc"), "//oai:datestamp")


def specs(museum):
    return texts(museum.oai("ListSets"), "//oai:setSpec")


def facet(museum):
    return {bucket["value"]: bucket["count"] for bucket in museum.search()["facets"]["collection"]}


def test_only_joining_and_leaving_move_a_datestamp(museum, supervisor, let_time_pass):
    def moved_by(path, form):
        before = datestamps(museum)
        let_time_pass()
        assert supervisor.post(SETS + path, form).ok
        pairs = zip(before, datestamps(museum), strict=True)
        return [number for number, (old, new) in enumerate(pairs, 1) if old != new]

    assert moved_by("/new", {"title": "精選", "keys": "1\r\n2"}) == [1, 2]
    assert facet(museum)["精選"] == 2
    assert moved_by("/named/1", {"title": "特展", "description": "新", "keys": "2\n1"}) == []
    assert (facet(museum)["特展"], "精選" in facet(museum)) == (2, False)
    assert moved_by("/named/1", {"title": "特展", "keys": "2\n3"}) == [1, 3]
    assert moved_by("/named/1", {"add": "", "keys": "3\n4"}) == [4]
    assert moved_by("/named/1/withdraw", {}) == []
    assert moved_by("/named/1/withdraw", {"sure": "on"}) == [2, 3, 4]
    assert (specs(museum), "特展" in facet(museum)) == (["art"], False)
    assert "set=sets:art.2" in supervisor.post(f"{SETS}/new", {"title": "另一個", "keys": "1"}).text


def test_a_set_is_described_in_valid_dublin_core(museum, supervisor, schema):
    supervisor.post(f"{SETS}/new", {"title": "山 & 水", "description": "<展>\x01", "q": "山水", "code": "hills"})
    page = museum.oai("ListSets")
    schema.assertValid(page)
    assert texts(page, "//oai:set[oai:setSpec='sets:art.hills']//dc:*") == ["山 & 水", "<展>"]


def test_a_chosen_draft_joins_when_it_is_published(museum, supervisor):
    museum.load("art", [{"編號": "5", "品名": "草稿"}])
    form = html.fromstring(supervisor.post(f"{SETS}/chosen?q=草稿", {"every": "on"}).text)
    supervisor.post(f"{SETS}/new", {"title": "精選", "keys": form.xpath("string(//*[@name='keys'])") + "\n1"})
    assert members(museum) == ["1"]
    museum.run("publish", "art", "5")
    assert members(museum) == ["1", "5"]


def test_a_query_follows_publications_and_not_drafts(museum, supervisor):
    supervisor.post(f"{SETS}/new", {"title": "山水", "q": "山水 OR pine -潑墨"})
    assert members(museum) == ["1", "4"]
    museum.load("art", [{"編號": "1", "品名": "人物"}, {"編號": "5", "品名": "秋山水"}])
    assert members(museum) == ["1", "4"]
    museum.run("publish", "art", "1", "5")
    museum.run("withdraw", "art", "4")
    assert (members(museum), members(museum, which="[@status]"), facet(museum)["山水"]) == (["5"], ["4"], 1)


def test_a_query_follows_variant_names_and_never_a_staff_field(museum, supervisor):
    supervisor.post(f"{SETS}/new", {"title": "甲", "q": "溥儒"})
    supervisor.post(f"{SETS}/new", {"title": "乙", "f.painter": "溥心畬"})
    assert (members(museum, "1"), members(museum, "2")) == (["2"], ["1"])
    add_entry(museum)
    assert members(museum, "1") == members(museum, "2") == ["1", "2", "4"]
    closed = PROFILE.replace("作者, visibility: public, for_public: [keyword, advanced, brief, detail]", "作者")
    profile = load_profile(str(museum.write("closed.yaml", closed.replace(', creator: "{painter}"', ""))))
    with museum.open() as home:
        apply_profile(home, "art", profile)
    assert (members(museum, "1"), members(museum, "2")) == (["1"], [])


def test_a_query_follows_a_field_that_is_moved_into_a_group(museum, supervisor, let_time_pass):
    supervisor.post(f"{SETS}/new", {"title": "溥儒", "f.painter": "溥儒"})
    before = datestamps(museum)
    let_time_pass()
    grouped = PROFILE.replace("{id: painter,", "{id: maker, zh: 製作, fields: [{id: name, was: painter,")
    apply(museum, grouped.replace("people}", "people}]}", 1).replace("{painter}", "{maker.name}"), name="art")
    assert (members(museum), datestamps(museum)) == (["2"], before)
    museum.publish("art", [{"編號": "5", "品名": "秋山", "製作-作者": "溥儒"}])
    assert members(museum) == ["2", "5"]


def test_a_mistake_is_shown_beside_its_box_and_publishes_nothing(museum, supervisor):
    mistakes = [("f.donor", "溥儒"), ("f.nothing", "甲"), ("q", "？"), ("q", ""), ("q", "甲" * 501), ("keys", "1\n99")]
    for box, typed in (*mistakes, ("title", ""), ("code", "a.b")):
        page = html.fromstring(supervisor.post(f"{SETS}/new", {"title": "精選", "q": "山水", box: typed}).text)
        assert page.xpath("//*[@aria-invalid]/@name") == [box]
    assert specs(museum) == ["art"]


def test_a_restricted_or_removed_collection_has_no_sets(museum, supervisor):
    def set_restricted(is_restricted):
        with museum.open() as home:
            change_settings(home, "art", None, is_restricted)

    supervisor.post(f"{SETS}/new", {"title": "山水", "q": "山水"})
    set_restricted(True)
    assert supervisor.post(f"{SETS}/new", {"title": "花鳥", "q": "花鳥"}).status_code == 400
    add_entry(museum, "山水", "花鳥")
    assert specs(museum) == []
    set_restricted(False)
    assert members(museum) == ["1", "2", "3"]
    museum.run("collection", "remove", "art")
    assert specs(museum) == specs(stock(museum)) == ["art"]
