"""Random changes of a profile, and then their reverse, give every value back in its place."""

import random
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mappings.profile_changes.conversion import Conversion
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.loose_values import walk
from mappings.profile_changes.remainders import Remainder
from mappings.profile_editor import code_edits, field_edits
from mappings.profile_editor.dependent_parts import field_entries
from mappings.profile_editor.draft import ProfileDraft, build_profile
from mappings.profiles.loader import builtin_names, load_profile
from mappings.profiles.profile import profile_from_json
from mappings.records.validation import validate_record
from mappings.refusal import Refusal
from mappings.schema.tree import prune_tree

TEXTS = ["3", "12.5", "一對", "1999-12-01", "https://example.org/a", "竹", "象牙", "甲；乙"]


def field(id, *fields, **settings):
    return {"id": id, "zh": id, **settings} | ({"fields": list(fields)} if fields else {})


START = build_profile(
    {
        "name": "things",
        "key": "number",
        "fields": [
            field("number", visibility="public"),
            field("title"),
            field("tags", repeatable=True),
            field("ribs", codes="ribs", repeatable=True),
            field("place", field("room"), field("shelves", repeatable=True)),
            field(
                "size",
                field("kind"),
                field("amount"),
                field("taken", field("by"), field("notes", repeatable=True), repeatable=True),
                repeatable=True,
            ),
        ],
        "codes": {"ribs": ["竹", "象牙"]},
    }
)


def random_tree(chance, group=START.root):
    def entry(child):
        if child.children:
            return random_tree(chance, child)
        return chance.choice(TEXTS[5:7] if child.spec.codes else TEXTS)

    counts = {child: chance.randint(0, 3 if child.spec.repeatable else 1) for child in group.children.values()}
    return prune_tree({child.id: [entry(child) for _ in range(count)] for child, count in counts.items()})


def edit_at_random(chance, draft, applied):
    profile = draft.profile
    path = chance.choice(profile.fields).path
    name = f"n{chance.randrange(10**9)}"
    group = chance.choice(["", *(child.path for child in profile.fields if child.children)])
    table = chance.choice(list(profile.spec.codes) or [""])
    code = (chance.choice(list(profile.spec.codes.get(table, "-"))),)
    settings = [
        {"repeatable": not draft.field(path).spec.repeatable},
        {"repeatable": not draft.field(path).spec.repeatable},
        {"type": chance.choice(["text", "integer", "number", "date", "url"])},
        {"visibility": chance.choice(["staff", "indexed", "public"])},
        {"codes": chance.choice([table, ""])},
        {"zh": name},
        {"group": group},
        {"group": group},
        {"group": group, "new_group": name},
    ]
    edits = [
        *(lambda changes=changes: field_edits.save_field(draft, path, changes) for changes in settings),
        lambda: field_edits.save_field(draft, None, {"zh": name, "group": group}),
        lambda: field_edits.remove_field(draft, path),
        lambda: field_edits.shift_field(draft, path, -1),
        lambda: code_edits.rename_code(draft, table, code, name, applied),
    ]
    try:
        chance.choice(edits)()
    except Refusal:
        return False
    return True


def reverse_of(field_map):
    document = ProfileDraft.of(field_map.old).document
    for path, entry in field_entries(document):
        entry["was"] = field_map.targets[path].path if path in field_map.targets else None
    renamed = field_map.new.spec.renamed_codes
    return build_profile(
        document | {"renamed_codes": {table: {b: a for a, b in renamed[table].items()} for table in renamed}}
    )


def convert(field_map, versions):
    conversion = Conversion(field_map)
    results = [conversion.convert(tree, Remainder.from_json(remainder.to_json()), "K") for tree, remainder in versions]
    return [(result.tree, result.remainder) for result in results]


def count(versions):
    return [len(list(walk(tree))) + len(remainder.aside) for tree, remainder in versions]


