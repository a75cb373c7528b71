"""A museum that is changed at random through its commands and routes, beside a plain account of what is public.

Every value is a marker that is used once, so finding one in an output says exactly what has leaked.
"""

import re
from dataclasses import dataclass, field
from string import ascii_lowercase

import yaml

from store.index.follower import SAVED_BUT_BEHIND
from tests.support.images import picture, save_picture
from tests.support.staff import client

COLLECTIONS = ("bronzes", "deeds")
KEYS = ("1", "2", "3")
# Every record has it, so that the page of its authority entry lists them all.
OWNER = "Somebody"
MARKER = re.compile("zq[a-z]{3}x")
# Each field that a change of profile may close, with its element of Dublin Core.
CLOSABLE = {"maker": "creator", "topic": "subject"}


@dataclass
class ModelRecord:
    draft: dict
    approved: dict | None = None
    is_deleted: bool = False
    # By the id of each open image, its caption.
    open_images: dict = field(default_factory=dict)


@dataclass
class ModelCollection:
    name: str
    title: str
    is_restricted: bool = False
    closed_fields: frozenset = frozenset()
    records: dict = field(default_factory=dict)

    def public_records(self):
        if self.is_restricted:
            return []
        return [record for record in self.records.values() if record.approved]

    def public_values(self):
        shown = {"title", *CLOSABLE} - self.closed_fields
        return {record.approved[name] for record in self.public_records() for name in shown}


def profile_text(name, closed_fields):
    shown = {"visibility": "public", "for_public": ["keyword", "advanced", "brief", "detail"]}
    fields = {"id": shown, "title": shown, "maker": shown, "topic": shown, "note": {}}
    fields |= {closed: {} for closed in closed_fields}
    fields["owner"] = shown | {"authority": "people"}
    fields["holds"] = {"visibility": "public", "type": "link", "link": {"role": "member"}}
    crosswalk = {"identifier": "{id}", "title": "{title}"}
    crosswalk |= {element: f"{{{id}}}" for id, element in CLOSABLE.items() if id not in closed_fields}
    document = {
        "name": name,
        "key": "id",
        # The title of each published record of the second is then the name of a set as well.
        "aggregate": name == COLLECTIONS[1],
        "fields": [{"id": id, "en": id, **spec} for id, spec in fields.items()],
        "crosswalks": {"oai_dc": crosswalk},
    }
    return yaml.safe_dump(document)


