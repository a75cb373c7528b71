"""`profile check` names the line of a mistake."""

import re

import pytest

from tests.support.profiles import EXAMPLE_PROFILE as EXAMPLE


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def test_the_example_in_the_docs_is_sound(museum):
    assert (
        "fans is sound: 8 fields, 7 public" in museum.run("profile", "check", museum.write("fans.yaml", EXAMPLE)).stdout
    )


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ('date: "{date}"', 'date: "{price}"', "is a staff field"),
        ('date: "{date}"', 'date: {text: "{date}", when: {price: "*"}}', "is a staff field"),
        ('date: "{date}"', 'date: "{dat}"', 'Did you mean "date"?'),
        ('date: "{date}"', 'date: "{size}"', "is a group"),
        ('date: "{date}"', 'date: "[{date}"', "has a [ with no partner"),
        ('date: "{date}"', 'date: "{date:upper}"', 'no filter "upper"'),
        ('date: "{date}"', 'date: "{size.kind}{size.value}"', 'Add "each: size"'),
        ('date: "{date}"', "date: {date}", "in quotes"),
        ('date: "{date}"', 'dated: "{date}"', 'no "dated"'),
        ('date: "{date}"', 'title: "{date}"', "given twice"),
        ('date: "{date}"', 'date: {text: "{date}", parts: {role: x}}', 'no part "role"'),
        ("key: number", "key: price", "is a staff field"),
        ("type: integer", "type: money", "should be 'text'"),
        ("type: integer", "requried: true", 'Did you mean "required"?'),
        ("type: integer", "for_public: [brief]", "cannot have the public flag"),
        ("type: integer", "codes: prices", 'no code table "prices"'),
        ("type: integer", "formats: ['('], hint: x", "not a regular expression"),
        ("type: integer", "open: true", 'needs "codes"'),
        ("id: price", "id: title, note: again", "used twice"),
        ("zh: 估價", "zh: 品名, note: again", "two fields of one group"),
        ("en: Size", "visibility: staff", "Put it on each of its fields"),
        ("  - {id: date, zh: 時代, en: Date, visibility: public}", "  - use: dates", 'no shared group "dates"'),
        ("ribs: [竹, 象牙, 檀香木]", "ribs: 竹", "should be a list of codes"),
        ("en: Folding fans", "en: Folding: fans", "Check the indentation"),
    ],
)
def test_a_mistake_is_named_with_its_line(museum, before, after, expected):
    assert before in EXAMPLE
    message = museum.run("profile", "check", museum.write("fans.yaml", EXAMPLE.replace(before, after)), status=1).stderr
    assert re.search(rf"^fans.yaml line {line_of(EXAMPLE, before)}: .*{re.escape(expected)}", message, re.MULTILINE), (
        message
    )


def test_an_indexed_field_may_feed_an_index_but_no_display(museum):
    indexed = EXAMPLE.replace("type: integer", "visibility: indexed")
    museum.run("profile", "check", museum.write("a.yaml", indexed + '  cdwalite: {earliest: "{price}"}\n'))
    refused = museum.run(
        "profile", "check", museum.write("b.yaml", indexed + '  cdwalite: {date: "{price}"}\n'), status=1
    )
    assert "indexed, not for display" in refused.stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "a: &a [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9 if n else '*a'}]\n" for n in range(12)),
            "aliases",
        ),
        ("a: &a [*a]", "aliases"),
        ("a: " + "[" * 100, "nested"),
        ("shared: {a: {fields: [{use: a}]}}\nfields: [{use: a}]", "uses itself"),
        ("name: !!python/object/apply:os.getcwd []", '"fields" is missing'),
        ("", "This has none"),
    ],
    ids=range(6),
)
def test_yaml_cannot_run_code_or_grow_without_bound(museum, text, expected):
    assert expected in museum.run("profile", "check", museum.write("x.yaml", text), status=1).stderr
