import pytest

from tests.support import fans
from tests.support.fans import PROFILE, ROWS, apply, shown, trees
from tests.support.installation import texts
from tests.support.staff import client


@pytest.fixture
def stocked(museum):
    fans.stock(museum)
    return museum


def headers(museum, **arguments):
    listed = museum.oai_records(**arguments)
    return {
        texts(record, "oai:header/oai:identifier")[0]: texts(record, "oai:header/oai:datestamp")[0] for record in listed
    }


def test_a_dry_run_foretells_the_change_and_its_reverse_brings_every_value_back(stocked):
    before = trees(stocked)
    document, fields = shown(stocked)
    fields["count"]["type"] = "integer"
    fields["ribs"]["repeatable"] = False
    fields["maker"]["required"] = True
    fields["price"]["visibility"] = "public"
    foretold = apply(stocked, document, "--dry-run")
    assert trees(stocked) == before
    assert foretold == apply(stocked, document) | {"dry_run": True}
    assert (foretold["converted"], foretold["made_public"], foretold["outputs_changed"]) == (1, ["估價"], 1)
    assert {(reason["reason"], reason["examples"][0]["value"]) for reason in foretold["reasons"]} == {
        ("type", "一對"),
        ("repeat", "象牙"),
    }
    assert [failure["key"] for failure in foretold["failures"]] == ["F2", "F3"]
    assert apply(stocked, document)["changed"] is False
    assert apply(stocked, PROFILE)["brought_back"] == 2
    assert trees(stocked) == before


def test_a_field_made_private_vanishes_and_only_its_records_get_a_new_datestamp(stocked, let_time_pass):
    before = headers(stocked)
    document, fields = shown(stocked)
    let_time_pass()
    del fields["maker"]["visibility"], document["crosswalks"]["oai_dc"]["creator"]
    assert apply(stocked, document)["made_private"] == ["作者"]
    after = headers(stocked)
    assert list(after) == list(before)
    assert [identifier[-2:] for identifier in after if after[identifier] != before[identifier]] == ["F1"]
    assert stocked.titles("溥心畬") == []
    for path in ("/c/fans/F1", "/oai?verb=ListRecords&metadataPrefix=lido"):
        assert "山水扇" in (page := stocked.get(path).text)
        assert "溥心畬" not in page
    assert "山水扇" not in stocked.get("/c/fans?q=溥心畬").text


def test_each_version_keeps_its_own_values_and_a_draft_never_reaches_the_public(stocked):
    stocked.load("fans", [{"典藏號": "F1", "作者": "未核定"}])
    admin = client(stocked, "admin")
    document, fields = shown(stocked)
    assert admin.request("DELETE", "/api/collections/fans/records/F2").ok
    before = trees(stocked)
    document["fields"] = [entry for entry in document["fields"] if entry["id"] not in ("maker", "count")]
    del document["crosswalks"]["oai_dc"]["creator"]
    assert apply(stocked, document)["set_aside"] == 3
    assert "一對" in admin.get("/staff/c/fans/set-aside").text
    assert apply(stocked, PROFILE)["made_public"] == ["作者", "數量"]
    assert trees(stocked) == before
    assert (stocked.titles("溥心畬"), stocked.titles("未核定")) == (["山水扇"], [])
    document, fields = shown(stocked)
    document["fields"].remove(fields["maker"])
    document["fields"].append(
        {
            "id": "making",
            "zh": "製作",
            "fields": [fields["maker"] | {"was": "maker", "id": "by", "zh": "人", "en": "By"}],
        }
    )
    document["crosswalks"]["oai_dc"]["creator"] = "{making.by}"
    assert apply(stocked, document)["outputs_changed"] == 0
    assert "溥心畬" in admin.get("/staff/c/fans/compare/F1").text
    admin.post("/staff/c/fans/revert/F1", {"to": 1, "revision": 2})
    assert trees(stocked)["F1"]["making"] == [{"by": ["溥心畬"]}]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("key: number", "key: title", "a key never changes"),
        ("price, zh: 估價, en: Valuation", "cost, zh: 價, was: prize", '"prize"'),
    ],
)
def test_a_change_that_would_mislay_records_or_values_is_refused(stocked, old, new, words):
    before = trees(stocked), shown(stocked)
    assert words in apply(stocked, PROFILE.replace(old, new), status=1)["error"]
    assert (trees(stocked), shown(stocked)) == before


