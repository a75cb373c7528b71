"""What the profile language can say, each shown on a small profile."""

import json
import re

import pytest

from tests.support.installation import find, texts

PROFILE = """
name: things
key: ["{number}", "{book}-{serial}"]
publish_when: {access: [開放, ""]}
anchors: [&p {visibility: public}]
shared:
  note: {zh: 說明, fields: [{<<: *p, id: source, zh: 來源}, {<<: *p, id: text, zh: 內容}, {id: spare, zh: 備用}]}
fields:
  - {<<: *p, id: number, zh: 號, generate: "{box:boxes}-{item:position:pad2}_{@serial:pad4}"}
  - {<<: *p, id: book, zh: 書}
  - {<<: *p, id: serial, zh: 器號, digits: 5}
  - {<<: *p, id: title, zh: 名}
  - {<<: *p, id: holder, zh: 館, fixed: 範例館}
  - {<<: *p, id: box, zh: 箱, codes: boxes}
  - {<<: *p, id: item, zh: 項, codes: items, depends_on: box}
  - {<<: *p, id: role, zh: 行當, codes: roles, repeatable: true}
  - {<<: *p, id: dynasty, zh: 朝代, codes: reigns, levels: 1}
  - {<<: *p, id: ruler, zh: 帝王, codes: reigns, levels: 1, depends_on: dynasty}
  - {id: era, zh: 年號, codes: reigns, depends_on: ruler, visibility: indexed}
  - {id: tag, zh: 標籤, unique: true}
  - {id: access, zh: 開放}
  - {id: made, zh: 建檔日, system: created_on}
  - {id: edited, zh: 更新者, system: updated_by}
  - {<<: *p, id: part_of, zh: 合集, type: link, link: {role: aggregate, to: lists, inverse: {en: Holds}}}
  - {<<: *p, id: pair, zh: 成對, en: Pair, type: link, link: {inverse: {en: Paired with}}}
  - id: cited
    zh: 著錄
    repeatable: true
    public_when: {shown: 是}
    display: {label: "見於{book}", text: "{text}"}
    fields: [{<<: *p, id: book, zh: 書名}, {<<: *p, id: text, zh: 文}, {id: shown, zh: 展覽}]
  - use: note
    repeatable: true
    without: spare
    copy_from: {each: cited, when: {shown: 是}, fields: {source: "{book}", text: "{text}"}}
forms:
  - {id: printed, zh: 圖錄, when: {book: "*"}, fields: [book, serial, title], required: [title],
     crosswalks: {oai_dc: {title: "《{book}》{title}"}}}
  - {id: whole, zh: 全部,
     fields: [number, title, box, item, role, dynasty, ruler, era, tag, access, part_of, pair, cited, note]}
maps: {boxes: {大衣箱: fir, 盔箱: hat}}
codes:
  boxes: [大衣箱, 盔箱]
  items: {大衣箱: [蟒, 官衣], 盔箱: [冠]}
  roles: {生: [老生, 小生], 其他: []}
  reigns: {明: {世宗: [嘉靖]}, 清: {世宗: [雍正], 高宗: [乾隆]}}
crosswalks:
  oai_dc:
    title: "{title}"
    subject: "{role:last}"
    description: {each: cited, join: ["{book}", "{text}"], separator: "："}
"""
LISTS = """
name: lists
aggregate: true
key: number
fields:
  - {id: number, zh: 號, visibility: public}
  - {id: title, zh: 名, visibility: public}
  - {id: members, zh: 藏品, visibility: public, repeatable: true, type: link, link: {role: member, to: things}}
crosswalks: {oai_dc: {title: "{title}"}}
"""


@pytest.fixture
def things(museum):
    museum.run("collection", "add", "things", "--profile", museum.write("things.yaml", PROFILE))
    museum.run("collection", "add", "lists", "--profile", museum.write("lists.yaml", LISTS))
    return museum


def stored(installation):
    return [json.loads(line) for line in installation.run("export", "things", "--format", "jsonl").stdout.splitlines()]


@pytest.mark.parametrize(
    ("cells", "column", "expected"),
    [
        ({"箱": "盔箱", "項": "蟒"}, "項", "does not go with this record's 箱. Choose from 冠."),
        ({"行當": "生－青衣"}, "行當", "not in the code table"),
        ({"朝代": "明", "帝王": "高宗"}, "帝王", "Choose from 世宗."),
        ({"朝代": "明", "帝王": "世宗", "年號": "雍正"}, "年號", "Choose from 嘉靖."),
        ({"朝代": "明", "年號": "乾隆"}, "年號", "Choose from 嘉靖."),
        ({"館": "別館"}, "館", 'always "範例館"'),
        ({"書": "集成"}, "名", "required"),
        ({"號": ""}, "號", "no key"),
    ],
)
def test_a_value_that_breaks_a_rule_is_refused(things, cells, column, expected):
    [error] = things.load("things", [{"號": "1", "開放": "開放"} | cells], status=1)["errors"]
    assert error["column"] == column
    assert expected in error["message"]


