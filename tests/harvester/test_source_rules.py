import re

import pytest

from tests.support.installation import ROOT

RULES = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "harvesting.md").read_text("utf-8"), re.DOTALL)[1]
ROWS = [{"id": "1", "title": "街景", "type": "StillImage", "url": "https://other.example.org/items/41"}]


def test_rules_apply_to_stored_records_without_the_source_and_to_later_ones(museum, union):
    museum.publish("objects", ROWS)
    union.run("source", "add", "other", f"{museum.url}/oai")
    union.harvest("other")
    museum.stop()
    union.run("source", "edit", "other", "--rules", union.write("rules.yaml", RULES))
    assert union.json("source", "remap", "other") == {"updated": 1, "unchanged": 0, "unreadable": 0}
    answer = union.search("圖片")
    assert (answer["hits"][0]["holder"], answer["hits"][0]["thumbnail"]) == (
        "範例博物館",
        "https://other.example.org/thumbs/41.jpg",
    )
    museum.publish("objects", [{"id": "2", "title": "碼頭", "type": "n/a"}])
    union.run("source", "edit", "other", "--url", f"{museum.url}/oai")
    union.harvest("other")
    assert union.search()["facets"]["institution"] == [{"value": "範例博物館", "count": 2}]
    assert union.search()["facets"]["type"] == [{"value": "圖片", "count": 1}]
    union.run("source", "edit", "other", "--rules", "")
    assert union.json("source", "remap", "other")["updated"] == 2


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ("holders:", "holder:", "line 1: .*Use one of"),
        ("(\\d+)", "(\\d+", "line 5: .*regular expression"),
        ("{1}", "{2}", "line 5: .*group"),
    ],
)
def test_a_mistake_in_the_rules_is_named_with_its_line(union, before, after, expected):
    rules = union.write("rules.yaml", RULES.replace(before, after))
    assert re.search(
        expected, union.run("source", "add", "a", "http://127.0.0.1:1/", "--rules", rules, status=1).stderr
    )
