"""Every field of every profile is filled with its own marker, and the markers are followed."""

import json

import pytest

from mappings.crosswalks.templates import parse_template
from mappings.formats.description import Description
from mappings.formats.renderer import render
from mappings.profiles.profile import Profile
from mappings.records.public_view import public_view
from mappings.schema.spec import ProfileSpec
from tests.support.formats import ALL_PREFIXES
from tests.support.profiles import BUILTIN, markers, tree_of, without_entry_rules

# These become years, an indicator or a language tag, so no text comes through them.
NOT_TEXT = ("earliest", "latest", "ind1", "ind2", "code", "lang")
LINKS = ("page", "image", "thumbnail")


def meeting(condition, group, marked):
    found = {group.find(path, ()): wanted[0] for path, wanted in condition.items() if path != "@key"}
    return {field: marked[field] if value == "*" else value for field, value in found.items() if value}


def templates(rule, group, marked, given):
    """For each template under a rule: the values that make it speak, and the fields whose text it should carry."""
    group = group.find(rule.each, ()) if rule.each else group
    given = given | meeting(rule.when, group, marked)
    placeholders = [
        placeholder for placeholder in parse_template(rule.text or "", ()).placeholders() if placeholder.path != "@key"
    ]
    fields = {group.find(placeholder.path, ()): placeholder.filters for placeholder in placeholders}
    carried = [field for field, filters in fields.items() if set(filters) <= {"last", "terms"} and field not in given]
    own = [({field: marked[field] for field in fields} | given, carried)] if rule.text else []
    own += [case for inner in (*rule.first, *rule.join) for case in templates(inner, group, marked, given)]
    parts = [inner for name, rules in rule.parts.items() if name not in (*NOT_TEXT, "link") for inner in rules]
    return own + [case for inner in parts for case in templates(inner, group, marked, own[0][0])]


def opened(profile, marked):
    """The values without which a group, or the whole record, is closed."""
    conditions = [
        (profile.spec.publish_when, profile.root),
        *((field.spec.public_when, field) for field in profile.fields),
    ]
    return {
        field: value for condition, group in conditions for field, value in meeting(condition, group, marked).items()
    }


@pytest.mark.parametrize("name", BUILTIN)
def test_every_mapped_marker_arrives(name):
    profile = Profile(ProfileSpec.model_validate(without_entry_rules(name)))
    marked, followed, lost = markers(profile), set(), []
    as_links = {field: f"https://example.org/{word}" for field, word in marked.items()}
    for form in profile.forms:
        chosen = meeting(form.spec.when, profile.root, marked) if form.spec else {}
        crosswalks = profile.spec.crosswalks | (form.spec.crosswalks if form.spec else {})
        rules = [
            (p, t, rule)
            for p, targets in crosswalks.items()
            for t, rules in targets.items()
            if t not in NOT_TEXT
            for rule in rules
        ]
        for prefix, target, rule in rules:
            for values, carried in templates(rule, profile.root, as_links if target in LINKS else marked, {}):
                values = chosen | values | opened(profile, marked)
                view = public_view("c", "k", tree_of(values), profile)
                xml = render(Description(type(view)("c", "k", view.tree, profile, form)))
                outputs = [xml[prefix], *([xml["lido"]] if prefix == "cdwalite" else [])]
                lost += [
                    (prefix, field) for field in carried for output in outputs if values[field].encode() not in output
                ]
                followed.update(carried)
    assert lost == []
    assert len(followed) >= 10


@pytest.mark.parametrize("name", BUILTIN)
def test_no_staff_marker_is_shown_or_found_and_no_indexed_one_is_shown(museum, name):
    document = without_entry_rules(name)
    profile = Profile(ProfileSpec.model_validate(document))
    marked, rows = markers(profile), []
    for form in profile.forms:
        later = [other for other in profile.forms[: profile.forms.index(form)] if other.spec]
        barred = {field for other in later for field in meeting(other.spec.when, profile.root, marked)}
        values = marked | opened(profile, marked) | (meeting(form.spec.when, profile.root, marked) if form.spec else {})
        values |= {field: f"{values[field]}{len(rows) or ''}" for field in profile.key_fields}
        rows.append({field.heading(): value for field, value in values.items() if field not in barred})
    museum.publish("marked", rows, "--profile", museum.write("marked.yaml", json.dumps(document, ensure_ascii=False)))

    hits = museum.search()["hits"]
    assert len(hits) == len(rows)
    keys = [profile.key_of(tree_of({f: row[f.heading()] for f in marked if f.heading() in row})) for row in rows]
    pages = ["/", "/search", "/api/search", "/c/marked", *(f"/c/marked/{key}" for key in keys)]
    pages += [f"{start}/records/{hit['id']}" for hit in hits for start in ("", "/api")]
    answers = [museum.get(f"{page}?lang={language}") for page in pages for language in ("zh", "en")]
    assert {answer.status_code for answer in answers} == {200}
    shown = "".join(answer.text for answer in answers) + museum.run("export", "marked", "--public").stdout
    lists = [f"verb=ListRecords&metadataPrefix={prefix}" for prefix in ALL_PREFIXES]
    harvested = "".join(museum.get(f"/oai?{query}").text for query in (*lists, "verb=ListSets"))

    def with_visibility(visibility):
        return [
            word for field, word in marked.items() if field.spec.visibility == visibility and word in rows[0].values()
        ]

    def is_found(word):
        return museum.get("/api/search", params={"q": word, "limit": 0}).json()["total"] > 0

    assert with_visibility("staff")
    assert [word for word in with_visibility("staff") if word in shown + harvested or is_found(word)] == []
    assert [word for word in with_visibility("indexed") if word in shown or not is_found(word)] == []
    detailed = [word for field, word in marked.items() if "detail" in field.public_flags and word in rows[0].values()]
    assert sum(word in shown for word in detailed) > 0.9 * len(detailed)
