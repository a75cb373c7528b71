import hashlib
import shutil

import pytest
import pyvips
from PIL import Image

from tests.support.images import BLUE, RED, attach, colour_at, is_near, open_picture, picture, save_picture
from tests.support.installation import find, texts
from tests.support.profiles import example_rows


@pytest.fixture
def objects(museum):
    museum.publish(
        "objects", [{"id": "A1", "title": "謝籃", "圖檔": ""}, {"id": "A/2", "title": "油燈", "圖檔": "DSC_0042.NEF"}]
    )
    return museum


def whole(installation, id):
    return open_picture(installation.get(f"/iiif/{id}/full/max/0/default.jpg"))


def test_each_kind_of_picture_is_shown_in_its_colours(objects):
    small = picture((120, 90))
    made = pyvips.Image.new_from_file(str(save_picture(objects, "plain.png", small)))
    made.colourspace("rgb16").tiffsave(str(objects.files / "deep.tif"), compression="deflate")
    made.icc_transform("cmyk", input_profile="srgb").tiffsave(str(objects.files / "print.tif"), compression="lzw")
    made.icc_transform("p3", input_profile="srgb").jpegsave(str(objects.files / "wide.jpg"), Q=95)
    files = [save_picture(objects, f"{name}.{name}", small) for name in ("gif", "webp", "tiff")]
    for path in (*files, *(objects.files / name for name in ("plain.png", "deep.tif", "print.tif", "wide.jpg"))):
        shown = whole(objects, attach(objects, "A1", path, "--open"))
        margin = 90 if path.name == "print.tif" else 8
        assert is_near(colour_at(shown, 0.8, 0.8), RED, margin), path
        assert is_near(colour_at(shown, 0.2, 0.2), BLUE, margin), path


def test_greys_of_any_depth_and_transparency_come_out_as_they_look(objects):
    kinds = {
        "a.tif": Image.new("I;16", (40, 40), 32768),
        "b.tif": Image.new("1", (40, 40), 1),
        "c.png": Image.new("LA", (40, 40), (0, 0)),
    }
    greys = []
    for name, image in kinds.items():
        id = attach(objects, "A1", save_picture(objects, name, image), "--open")
        greys.append(colour_at(whole(objects, id), 0.5, 0.5))
    assert all(map(is_near, greys, [(128,) * 3, (255,) * 3, (255,) * 3]))


def test_what_is_shown_is_upright_and_has_no_exif_and_the_original_is_unchanged(objects):
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x013B: "SECRETARTIST"})
    path = save_picture(objects, "turned.jpg", exif=exif)
    answer = objects.json("media", "add", "objects", "A1", path, "--open")
    assert (answer["width"], answer["height"], answer["format"]) == (900, 1200, "JPEG")
    for format in ("jpg", "png", "webp"):
        response = objects.get(f"/iiif/{answer['id']}/full/90,/0/default.{format}")
        assert (b"SECRETARTIST" in response.content, dict(open_picture(response).getexif())) == (False, {})
        assert is_near(colour_at(open_picture(response), 0.8, 0.2), BLUE)
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    assert next(objects.folder.rglob(digest)).read_bytes() == path.read_bytes()


def test_files_that_differ_only_in_extension_are_one_image_shown_from_the_largest(objects):
    files = [
        save_picture(objects, "a.gif", picture((40, 30))),
        objects.write("A.raw", b"II*\0raw"),
        save_picture(objects, "a.tif"),
    ]
    ids = {attach(objects, "A1", path, "--open") for path in (*files, files[0])}
    assert (len(ids), whole(objects, *ids).size) == (1, (1200, 900))
    assert attach(objects, "A1", save_picture(objects, "a.tif", picture((50, 50)))) not in ids
    listed = objects.json("media", "list", "objects", "A1")
    assert [image["files"] for image in listed] == ["A.raw, a.gif, a.tif", "a.tif"]


