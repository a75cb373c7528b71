"""An installation with one of everything, and a valid sending of each form of its workbench."""

from dataclasses import dataclass, field
from secrets import token_hex

import pyvips

from tests.support import fans
from tests.support.forms import page_of, untouched_form
from tests.support.jobs import JobPage
from tests.support.staff import PASSWORD, add_user, client

FANS = "/staff/c/fans"
SOURCE = "/staff/sources/named/mirror"
TYPED = "打好的字"
NEW_PASSWORD = {"password": "a long new password", "again": "a long new password"}
SURE = {"sure": "on"}
ROWS = ("rows.csv", "典藏號,品名\nF9,團扇\n".encode())

# These save nothing.
SHOWING = {"record_form.preview", "profiles.trial", "sets.chosen"}
# These answer the record form's scripts.
SCRIPTED = {"record_form.assist", "images.upload"}

_TEXT_BOXES = (
    "//main//form[@method='post']//*[self::textarea or self::input]"
    "[not(@type='hidden' or @type='checkbox' or @type='radio' or @type='file' or @type='password')]/@name"
)


@dataclass
class Sending:
    path: str
    values: dict
    files: dict = field(default_factory=dict)
    # The names of all the boxes on its page that take typing.
    text_boxes: list = field(default_factory=list)

    def by(self, person, **options):
        return person.post(self.path, self.values, files=self.files, allow_redirects=False, **options)


def post_endpoints(app):
    rules = app.url_map.iter_rules()
    return {rule.endpoint for rule in rules if "POST" in rule.methods and rule.rule.startswith("/staff/")}


class Workbench:
    def __init__(self, museum):
        self.museum = museum
        museum.configure(allow_private_sources=True, max_record_megabytes=1, max_direct_export_records=1)
        fans.stock(museum)
        self.admin = client(museum, "admin", name=add_user(museum, "admin"))

    def form(self, page, changes, action=None, having="csrf_token", files=None):
        """The page's first form that has the field `having`, as a browser would send it."""
        response = self.admin.get(page)
        values = untouched_form(response, f"//main//form[@method='post'][.//*[@name='{having}']]")
        return Sending(action or page, values | changes, files or {}, page_of(response).xpath(_TEXT_BOXES))

    def button(self, path, values=None):
        return Sending(path, {"submission": token_hex(16)} | (values or {}))

    def new_source(self):
        return self.form("/staff/sources/new", {"name": "mirror", "url": f"{self.museum.url}/oai", "title": TYPED})

    def source_page(self, page):
        self.new_source().by(self.admin)
        return f"{SOURCE}/{page}"

    def new_set(self):
        return self.button(f"{FANS}/sets/new", {"code": "best", "title": TYPED, "keys": "F1"})

    def set_page(self):
        self.new_set().by(self.admin)
        return f"{FANS}/sets/named/best"

    def new_authority(self):
        return self.form("/staff/authorities/new", {"name": TYPED})

    def authority_page(self):
        self.new_authority().by(self.admin)
        return "/staff/authorities/1"

    def links_page(self):
        return f"/staff/corrections/records/{self.museum.search()['hits'][0]['id']}"

    def new_correction(self):
        return self.form("/staff/corrections", {"value": TYPED, "link": "object/bowl"}, having="link")

    def undo_correction(self):
        self.new_correction().by(self.admin)
        return self.button("/staff/corrections/1/undo")

    def attachment(self):
        picture = ("plain.png", pyvips.Image.black(30, 20).pngsave_buffer())
        return self.form(f"{FANS}/images/F1", {}, f"{FANS}/attach/F1", files={"files": picture})

    def images_page(self):
        self.attachment().by(self.admin)
        return f"{FANS}/images/F1"

    def job_page(self):
        return JobPage(self.admin, self.admin.post(f"{FANS}/import", files={"file": ROWS})).path

    def export(self):
        return self.form(f"{FANS}/export", {"format": "csv"})

    def review_page(self):
        self.form(f"{FANS}/fields", {"do": "remove price"}).by(self.admin)
        return f"{FANS}/fields/review"

    def put_back(self):
        self.form(self.review_page(), {}).by(self.admin)
        return self.form(f"{FANS}/record/F2", {"path": "maker"}, f"{FANS}/put-back/F2", having="path")

    def revert(self):
        self.form(f"{FANS}/edit/F1", {"f.title.0": "改過"}).by(self.admin)
        return self.form(f"{FANS}/compare/F1", {"to": "1"}, f"{FANS}/revert/F1")

    def invitation_page(self):
        page = page_of(self.admin.post("/staff/accounts/new", {"name": "guest"}))
        return page.findtext(".//pre").removeprefix(self.museum.url)


