"""What the walk does as the demo's admin. A new route that changes something needs a step here.

Each of `SET_UP` makes things through the product, and returns the values with which rules can then be filled. They are
keyed by how a rule begins, since `<id>` and `<name>` mean different things in different rules.
"""

from urllib.parse import urlsplit

import pyvips
from route_client import SIGN_IN, Visitor, WalkError, extract

Examples = dict[str, dict[str, str]]

COLLECTION = "/staff/c/walk"
RECORDS_API = "/api/collections/walk/records"
SOURCE = "/staff/sources/named/mirror"
ACCOUNT = "/staff/accounts/named/guest"
NEW_PASSWORD = {"password": "a long new password", "again": "a long new password"}


def sign_in(admin: Visitor, password: str) -> None:
    admin.submit(SIGN_IN, {"name": "admin", "password": password})


def create_collection(admin: Visitor) -> Examples:
    admin.submit("/staff/collections/new", {"short_name": "walk", "title": "Walk", "profile": "dublin-core"})
    admin.submit(f"{COLLECTION}/settings", {"title": "走訪 Walk"})
    admin.submit(f"{COLLECTION}/forms", {"zh": "簡表", "en": "Short", "field": ["identifier", "title"]})
    return {
        "/c/": {"name": "walk"},
        "/staff/c/": {"name": "walk"},
        "/oai/": {"collection": "walk"},
        "/sources/": {"name": "walk"},
        "/api/sources/": {"name": "walk"},
    }


def use_records_api(admin: Visitor) -> Examples:
    page = admin.post("/staff/accounts/named/admin/token")
    token = extract(r"<pre[^>]*>(\w+)</pre>", page.text)
    # The workbench ignores it, and the API takes nothing else.
    admin.session.headers["Authorization"] = f"Bearer {token}"

    admin.walk("POST", RECORDS_API, json={"fields": {"Identifier": "A1", "Title": "鼎"}})
    admin.walk("PUT", f"{RECORDS_API}/A1", json={"fields": {"Title": "方鼎", "Staff note": "on loan"}})
    admin.walk("PATCH", f"{RECORDS_API}/A1", json={"fields": {"Date": "清乾隆"}})
    admin.walk("DELETE", f"{RECORDS_API}/A1")
    for action in ("restore", "submit", "return", "submit", "approve", "publish", "withdraw", "publish"):
        admin.walk("POST", f"{RECORDS_API}/A1/{action}", json={"note": "Checked."})

    record_id = admin.get("/api/search?q=鼎&source=walk").json()["hits"][0]["id"]
    return {
        "/api/collections/": {"name": "walk", "key": "A1"},
        "/c/<name>/": {"key": "A1"},
        "/staff/c/<name>/": {"key": "A1"},
        "/records/": {"id": record_id},
        "/api/records/": {"id": record_id},
        "/sitemap-": {"number": "1"},
    }


def name_directory_pages(admin: Visitor) -> Examples:
    examples = {}
    for root in ("", "/api"):
        examples[f"{root}/people/"] = {"id": "wen-zhengming"}
        examples[f"{root}/concepts/"] = {"id": "object/bowl"}
        examples[f"{root}/institutions/"] = {"name": admin.get("/api/institutions").json()["institutions"][0]["name"]}
    return examples


def edit_record(admin: Visitor) -> Examples:
    fields = {"f.identifier.0": "A2", "f.title.0": "玉碗"}
    admin.post(f"{COLLECTION}/assist", fields)
    admin.post(f"{COLLECTION}/preview", fields)
    admin.submit(f"{COLLECTION}/new", fields)
    admin.submit(f"{COLLECTION}/edit/A2", {"f.title.0": "玉盌"})
    admin.submit(f"{COLLECTION}/compare/A2", {"to": "1"}, action=f"{COLLECTION}/revert/A2")
    admin.submit(f"{COLLECTION}/record/A2", {"action": "submit"}, action=f"{COLLECTION}/steps")
    return {}


def attach_files(admin: Visitor) -> Examples:
    picture = ("plain.png", pyvips.Image.black(300, 200).pngsave_buffer())
    pending = admin.post(f"{COLLECTION}/uploads", files={"file": picture})
    ticket = extract(r'name="upload" value="([^"]+)"', pending.json()["html"])

    page = admin.post(f"{COLLECTION}/attach/A1", files={"files": picture})
    image_id = extract(r'name="image" value="([^"]+)"', page.text)
    admin.submit(f"{COLLECTION}/images/A1", {"access": "open", "caption": "正面"})
    return {
        "/staff/c/<name>/uploads/": {"ticket": ticket},
        "/files/": {"id": image_id, "number": "1"},
        "/iiif/<id>": {"id": image_id, "region": "full", "size": "max", "rotation": "0", "file": "default.jpg"},
        "/iiif/manifests/": {"name": "walk", "key": "A1"},
    }


def publish_set(admin: Visitor) -> Examples:
    admin.post(f"{COLLECTION}/sets/chosen", {"record": "1 A1"})
    admin.post(f"{COLLECTION}/sets/new", {"code": "bronzes", "title": "Bronzes", "keys": "A1"})
    admin.submit(f"{COLLECTION}/sets/named/bronzes", {"description": "青銅器"})
    return {"/staff/c/<name>/sets/": {"code": "bronzes"}}


