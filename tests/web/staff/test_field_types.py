"""Each entry of the table of field types, followed through a profile, an import, the form and the profile editor."""

import json
import re

import pytest

from mappings.messages import Message
from mappings.schema.field_types import FIELD_TYPES, FieldType
from tests.support import fans
from tests.support.forms import page_of, untouched_form
from tests.support.staff import client

# For each type, a value that it accepts and one that it refuses.
EXAMPLES = {
    "text": ("山水", None),
    "longtext": ("山水；花鳥", None),
    "integer": ("１２", "1.5"),
    "number": ("136.5", "一對"),
    "date": ("乾隆三年", "2007-02-30"),
    "url": ("https://example.org/a;b", "C:\\scans\\1.jpg"),
    "link": ("F1", None),
}

FANS = "/staff/c/fans"
CONTROL = "f.extra.0"


def profile_with(type_name):
    fields = [
        {"id": "number", "en": "Number", "visibility": "public"},
        {"id": "extra", "en": "Extra", "visibility": "public", "repeatable": True, "type": type_name},
    ]
    return json.dumps({"name": "fans", "key": "number", "fields": fields})


def import_value(museum, type_name, value, status=0):
    profile = museum.write("fans.yaml", profile_with(type_name))
    return museum.load("fans", [{"Number": "F1", "Extra": value}], "--profile", profile, status=status)


def check_import(museum, type_name, valid, invalid):
    if invalid:
        (error,) = import_value(museum, type_name, invalid, status=1)["errors"]
        assert f'"{invalid}" should be {FIELD_TYPES[type_name].expected}.' in error["message"]
    import_value(museum, type_name, valid)
    assert fans.trees(museum)["F1"]["extra"] == [valid]


def check_form(admin, field_type, valid, invalid):
    empty_form = admin.get(f"{FANS}/new")
    control = page_of(empty_form).get_element_by_id(CONTROL)
    assert (control.tag == "textarea") == field_type.is_multiline
    assert control.get("inputmode") == field_type.input_mode
    assert ("data-pick" in control.attrib) == field_type.is_record_link
    assert (control.getparent().find("output") is not None) == field_type.shows_years
    assert bool(page_of(empty_form).find_class("control-wide")) == field_type.is_wide

    form = untouched_form(empty_form) | {"f.number.0": "F2"}
    if invalid:
        refused = admin.post(f"{FANS}/new", form | {CONTROL: invalid})
        assert field_type.expected in page_of(refused).get_element_by_id(f"{CONTROL}-wrong").text
    assert "F2 is saved" in admin.post(f"{FANS}/new", form | {CONTROL: valid}).text


def check_editor(admin, type_name):
    label = FIELD_TYPES[type_name].label
    page = page_of(admin.get(f"{FANS}/fields/field?path=extra"))
    (option,) = page.xpath("//select[@name='type']/option[@selected]")
    assert (option.get("value"), option.text) == (type_name, label)
    assert label in page_of(admin.get(f"{FANS}/fields")).find_class("outline")[0].text_content()


def check_everywhere(museum, type_name, valid, invalid):
    check_import(museum, type_name, valid, invalid)
    admin = client(museum, "admin")
    check_form(admin, FIELD_TYPES[type_name], valid, invalid)
    check_editor(admin, type_name)


@pytest.mark.parametrize("type_name", FIELD_TYPES)
def test_a_type_is_checked_on_import_and_on_the_form_and_is_offered_by_the_editor(museum, type_name):
    valid, invalid = EXAMPLES[type_name]
    field_type = FIELD_TYPES[type_name]
    assert bool(field_type.check) == bool(field_type.expected) == bool(invalid)
    check_everywhere(museum, type_name, valid, invalid)


@pytest.fixture
def colour_type(monkeypatch):
    colour = FieldType(
        label=Message("field_type.test_colour.label", "Colour"),
        check=re.compile("#[0-9a-f]{6}").fullmatch,
        expected=Message("field_type.test_colour.expected", "a colour, like #aa3311"),
        input_mode="text",
    )
    monkeypatch.setitem(FIELD_TYPES, "test_colour", colour)


def test_a_new_type_needs_only_its_entry(museum, colour_type):
    check_everywhere(museum, "test_colour", "#aa3311", "red")


def test_changing_a_field_to_a_new_type_sets_aside_what_does_not_fit_until_it_is_changed_back(museum, colour_type):
    import_value(museum, "text", "#aa3311; red")
    fans.apply(museum, profile_with("test_colour"))
    assert fans.trees(museum)["F1"]["extra"] == ["#aa3311"]
    fans.apply(museum, profile_with("text"))
    assert fans.trees(museum)["F1"]["extra"] == ["#aa3311", "red"]


def test_an_unknown_type_is_refused_with_the_names_of_all(museum):
    refusal = museum.run("profile", "check", museum.write("fans.yaml", profile_with("unheard_of")), status=1).stderr
    assert re.findall(r"'(\w+)'", refusal) == list(FIELD_TYPES)
