import re
from itertools import product

import pytest
from iiif_prezi3 import Manifest
from PIL import Image

from store.operations.collection_settings import change_settings
from tests.support.formats import UNIVERSAL_PREFIXES
from tests.support.images import BLUE, RED, attach, colour_at, is_near, open_picture, picture, save_picture
from tests.support.installation import ROOT, Installation
from tests.support.pages import accessibility_faults
from tests.support.staff import Client, add_user, client, sign_in

TABLE = re.findall(
    r"^\| ([A-Z][a-z ].*?) \| (Pixels|Original) \| ([A-Z ]+) \|$",
    (ROOT / "docs" / "rights.md").read_text("utf-8"),
    re.M,
)
EXAMPLES = {
    "Open or restricted, of a published record": ["open", "restricted"],
    "Open or restricted, in a restricted collection": ["for readers"],
    "Closed, or of a record that is not published": ["closed", "draft", "withdrawn"],
    "Any picture": ["open", "restricted", "closed"],
    "An open attachment": ["open attachment"],
    "A restricted attachment": ["restricted attachment"],
}
ROUTES = {"Pixels": ["/iiif/{}", "/iiif/{}/info.json", "/iiif/{}/full/9,/0/default.jpg"], "Original": ["/files/{}/1"]}
ROLES = {"R": "reader", "V": "viewer", "C": "cataloguer", "E": "reviewer", "S": "supervisor", "A": "admin"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    museum = Installation(tmp_path_factory.mktemp("images") / "museum")
    museum.publish("objects", [{"id": key, "title": "<冊頁>"} for key in ("A1", "gone")])
    museum.load("objects", [{"id": "draft", "title": "草稿"}])
    museum.publish("inner", [{"id": "A1", "title": "拓片"}])
    with museum.open() as home:
        change_settings(home, "inner", None, True)
    # Stripes one pixel wide, which no small copy can show.
    stripes = Image.frombytes("L", (2400, 1800), b"\0\xff" * (1200 * 1800))
    small = save_picture(museum, "small.png", picture((40, 30)))
    museum.ids = {
        "open": attach(
            museum, "A1", save_picture(museum, "open.png", picture((3001, 2000))), "--open", "--caption", "第一開"
        ),
        "closed": attach(museum, "A1", small, "--caption", "祕密"),
        "restricted": attach(museum, "A1", save_picture(museum, "stripes.png", stripes), "--restricted"),
        "draft": attach(museum, "draft", small, "--open"),
        "withdrawn": attach(museum, "gone", small, "--open"),
        "for readers": attach(museum, "A1", small, "--open", collection="inner"),
        "open attachment": attach(museum, "A1", museum.write("page.html", "<script>alert(1)</script>"), "--open"),
        "restricted attachment": attach(museum, "A1", museum.write("paper.pdf", "%PDF-1.4"), "--restricted"),
    }
    museum.run("withdraw", "objects", "gone")
    yield museum
    museum.stop()


def person_for(site, letter):
    """N is not signed in, O administers another collection, and G administers all."""
    if letter == "N":
        return Client(site)
    if letter == "O":
        return Client(site, letter, [("other", "admin")])
    if letter == "G":
        return Client(site, letter, [("*", "admin")])
    return Client(site, letter, [("objects", ROLES[letter]), ("inner", ROLES[letter])])


@pytest.mark.parametrize("letter", ["N", *ROLES, "O", "G"])
def test_each_sees_the_images_that_the_table_says_and_cannot_tell_the_rest_from_nothing(site, letter):
    person = person_for(site, letter)
    assert {kind for kind, _, _ in TABLE} == set(EXAMPLES)
    for kind, routes, who in TABLE:
        for route, example in product(ROUTES[routes], EXAMPLES[kind]):
            answer = person.get(route.format(site.ids[example]))
            nothing = person.get(route.format("0" * 24))
            assert (answer.status_code == 200) == (letter in who), (route, example)
            assert letter in who or (answer.status_code, answer.text) == (404, nothing.text)


def test_nothing_public_names_an_image_that_is_not(site):
    paths = [
        "/",
        "/search",
        "/api/search",
        "/search.csv",
        "/c/objects",
        "/c/objects/A1",
        f"/records/{site.search()['hits'][0]['id']}",
    ]
    paths += [f"/iiif/manifests/{record}" for record in ("objects/A1", "objects/draft", "objects/gone", "inner/A1")]
    for base, prefix in product(("/oai", "/union/oai"), UNIVERSAL_PREFIXES):
        paths.append(f"{base}?verb=ListRecords&metadataPrefix={prefix}")
    shown = "".join(site.get(path).text for path in paths) + site.run("export", "objects", "--public").stdout
    assert {name for name, id in site.ids.items() if id in shown} == {"open", "restricted", "open attachment"}
    assert "祕密" not in shown


def test_a_restricted_image_has_no_detail_for_the_public_however_it_is_asked(site):
    service = f"/iiif/{site.ids['restricted']}"
    reader = client(site, "reader")

    def contrast(person, request):
        least, most = open_picture(person.get(f"{service}/{request}/0/gray.png")).getextrema()
        return most - least

    assert [person.get(f"{service}/info.json").json()["width"] for person in (site, reader)] == [600, 2400]
    assert open_picture(site.get(f"{service}/full/max/0/default.jpg")).size == (600, 450)
    assert contrast(site, "8,8,64,64/max") < 20 < 200 < contrast(reader, "8,8,64,64/max")
    for request in ("full/2400,", "1000,0,9,9/max"):
        assert site.get(f"{service}/{request}/0/default.jpg").status_code == 400
    assert "private" in reader.get(f"{service}/full/max/0/default.jpg").headers["Cache-Control"]


@pytest.mark.parametrize(
    ("request_", "size", "top_left"),
    [
        ("full/300,/0/default.jpg", (300, 200), BLUE),
        ("full/,100/0/color.png", (150, 100), BLUE),
        ("square/50,80/0/default.webp", (50, 80), BLUE),
        ("full/!90,90/90/default.jpg", (60, 90), RED),
        ("full/pct:10/!0/default.jpg", (300, 200), RED),
        ("pct:50,50,50,50/100,/180/default.jpg", (100, 67), RED),
        ("2560,1536,9999,9999/max/0/default.jpg", (441, 464), RED),
        ("2048,0,953,2000/239,500/0/default.jpg", (239, 500), RED),
        ("3000,1999,1,1/max/0/default.png", (1, 1), RED),
        ("full/30,/0/bitonal.png", (30, 20), (0, 0, 0)),
    ],
)
def test_the_image_api_cuts_scales_and_turns(site, request_, size, top_left):
    image = open_picture(site.get(f"/iiif/{site.ids['open']}/{request_}"))
    assert (image.size, is_near(colour_at(image, 0.1, 0.1), top_left)) == (size, True)


def test_a_wrong_request_has_the_status_that_iiif_gives_it(site):
    wrong = [
        "full/full/0/default.jpg",
        "full/0,/0/default.jpg",
        "full/!0,9/0/default.jpg",
        "0,0,0,9/max/0/default.jpg",
        "full/,/0/default.jpg",
    ]
    wrong += [
        "full/pct:101/0/default.jpg",
        "full/max/361/default.jpg",
        "full/max/0/sepia.jpg",
        "full/max/0/default.jp2",
        "x/max/0/default.jpg",
    ]
    expected = dict.fromkeys(wrong, 400) | {"full/^4000,/0/default.jpg": 501, "full/9,/45/default.jpg": 501}
    assert {path: site.get(f"/iiif/{site.ids['open']}/{path}").status_code for path in expected} == expected


def test_headers_fit_the_access_and_no_upload_is_a_page(site):
    information = site.get(f"/iiif/{site.ids['open']}", headers={"Accept": "application/ld+json"})
    headers = information.headers
    assert (headers["Access-Control-Allow-Origin"], headers["Cache-Control"][:6], headers["Content-Type"][:19]) == (
        "*",
        "public",
        "application/ld+json",
    )
    assert information.json()["tiles"] == [{"width": 512, "scaleFactors": [1, 2, 4, 8]}]
    assert (
        site.get(f"/iiif/{site.ids['open']}/info.json", headers={"If-None-Match": headers["ETag"]}).status_code == 304
    )
    download = site.get(f"/files/{site.ids['open attachment']}/1").headers
    assert (download["Content-Type"], download["Content-Disposition"][:10]) == (
        "application/octet-stream",
        "attachment",
    )


def test_an_independent_library_reads_the_manifest_and_its_images_are_as_it_says(site):
    manifest = Manifest(**site.get("/iiif/manifests/objects/A1").json())
    assert [(canvas.width, canvas.label) for canvas in manifest.items] == [
        (3001, {"zh-Hant": ["第一開"]}),
        (600, {"none": ["2"]}),
    ]
    for body in (canvas.items[0].items[0].body for canvas in manifest.items):
        assert open_picture(site.get(str(body.id).removeprefix(site.url))).size == (body.width, body.height)


def test_zooming_loads_tiles_by_mouse_keyboard_and_touch(site, new_page):
    page = new_page(has_touch=True)
    page.goto(f"{site.url}/c/objects/A1")
    stage = page.locator(".stage.live")
    stage.hover()
    assert accessibility_faults(page) == []

    def tiles_load():
        page.wait_for_selector(".stage.zoomed .tile")
        page.locator(".tile").evaluate_all("tiles => Promise.all(tiles.map(tile => tile.decode()))")
        loaded = page.locator(".tile").evaluate_all("tiles => tiles.map(tile => tile.naturalWidth)")
        stage.press("0")
        page.wait_for_selector(".tile", state="detached")
        return min(loaded) > 0

    for _ in range(4):
        page.mouse.wheel(0, -100)
    assert tiles_load()
    for key in ("+", "+", "+", "ArrowRight"):
        stage.press(key)
    assert tiles_load()
    fingers = page.context.new_cdp_session(page)
    box = stage.bounding_box()
    for kind, apart in (("touchStart", 20), ("touchMove", 60), ("touchMove", 200), ("touchEnd", 0)):
        points = [
            {"x": box["x"] + box["width"] / 2 + side * apart, "y": box["y"] + 200, "id": side + 1}
            for side in (-1, 1)
            if apart
        ]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert tiles_load()


def test_a_cataloguer_uploads_with_a_preview_and_only_a_supervisor_opens_and_orders(museum, new_page):
    museum.publish("objects", [{"id": "A1", "title": "冊頁"}])
    page = sign_in(new_page(), museum, add_user(museum, "cataloguer"))
    page.goto(f"{museum.url}/staff/c/objects/edit/A1")
    page.get_by_label("Add files").set_input_files(
        [
            save_picture(museum, "one.tif"),
            museum.write("bad.jpg", "x"),
            save_picture(museum, "two.png", picture((80, 80))),
        ]
    )
    page.get_by_label("two.png").wait_for()
    assert page.locator(".pending img").first.evaluate("image => image.decode().then(() => image.naturalWidth)") == 400
    assert "bad.jpg is named as an image" in page.locator("#pending").inner_text()
    assert museum.json("media", "list", "objects", "A1") == []
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Images and files").click()
    assert (page.get_by_label("Access").first.locator("option").all_inner_texts(), accessibility_faults(page)) == (
        ["Closed"],
        [],
    )

    one, two = [image["id"] for image in museum.json("media", "list", "objects", "A1")]
    cataloguer = client(museum, "cataloguer")
    supervisor = client(museum, "supervisor")
    path = "/staff/c/objects/images/A1"
    assert cataloguer.post(path, {"image": one, "access": "open"}).status_code == 403
    for change in (
        {"image": one, "access": "open", "is_preferred": "on"},
        {"image": two, "access": "open"},
        {"image": two, "move": -1},
    ):
        assert supervisor.post(path, change).status_code == 200
    for change in ({"remove": "yes"}, {"move": -1}, {"caption": "x"}):
        assert cataloguer.post(path, {"image": one} | change).status_code == 403
    assert [canvas["width"] for canvas in museum.get("/iiif/manifests/objects/A1").json()["items"]] == [80, 1200]
    assert one in museum.search()["hits"][0]["thumbnail"]
    cataloguer.post(
        "/staff/c/objects/attach/A1", files={"files": ("two.tif", save_picture(museum, "x.tif").read_bytes())}
    )
    assert museum.get(f"/iiif/{two}/info.json").json()["width"] == 80