def test_a_code_is_kept_as_entered_and_its_last_level_can_be_published(things):
    things.publish("things", [{"號": "1", "行當": "生—小生；老生；其他", "朝代": "清", "帝王": "世宗", "年號": "雍正"}])
    assert stored(things)[0]["行當"] == "生—小生"
    assert texts(things.oai_records()[0], ".//dc:subject") == ["小生", "老生", "其他"]


def test_a_generated_key_is_made_once_and_avoids_the_keys_of_other_rows(things):
    rows = [{"號": "", "箱": "大衣箱", "項": "官衣"}, {"號": "fir-02_0001", "箱": "", "項": ""}]
    things.load("things", rows)
    assert [row["號"] for row in stored(things)] == ["fir-02_0002", "fir-02_0001"]
    assert things.load("things", rows)["unchanged"] == 2


def test_a_form_has_its_own_key_and_crosswalk_and_a_number_regains_its_zeros(things):
    things.publish("things", [{"書": "集成", "器號": "281", "名": "旅鼎"}])
    [hit] = things.search()["hits"]
    assert (hit["title"], hit["url"].rpartition("-")[2]) == ("《集成》旅鼎", "00281")


def test_the_system_writes_its_values_and_a_later_file_cannot(things):
    things.load("things", [{"號": "1", "建檔日": "2007-12-11"}, {"號": "2", "建檔日": ""}])
    things.load("things", [{"號": "1", "名": "鼎", "建檔日": "1999-01-01"}])
    first, second = stored(things)
    assert (first["建檔日"], first["館"], bool(first["更新者"]), "更新者" in second) == (
        "2007-12-11",
        "範例館",
        True,
        False,
    )
    assert re.fullmatch(r"20\d\d-\d\d-\d\d", second["建檔日"])


def test_a_unique_value_cannot_be_shared(things):
    things.load("things", [{"號": "1", "標籤": "A"}])
    [error] = things.load("things", [{"號": "2", "標籤": "A"}], status=1)["errors"]
    assert "belongs to record 1" in error["message"]
    assert things.load("things", [{"號": "1", "標籤": "B"}, {"號": "2", "標籤": "A"}])["created"] == 1


def test_a_copy_follows_its_source_and_a_closed_repeat_is_hidden(things):
    cited = {"著錄-書名": "圖錄", "著錄-文": "初稿", "著錄-展覽": "是", "著錄[2]-書名": "密檔", "著錄[2]-展覽": "否"}
    things.publish("things", [{"號": "1", "說明-內容": "手寫", **cited}])
    things.publish("things", [{"號": "1", "著錄-文": "定稿"}])
    assert [value for name, value in stored(things)[0].items() if name.startswith("說明")] == ["手寫", "圖錄", "定稿"]
    assert texts(things.oai_records()[0], ".//dc:description") == ["圖錄：定稿"]
    page = things.get("/c/things/1").text
    assert ("見於圖錄" in page, "密檔" in page) == (True, False)


def test_a_record_that_becomes_restricted_is_withdrawn(things):
    things.publish("things", [{"號": "1", "名": "鼎"}])
    report = things.publish("things", [{"號": "1", "開放": "館內"}])
    assert "restricts" in report["warnings"][0]["message"]
    assert (things.titles(), things.get("/c/things/1").status_code) == ([], 404)
    things.run("publish", "things", "1", status=1)


def test_a_link_shows_from_both_ends_but_only_between_public_records(things):
    things.publish("things", [{"號": "1", "名": "蟒身", "成對": "2"}, {"號": "2", "名": "三肩", "成對": ""}])
    assert "三肩" in things.get("/c/things/1").text
    assert re.search(r'Paired with.*href="/c/things/1".*蟒身', things.get("/c/things/2?lang=en").text, re.DOTALL)
    things.run("withdraw", "things", "2")
    assert "三肩" not in things.get("/c/things/1").text


def test_a_published_aggregate_is_a_set_of_members_named_from_either_end(things, let_time_pass):
    def members():
        return [
            texts(record, "oai:header/oai:identifier")[0][-1]
            for record in things.oai_records(set="sets:lists~!E7!94!B2")
        ]

    things.publish("things", [{"號": "1", "合集": "甲"}, {"號": "2", "合集": ""}, {"號": "3", "合集": ""}])
    things.publish("lists", [{"號": "甲", "名": "捐贈", "藏品": "2；4"}])
    assert members() == ["1", "2"]
    assert {"value": "捐贈", "count": 2} in things.search()["facets"]["collection"]
    let_time_pass()
    since = texts(things.oai("Identify"), "oai:responseDate")[0]
    things.publish("things", [{"號": "1", "合集": ""}, {"號": "4", "合集": ""}])
    assert members() == ["2", "4"]
    moved = things.oai_records(from_=since)
    assert [len(find(record, ".//oai:setSpec")) for record in moved] == [1, 2]
    things.run("withdraw", "lists", "甲")
    assert texts(things.oai("ListSets"), "//oai:setSpec") == ["lists", "things"]
    assert (members(), things.search("", "--source", "things")["total"]) == ([], 4)
