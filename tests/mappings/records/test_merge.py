import pytest

from mappings.profiles.loader import load_profile
from mappings.records.merge import merge_edits


def parties(names):
    return {"creation": [{"creator": [{"name": [name]} for name in names]}]} if names else {}


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "together"),
    [
        ("甲乙", "丙乙", "甲丁", "丙丁"),
        ("甲", "甲乙", "甲丙", "甲乙丙"),
        ("甲", "甲乙", "甲乙", "甲乙"),
        ("甲乙", "甲乙丙", "丁乙", "丁乙丙"),
        ("甲乙", "甲乙丙", "乙", "乙丙"),
        ("甲乙", "甲", "甲丁", "甲丁"),
        ("", "甲", "乙", "甲乙"),
        ("甲", "乙", "丙", "乙"),
    ],
)
def test_both_peoples_changes_to_repeats_are_kept(base, mine, theirs, together):
    assert merge_edits(*map(parties, (base, mine, theirs)), load_profile("taipei-deeds").root) == parties(together)