class Model:
    """Each step changes the account only if it was acknowledged."""

    def __init__(self, museum, provider, random):
        self.museum = museum
        self.markers = []
        self.images = []
        self.collections = {}
        self.harvested = set()
        self._provider = provider
        self._random = random
        for name in COLLECTIONS:
            self._add_collection(name)
        self._admin = client(museum, "admin")
        for collection in self.collections.values():
            self._import(collection, KEYS)

    def public_values(self):
        return self.harvested.union(*(collection.public_values() for collection in self.collections.values()))

    def public_images(self):
        images = {}
        for collection in self.collections.values():
            for record in collection.public_records():
                images |= record.open_images
        return images

    def private_markers(self):
        titles = {collection.title for collection in self.collections.values() if not collection.is_restricted}
        public = self.public_values() | titles | set(self.public_images().values())
        return [marker for marker in self.markers if marker not in public]

    def edit(self):
        for collection, key, record in self._pick(lambda record: not record.is_deleted):
            values = self._new_values()
            if self._request("PUT", collection, key, values):
                record.draft = values

    def publish(self):
        for collection, key, record in self._pick(lambda record: not record.is_deleted):
            if self._command("publish", collection.name, key):
                record.approved = record.draft

    def correct(self):
        """By an import. That leaves a withdrawn record withdrawn, so none is chosen."""
        for collection, key, _ in self._pick(lambda record: record.approved):
            self._import(collection, [key])

    def withdraw(self):
        for collection, key, record in self._pick(lambda record: record.approved):
            if self._random.random() < 0.5:
                is_done = self._command("withdraw", collection.name, key)
            else:
                is_done = self._request("POST", collection, f"{key}/withdraw")
            if is_done:
                record.approved = None

    def delete(self):
        for collection, key, record in self._pick(lambda record: not record.is_deleted):
            if self._request("DELETE", collection, key):
                record.approved = None
                record.is_deleted = True

    def restore(self):
        for collection, key, record in self._pick(lambda record: record.is_deleted):
            if self._request("POST", collection, f"{key}/restore"):
                record.is_deleted = False

    def reuse_key(self):
        for collection, key, _ in self._pick(lambda record: record.is_deleted):
            values = self._new_values()
            if self._random.random() < 0.5:
                is_done = self._command("import", collection.name, self.museum.csv([_row(key, values)]))
            else:
                is_done = self._request("POST", collection, "", _row(key, values))
            if not is_done:
                return
            collection.records[key] = ModelRecord(values)
            if self._command("publish", collection.name, key):
                collection.records[key].approved = values

    def open_image(self):
        for collection, key, record in self._pick(lambda record: not record.is_deleted):
            caption = self._new_marker()
            path = save_picture(self.museum, f"{len(self.markers)}.png", picture((8, 8 + len(self.markers))))
            if self._command("media", "add", collection.name, key, path, "--open", "--caption", caption):
                id = self.museum.json("media", "list", collection.name, key)[-1]["id"]
                self.images.append(id)
                record.open_images[id] = caption

    def close_image(self):
        for _, _, record in self._pick(lambda record: record.open_images and not record.is_deleted):
            id = next(iter(record.open_images))
            if self._command("media", "access", id, "closed"):
                del record.open_images[id]

    def restrict_or_open(self):
        collection = self._pick_collection()
        option = "--no-restricted" if collection.is_restricted else "--restricted"
        if self._command("collection", "edit", collection.name, option):
            collection.is_restricted = not collection.is_restricted

    def retitle(self):
        collection = self._pick_collection()
        title = self._new_marker()
        if self._command("collection", "edit", collection.name, "--title", title):
            collection.title = title

    def change_profile(self):
        collection = self._pick_collection()
        closed_fields = collection.closed_fields ^ {self._random.choice(list(CLOSABLE))}
        path = self.museum.write("profile.yaml", profile_text(collection.name, closed_fields))
        if self._command("profile", "apply", collection.name, path):
            collection.closed_fields = closed_fields

    def remove_or_add_collection(self):
        name = self._random.choice(COLLECTIONS)
        if name not in self.collections:
            if self._add_collection(name):
                self._import(self.collections[name], KEYS)
        elif len(self.collections) > 1 and self._command("collection", "remove", name):
            del self.collections[name]

    def remove_source(self):
        if self.harvested and self._command("source", "remove", "far"):
            self.harvested = set()

    def add_source(self):
        """Only while nothing fails, as a harvest is not one step."""
        if self.harvested:
            return
        title = self._new_marker()
        subject = self._new_marker()
        self._provider.put(1, title, more=f"<dc:subject>{subject}</dc:subject>")
        self.museum.run("source", "add", "far", self._provider.url)
        self.museum.harvest("far")
        self.harvested = {title, subject}

    def _add_collection(self, name):
        title = self._new_marker()
        path = self.museum.write("profile.yaml", profile_text(name, ()))
        if not self._command("collection", "add", name, "--profile", path, "--title", title):
            return False
        self.collections[name] = ModelCollection(name, title)
        return True

    def _import(self, collection, keys):
        values = {key: self._new_values() for key in keys}
        path = self.museum.csv([_row(key, values[key]) for key in keys])
        if not self._command("import", collection.name, path, "--publish"):
            return
        for key in keys:
            record = collection.records.setdefault(key, ModelRecord(values[key]))
            record.draft = values[key]
            record.approved = values[key]

    def _pick_collection(self):
        return self._random.choice(list(self.collections.values()))

    def _pick(self, is_fit):
        """A list of one record that is fit for a step, or of none."""
        fit = []
        for collection in self.collections.values():
            fit += [(collection, key, record) for key, record in collection.records.items() if is_fit(record)]
        return self._random.sample(fit, min(len(fit), 1))

    def _new_values(self):
        return {name: self._new_marker() for name in ("title", *CLOSABLE, "note")}

    def _new_marker(self):
        letters = [ascii_lowercase[len(self.markers) // 26**place % 26] for place in (2, 1, 0)]
        self.markers.append(f"zq{''.join(letters)}x")
        return self.markers[-1]

    def _command(self, *arguments):
        result = self.museum.run(*arguments, status=None)
        is_saved = result.exit_code == 0 or SAVED_BUT_BEHIND in result.output
        assert is_saved or "No space" in result.output, result.output
        return is_saved

    def _request(self, method, collection, path, values=None):
        address = f"/api/collections/{collection.name}/records/{path}".removesuffix("/")
        response = self._admin.request(method, address, json={"fields": values})
        assert response.ok or response.status_code == 503, response.text
        return response.ok


def _row(key, values):
    return {"id": key, **values, "owner": OWNER, "holds": KEYS[0]}