SENDINGS = {
    "accounts.edit": lambda bench: bench.form("/staff/accounts/named/admin", {"full_name": TYPED}),
    "accounts.new": lambda bench: bench.form("/staff/accounts/new", {"name": "mei", "full_name": TYPED}),
    "accounts.secrets": lambda bench: bench.button("/staff/accounts/named/admin/token"),
    "authority_files.edit": Workbench.new_authority,
    "authority_files.remove": lambda bench: bench.button(f"{bench.authority_page()}/remove", SURE),
    "code_tables.level": lambda bench: bench.form(
        f"{FANS}/codes/ribs", {"do": "add", "new_codes": TYPED}, having="new_codes"
    ),
    "collection_settings.edit": lambda bench: bench.form(f"{FANS}/settings", {"title": TYPED}),
    "collection_settings.new": lambda bench: bench.form(
        "/staff/collections/new", {"short_name": "seals", "title": TYPED, "profile": "dublin-core"}
    ),
    "corrections.listing": Workbench.new_correction,
    "corrections.record": lambda bench: bench.form(bench.links_page(), {"link": f"name/{TYPED}"}, having="link"),
    "corrections.undo": Workbench.undo_correction,
    "entry_forms.edit": lambda bench: bench.form(f"{FANS}/forms", {"zh": TYPED, "en": "Short", "field": "number"}),
    "exports.start": Workbench.export,
    "field_settings.edit": lambda bench: bench.form(f"{FANS}/fields/field", {"zh": TYPED, "en": "New"}, having="seen"),
    "images.attach": Workbench.attachment,
    "images.change": lambda bench: bench.form(bench.images_page(), {"caption": TYPED}, having="caption"),
    "imports.discard": lambda bench: bench.button(f"{bench.job_page()}/discard"),
    "imports.new_collection": lambda bench: bench.form(
        "/staff/import", {"collection": "more", "title": TYPED}, files={"file": ROWS}
    ),
    "imports.run_again": lambda bench: bench.form(bench.job_page(), {"action": "import"}),
    "imports.upload": lambda bench: bench.form(f"{FANS}/import", {}, files={"file": ROWS}),
    "lists.steps": lambda bench: bench.form(
        f"{FANS}/record/F1", {"action": "withdraw", "note": TYPED}, f"{FANS}/steps"
    ),
    "profiles.arrange": lambda bench: bench.form(f"{FANS}/fields", {"do": "down title"}),
    "profiles.review": lambda bench: bench.form(bench.review_page(), {}),
    "profiles.rules": lambda bench: bench.form(
        f"{FANS}/fields/rules", {"rules": f"{{key: number, crosswalks: {{oai_dc: {{title: {TYPED}}}}}}}"}
    ),
    "record_form.edit": lambda bench: bench.form(f"{FANS}/edit/F1", {"f.title.0": TYPED}),
    "record_form.new": lambda bench: bench.form(f"{FANS}/new", {"f.number.0": "F4", "f.title.0": TYPED}),
    "records.revert": Workbench.revert,
    "sessions.invitation": lambda bench: bench.form(bench.invitation_page(), NEW_PASSWORD),
    "sessions.password": lambda bench: bench.form("/staff/password", {"present": PASSWORD} | NEW_PASSWORD),
    "sessions.sign_in": lambda bench: bench.form("/staff/sign-in", {"name": "admin", "password": PASSWORD}),
    "sessions.sign_out": lambda bench: Sending("/staff/sign-out", {}),
    "set_aside.put_back": Workbench.put_back,
    "sets.edit": lambda bench: bench.form(bench.set_page(), {"description": TYPED}),
    "sets.new": Workbench.new_set,
    "sets.withdraw": lambda bench: bench.button(f"{bench.set_page()}/withdraw", SURE),
    "source_admin.edit": lambda bench: bench.form(bench.source_page("edit"), {"token": "hunter2"}),
    "source_admin.new": Workbench.new_source,
    "source_admin.rules": lambda bench: bench.form(bench.source_page("rules"), {}),
    "source_jobs.check": lambda bench: bench.button(bench.source_page("check")),
    "source_jobs.check_address": lambda bench: bench.button("/staff/sources/check", {"url": f"{bench.museum.url}/oai"}),
    "source_jobs.harvest": lambda bench: bench.button(bench.source_page("harvest")),
    "source_jobs.remap": lambda bench: bench.button(bench.source_page("remap")),
    "source_jobs.remove": lambda bench: bench.button(bench.source_page("remove"), SURE),
}