def test_unique_values_follow_their_field(stocked):
    outcome = apply(stocked, PROFILE.replace("id: price,", "id: cost, was: price, unique: true,"))
    assert [failure["key"] for failure in outcome["failures"]] == ["F2"]
    assert "belongs to record F1" in str(stocked.load("fans", [{"典藏號": "F9", "估價": "九萬"}], status=1)["errors"])


def test_stored_values_follow_a_renamed_code_and_keep_a_retired_one(stocked):
    changes = "renamed_codes: {ribs: {竹: 竹材, 竹－棕竹: 竹材－棕櫚竹}}\nretired_codes: {ribs: [象牙]}"
    apply(stocked, PROFILE.replace("竹: [湘妃竹, 棕竹]", "竹材: [湘妃竹, 棕櫚竹]") + changes)
    assert [tree.get("ribs") for tree in trees(stocked).values()] == [["竹材－湘妃竹", "象牙"], ["棕櫚竹"], None]
    assert stocked.load("fans", [{"典藏號": "F1", "品名": "山水摺扇"}])["updated"] == 1
    assert "retired" in stocked.load("fans", [{"典藏號": "F3", "扇骨": "象牙"}], status=1)["errors"][0]["message"]
    admin = client(stocked, "admin")
    assert ("象牙" in admin.get("/staff/c/fans/new").text, "象牙" in admin.get("/staff/c/fans/edit/F1").text) == (
        False,
        True,
    )


def test_an_inferred_collection_takes_a_written_profile_by_its_labels(stocked):
    rows = [ROWS[0] | {"扇骨": "象牙"}, *ROWS[1:]]
    stocked.publish("loose", rows)
    assert apply(stocked, PROFILE, name="loose")["set_aside"] == 0
    written = trees(stocked)
    assert trees(stocked, "loose") == written | {"F1": written["F1"] | {"ribs": ["象牙"]}}
    assert stocked.publish("loose", rows)["unchanged"] == 3


@pytest.mark.parametrize("ids", [{"id": "A1"}, {}])
@pytest.mark.parametrize("more", [{}, {"required": True}])
def test_the_edits_of_an_inferred_profile_outlast_the_next_import(museum, ids, more):
    rows = [{"title": "謝籃", "creator": "陳某"} | ids]
    museum.publish("objects", rows)
    keys = list(trees(museum, "objects"))
    document, fields = shown(museum, "objects")
    assert apply(museum, document, name="objects")["changed"] is False
    fields["c2"] |= {"visibility": "staff", "for_public": []} | more
    for crosswalk in document["crosswalks"].values():
        for target in [name for name in crosswalk if "c2" in str(crosswalk[name])]:
            del crosswalk[target]
    assert apply(museum, document, name="objects")["ends_inference"] is bool(more)
    assert apply(museum, document, name="objects")["changed"] is False
    assert museum.publish("objects", rows)["unchanged"] == 1
    assert (museum.titles("謝籃"), museum.titles("陳某"), list(trees(museum, "objects"))) == (["謝籃"], [], keys)


def test_an_aggregate_keeps_its_members_when_its_link_field_moves(museum, let_time_pass):
    link = "  - {id: has, zh: 包含, visibility: public, type: link, link: {role: member}}\ncodes:"
    profile = PROFILE.replace("codes:\n", link + "\n") + "aggregate: true"
    museum.publish("fans", [*ROWS, {"典藏號": "S1", "包含": "F2"}], "--profile", museum.write("fans.yaml", profile))
    before = headers(museum, set="sets:fans~S1")
    let_time_pass()
    assert apply(museum, profile.replace("id: has,", "id: holds, was: has,"))["outputs_changed"] == 0
    assert (len(before), headers(museum, set="sets:fans~S1")) == (1, before)
    assert apply(museum, PROFILE)["outputs_changed"] == 1
    assert headers(museum, set="sets:fans~S1") == {}


def test_a_collection_is_retitled_restricted_and_opened_again(stocked):
    stocked.run("collection", "edit", "fans", "--title", "摺扇", "--restricted")
    assert (stocked.titles(), stocked.json("collection", "list")[0]["title"]) == ([], "摺扇")
    stocked.run("collection", "edit", "fans", "--no-restricted")
    assert len(stocked.titles()) == 3


def test_removing_a_collection_saves_what_was_set_aside(stocked):
    document, fields = shown(stocked)
    fields["count"]["type"] = "integer"
    apply(stocked, document)
    stocked.run("collection", "remove", "fans")
    assert "一對" in next((stocked.folder / "removed").glob("*.set-aside.json")).read_text("utf-8")
