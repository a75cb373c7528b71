"""A deleted record's key may be given to another object, which gets nothing of the first."""

import pytest

from tests.support.images import attach, save_picture
from tests.support.staff import client

RECORDS = "/api/collections/objects/records"
PROFILE = """
name: objects
key: id
fields:
  - {id: id, en: id, visibility: public}
  - {id: title, en: title, visibility: public}
  %s
crosswalks:
  oai_dc: {title: "{title}"}
"""
NOTE_FIELD = "- {id: note, en: note, visibility: public}"


@pytest.fixture
def image(museum):
    profile = museum.write("profile.yaml", PROFILE % NOTE_FIELD)
    museum.publish("objects", [{"id": "1", "title": "鼎", "note": "zebra"}], "--profile", profile)
    return attach(museum, "1", save_picture(museum, "first.jpg"), "--open")


@pytest.fixture
def admin(museum, image):
    admin = client(museum, "admin")
    assert admin.request("DELETE", f"{RECORDS}/1").ok
    return admin


def is_shown(museum, image):
    is_served = museum.get(f"/iiif/{image}/info.json").ok
    assert is_served == (image in museum.get("/oai?verb=ListRecords&metadataPrefix=cdwalite").text)
    return is_served


@pytest.mark.parametrize("way", ["api", "import"])
def test_the_next_object_does_not_get_the_images_but_staff_can_still_find_them(museum, admin, image, way):
    row = {"id": "1", "title": "碗"}
    if way == "api":
        assert admin.post(RECORDS, json={"fields": row}).ok
    else:
        museum.load("objects", [row])
    museum.run("publish", "objects", "1")
    assert museum.titles() == ["碗"]
    assert not is_shown(museum, image)
    assert "first.jpg" in admin.get("/staff/c/objects/images/1").text


def test_a_restored_record_keeps_its_images(museum, admin, image):
    assert admin.post(f"{RECORDS}/1/restore").ok
    museum.run("publish", "objects", "1")
    assert is_shown(museum, image)


def test_what_was_set_aside_from_the_first_object_does_not_come_back_into_the_next(museum, admin):
    museum.run("profile", "apply", "objects", museum.write("without.yaml", PROFILE % ""))
    assert admin.post(RECORDS, json={"fields": {"id": "1", "title": "碗"}}).ok
    museum.run("publish", "objects", "1")
    museum.run("profile", "apply", "objects", museum.write("with.yaml", PROFILE % NOTE_FIELD))
    assert "zebra" not in admin.get(f"{RECORDS}/1").text
    assert "zebra" not in museum.get("/c/objects/1").text


def test_an_import_does_not_fill_its_absent_columns_from_the_first_object(museum, admin):
    museum.load("objects", [{"id": "1", "title": "碗"}])
    assert "zebra" not in admin.get(f"{RECORDS}/1").text