def change_profile(admin: Visitor) -> Examples:
    fields = f"{COLLECTION}/fields"
    admin.submit(f"{fields}/field", {"zh": "材質", "en": "Material", "type": "text", "new_codes": "銅\n玉"})
    admin.submit(fields, {"do": "remove staff_note"})
    admin.submit(f"{fields}/rules")
    admin.submit(f"{fields}/try", {"add": "title"})
    admin.submit(f"{fields}/review")

    # The removed field had a value.
    admin.submit(f"{COLLECTION}/record/A1", {"path": "description"}, action=f"{COLLECTION}/put-back/A1")

    # This draft stays open, so that the review page has a change to show.
    table = extract(rf'href="{COLLECTION}/codes/([^"?]+)"', admin.get(f"{COLLECTION}/codes").text)
    admin.submit(f"{COLLECTION}/codes/{table}", {"do": "add", "new_codes": "瓷"})
    return {"/staff/c/<name>/codes/": {"table": table}}


def upload_rows(admin: Visitor, page: str, fields: dict[str, str]) -> str:
    """The second row lacks its title, so that there is a rejected row. Returns the job's path."""
    rows = ("rows.csv", "Identifier,Title\nB1,瓷瓶\nB2,\n")
    return urlsplit(admin.submit(page, fields, files={"file": rows}).url).path


def import_spreadsheet(admin: Visitor) -> Examples:
    job = upload_rows(admin, f"{COLLECTION}/import", {})
    admin.submit(job, {"action": "import-valid"})
    return {"/staff/imports/": {"id": job.rpartition("/")[2]}}


def export_in_background(admin: Visitor) -> Examples:
    job = admin.post(f"{COLLECTION}/export", {"format": "csv"})
    return {"/staff/c/<name>/exports/": {"id": job.url.rpartition("/")[2]}}


def add_authority(admin: Visitor) -> Examples:
    listing = admin.submit("/staff/authorities/new", {"name": "走訪者", "variants": "Walker"})
    entry_id = extract(r'href="/staff/authorities/(\d+)"', listing.text)
    admin.submit(f"/staff/authorities/{entry_id}", {"note": "Made up."})
    return {"/staff/authorities/": {"id": entry_id}, "/authorities/": {"id": entry_id}}


def harvest_own_provider(admin: Visitor) -> Examples:
    for provider in ("/oai", "/oai/walk", "/union/oai"):
        admin.walk("POST", provider, data={"verb": "ListRecords", "metadataPrefix": "oai_dc"})

    url = f"{admin.site}/oai/walk"
    admin.post("/staff/sources/check", {"url": url})
    admin.submit("/staff/sources/new", {"name": "mirror", "url": url})
    admin.submit(f"{SOURCE}/edit", {"title": "Mirror"})
    admin.submit(f"{SOURCE}/rules")
    admin.post(f"{SOURCE}/check")
    job = admin.post(f"{SOURCE}/harvest")
    admin.post(f"{SOURCE}/remap")
    if not admin.get("/api/search?source=mirror").json()["total"]:
        raise WalkError("The harvest of the demo's own provider brought no record.")
    return {"/staff/sources/": {"source": "mirror", "id": job.url.rpartition("/")[2]}}


def correct_link(admin: Visitor) -> Examples:
    record_id = admin.get("/api/search").json()["hits"][0]["id"]
    admin.submit(f"/staff/corrections/records/{record_id}", {"link": "object/bowl"})
    listing = admin.submit("/staff/corrections", {"value": "走訪", "link": "object/bowl"})
    admin.post(extract(r'action="(/staff/corrections/\d+/undo)"', listing.text))
    return {"/staff/corrections/": {"id": record_id}}


def invite_guest(admin: Visitor) -> Examples:
    admin.submit("/staff/accounts/new", {"name": "guest", "grant": "* viewer"})
    admin.submit(ACCOUNT, {"full_name": "訪客"})
    admin.post(f"{ACCOUNT}/revoke")
    return {"/staff/accounts/": {"user": "guest"}, "/staff/welcome/": {"secret": make_invitation(admin)}}


def make_invitation(admin: Visitor) -> str:
    return extract(r"/staff/welcome/(\w+)", admin.post(f"{ACCOUNT}/link").text)


SET_UP = (
    create_collection,
    use_records_api,
    name_directory_pages,
    edit_record,
    attach_files,
    publish_set,
    change_profile,
    import_spreadsheet,
    export_in_background,
    add_authority,
    harvest_own_provider,
    correct_link,
    invite_guest,
)


def tear_down(admin: Visitor, examples: Examples, password: str) -> None:
    """The routes that use up or remove what the others need."""
    job = upload_rows(admin, "/staff/import", {"collection": "unwanted"})
    admin.post(f"{job}/discard")

    confirmed = {"sure": "on"}
    authority_id = examples["/staff/authorities/"]["id"]
    admin.post(f"/staff/authorities/{authority_id}/remove", confirmed)
    admin.post(f"{COLLECTION}/sets/named/bronzes/withdraw", confirmed)
    admin.post(f"{SOURCE}/remove", confirmed)

    admin.submit(f"/staff/welcome/{make_invitation(admin)}", NEW_PASSWORD, ends_at_sign_in=True)
    admin.submit("/staff/password", {"present": password} | NEW_PASSWORD, ends_at_sign_in=True)
    sign_in(admin, NEW_PASSWORD["password"])
    admin.post("/staff/sign-out", ends_at_sign_in=True)