def test_a_bad_file_is_refused_and_leaves_nothing(objects):
    objects.configure(max_image_megabytes=1, max_image_megapixels=2)
    noise = Image.effect_noise((600, 600), 80)
    cut = {name: save_picture(objects, name, noise).read_bytes() for name in ("a.jpg", "a.png", "a.tif")}
    bad = {objects.write(f"cut-{name}", whole[: len(whole) // 2]): "cannot be read" for name, whole in cut.items()}
    bad |= {objects.write("page.jpg", "<script>"): "is not one", objects.write("none.pdf", ""): "empty"}
    bad |= {
        objects.write("big.pdf", bytes(1_100_000)): "over 1 MB",
        save_picture(objects, "wide.png", picture((2000, 1500))): "over the limit",
    }
    for path, expected in (bad | {objects.files / "missing.jpg": "No such file"}).items():
        message = objects.json("media", "add", "objects", "A1", path, status=1)["error"]
        assert (path.name in message, expected in message) == (True, True), message
    assert [path for path in (objects.folder / "media").rglob("*") if path.is_file()] == []


def test_verify_finds_damage_and_a_good_copy_mends_it_and_a_lost_pyramid_comes_back(objects):
    path = save_picture(objects, "a.png")
    id = attach(objects, "A1", path, "--open")
    [original] = (objects.folder / "media" / "originals").glob("*/*")
    original.write_bytes(b"rot")
    faults = objects.json("media", "verify", status=1)["faults"]
    assert [(fault["key"], fault["fault"]) for fault in faults] == [("A1", "changed")]
    attach(objects, "A1", path)
    assert objects.json("media", "verify") == {"files": 1, "faults": []}
    shutil.rmtree(objects.folder / "media" / "pyramids")
    assert whole(objects, id).size == (1200, 900)


def test_a_folder_is_matched_to_keys_and_file_name_fields_and_the_rest_reported(objects):
    for number, name in enumerate(
        ("a1-10.png", "A1-2.png", "inner/A_2.png", "DSC_0042.jpg", "A10.png", ".hidden/A1.png")
    ):
        save_picture(objects, f"scans/{name}", picture((20 + number, 20)))
    objects.write("scans/A1_3.jpg", "broken")
    report = objects.json("media", "import", "objects", objects.files / "scans", status=1)
    assert [(entry["file"], entry["key"]) for entry in report["attached"]] == [
        ("A1-2.png", "A1"),
        ("a1-10.png", "A1"),
        ("inner/A_2.png", "A/2"),
        ("DSC_0042.jpg", "A/2"),
    ]
    assert [entry["file"] for entry in report["unmatched"]] == ["A10.png"]
    assert [entry["file"] for entry in report["refused"]] == ["A1_3.jpg"]
    again = objects.json("media", "import", "objects", objects.files / "scans", status=1)
    assert (len(again["attached"]), len(again["unchanged"])) == (0, 4)


@pytest.mark.parametrize(
    ("profile", "cells", "name", "part"),
    [
        ("hwakang-art", {"作品形式-組件編號": "03011097-0002"}, "03011097-0002_1", "03011097-0002"),
        ("npm-antiquities", {"款識-識文圖檔檔名": "K1A001"}, "k1a001", "款識 1"),
    ],
)
def test_an_image_can_belong_to_a_component_or_an_inscription(museum, profile, cells, name, part):
    row = {heading: cell for heading, cell in example_rows(profile)[0].items() if heading not in cells}
    museum.load("objects", [row | cells], "--profile", profile)
    save_picture(museum, f"scans/{name}.png", picture((20, 20)))
    [attached] = museum.json("media", "import", "objects", museum.files / "scans")["attached"]
    assert museum.json("media", "list", "objects", attached["key"])[0]["part"] == part


def test_opening_and_closing_move_the_datestamp_and_a_closed_image_moves_nothing(objects, union, schema, let_time_pass):
    def changed_by(action):
        let_time_pass()
        since = texts(objects.oai("Identify"), "oai:responseDate")[0]
        action()
        return {prefix: objects.oai_records(prefix, from_=since) for prefix in ("oai_dc", "cdwalite", "lido")}

    assert not any(changed_by(lambda: attach(objects, "A1", save_picture(objects, "a.jpg"))).values())
    id = objects.json("media", "list", "objects", "A1")[0]["id"]
    for prefix, [record] in changed_by(lambda: objects.run("media", "access", id, "open")).items():
        schema.assertValid(record.getroottree())
        links = texts(record, ".//dc:identifier[contains(., 'iiif')] | .//cdwa:linkResource | .//lido:linkResource")
        sizes = [open_picture(objects.get(link.removeprefix(objects.url))).size for link in links]
        assert sizes == [(400, 300), (1200, 900)], prefix
    union.run("source", "add", "museum", f"{objects.url}/oai", "--prefix", "oai_dc")
    union.harvest("museum")
    assert (
        union.search("謝籃")["hits"][0]["thumbnail"]
        == objects.get("/api/search?q=謝籃").json()["hits"][0]["thumbnail"]
        == links[0]
    )
    for [record] in changed_by(lambda: objects.run("media", "access", id, "closed")).values():
        assert find(record, ".//*[contains(text(), 'iiif')]") == []


def test_pictures_of_any_size_are_shown(objects):
    for size in [(1, 1), (128, 3), (129, 129), (256, 256), (257, 2), (3, 1100), (513, 513)]:
        image = attach(objects, "A1", save_picture(objects, f"{size}.png", Image.new("RGB", size, RED)), "--open")
        assert whole(objects, image).size == size
        assert is_near(colour_at(open_picture(objects.get(f"/iiif/{image}/full/1,1/0/default.png")), 0, 0), RED)