@settings(max_examples=60)
@example(10230)
@given(st.integers(0, 10**9))
def test_random_changes_and_their_reverse_give_every_value_back(seed):
    chance = random.Random(seed)
    profile = START
    reverse_profiles = []
    versions = first = [(random_tree(chance) | {"number": ["K"]}, Remainder()) for _ in range(3)]
    for _ in range(chance.randint(1, 5)):
        draft = ProfileDraft.of(profile)
        for _ in range(chance.randint(1, 3)):
            edit_at_random(chance, draft, profile)
        field_map = FieldMap(profile, draft.profile)
        versions = convert(field_map, versions)
        profile = profile_from_json(draft.profile.to_json())
        reverse_profiles.append(reverse_of(field_map))
        assert count(versions) == count(first)
        assert [
            problem
            for tree, _ in versions
            for problem in validate_record(tree, profile)
            if problem.field.id != "number"
        ] == []
    for earlier in reversed(reverse_profiles):
        versions = convert(FieldMap(profile, earlier), versions)
        profile = earlier
    assert [(tree, list(remainder.aside)) for tree, remainder in versions] == [(tree, []) for tree, _ in first]


@pytest.mark.parametrize("name", builtin_names())
def test_a_built_in_profile_survives_an_edit_that_changes_nothing_and_takes_most_others(name):
    profile = load_profile(name)
    draft = ProfileDraft.of(profile)
    chance = random.Random(name)
    field_edits.shift_field(draft, profile.fields[0].path, -1)
    assert draft.profile.to_json() == profile.to_json()
    assert Counter(edit_at_random(chance, draft, profile) for _ in range(6))[True] >= 3


@pytest.mark.parametrize(
    ("edited", "wanted"),
    [
        ([{"amount": ["20"]}, {"amount": ["30"]}], [("寬", "20"), ("高", "30")]),
        ([{"amount": ["20"]}], [("寬", "20"), ("高", None)]),
        ([{"amount": ["7"]}, {"amount": ["30"]}, {"amount": ["20"]}], [(None, "7"), ("高", "30"), ("寬", "20")]),
    ],
)
def test_a_value_comes_back_to_its_own_repeat_after_the_record_was_edited(edited, wanted):
    draft = ProfileDraft.of(START)
    field_edits.remove_field(draft, "size.kind")
    tree = {"size": [{"kind": ["高"], "amount": ["30"]}, {"kind": ["寬"], "amount": ["20"]}]}
    [(_, remainder)] = convert(FieldMap(START, draft.profile), [(tree, Remainder())])
    [(tree, _)] = convert(FieldMap(draft.profile, START), [({"size": edited}, remainder)])
    assert [(size.get("kind", [None])[0], size.get("amount", [None])[0]) for size in tree["size"]] == wanted


def guarded():
    image = field("image", field("file", visibility="public"), field("access", codes="access"), repeatable=True)
    fields = [field("number", visibility="public"), image | {"public_when": {"access": ["開放"]}}]
    return build_profile({"name": "things", "key": "number", "fields": fields, "codes": {"access": ["開放", "不開放"]}})


def test_a_condition_follows_its_code_and_keeps_its_field():
    draft = ProfileDraft.of(guarded())
    code_edits.rename_code(draft, "access", ("開放",), "公開", guarded())
    assert draft.field("image").spec.public_when == {"access": ["公開"]}
    with pytest.raises(Refusal, match="decides which repeats"):
        field_edits.remove_field(draft, "image.access")
    with pytest.raises(Refusal, match="a key is public"):
        field_edits.save_field(draft, "number", {"visibility": "staff"})


@pytest.mark.parametrize(("visibility", "is_matched"), [("staff", True), ("public", False)])
def test_a_namesake_in_another_group_never_opens_a_staff_field(visibility, is_matched):
    fields = [field("number", visibility="public"), field("room", visibility=visibility)]
    new = build_profile({"name": "things", "key": "number", "fields": fields})
    assert ("place.room" in FieldMap(START, new).targets) is is_matched
