"""After each step of a random sequence, no public output has a value that the model says is private.

PRIVACY_SEEDS=100 tries that many sequences.
"""

import errno
import os
from contextlib import ExitStack, contextmanager
from random import Random
from urllib.parse import urlsplit

import pytest

from store.database import StoreUnavailable
from store.union.public_ids import public_id
from tests.support.authorities import add_entry
from tests.support.privacy_model import COLLECTIONS, KEYS, MARKER, OWNER, Model

SEEDS = range(int(os.environ.get("PRIVACY_SEEDS", "4")))
STEP_COUNT = 20
# Each with how often it is taken.
STEPS = {
    Model.edit: 2,
    Model.publish: 4,
    Model.correct: 3,
    Model.withdraw: 3,
    Model.delete: 3,
    Model.restore: 1,
    Model.reuse_key: 4,
    Model.open_image: 3,
    Model.close_image: 2,
    Model.restrict_or_open: 2,
    Model.retitle: 1,
    Model.change_profile: 3,
    Model.remove_or_add_collection: 1,
    Model.remove_source: 1,
}
INDEX_WRITES = ("store.index.tantivy.documents.write", OSError(errno.ENOSPC, "No space left on device"))
HARVESTED_PAGES = ("harvester.runs.checkpoints.store_page", StoreUnavailable("No space left on device"))
COMMITS = ("store.database.transactions.WriteTransaction.commit", StoreUnavailable("No space left on device"))
# What fails, from one step until another of these is drawn.
FAULTS = ((), (), (INDEX_WRITES,), (HARVESTED_PAGES,), (INDEX_WRITES, HARVESTED_PAGES))


@contextmanager
def failing(*faults):
    def raising(error):
        def fail(*_, **__):
            raise type(error)(*error.args)

        return fail

    with pytest.MonkeyPatch.context() as patch:
        for target, error in faults:
            patch.setattr(target, raising(error))
        yield


class Visitor:
    """Reads every public output, without signing in."""

    def __init__(self, model):
        self._model = model
        self._client = model.museum.app.test_client()
        self._listed_pages = set()
        self._authority = add_entry(model.museum, OWNER)
        with model.museum.open() as home:
            self._repository_id = home.repository_id

    def read(self, path):
        with self._client.get(path, headers={"Accept-Language": "en"}) as response:
            assert response.status_code in (200, 404), path
            return response.get_data().decode(errors="replace")

    def paths(self):
        paths = ["/", "/search", "/search/advanced", "/search.csv", "/api/search", "/api/suggest?q=zq", "/sitemap.xml"]
        paths += ["/sources", "/api/sources", "/healthz", "/metrics", f"/authorities/{self._authority.id}"]
        paths += self._directory_paths()
        for endpoint in ("/oai", "/union/oai"):
            paths.append(f"{endpoint}?verb=ListSets")
            paths += [f"{endpoint}?verb=ListRecords&metadataPrefix={name}" for name in ("oai_dc", "cdwalite", "lido")]
        for name in (*COLLECTIONS, "far"):
            paths += [f"/sources/{name}", f"/api/sources/{name}", f"/c/{name}", f"/oai/{name}?verb=ListSets"]
        ids = [public_id("far", "oai:mock.example.org:0001")]
        for name in COLLECTIONS:
            for key in KEYS:
                paths += [f"/c/{name}/{key}", f"/iiif/manifests/{name}/{key}"]
                ids.append(public_id(name, f"oai:{self._repository_id}:{name}/{key}"))
        for id in ids:
            paths += [f"/records/{id}", f"/records/{id}.ris", f"/records/{id}.bib", f"/api/records/{id}"]
        return paths + [f"/iiif/{id}/info.json" for id in self._model.images]

    def _directory_paths(self):
        """With the page of each person and institution that has ever been listed."""
        for listed in ("people", "institutions"):
            for entry in self._client.get(f"/api/{listed}?limit=100").json[listed]:
                self._listed_pages.add(urlsplit(entry["page"]).path)
        pages = ["/people", "/concepts", "/institutions", "/concepts/object/bowl", *sorted(self._listed_pages)]
        return pages + [f"/api{page}" for page in pages]

    def leaks(self):
        markers = self._model.private_markers()
        private = {*markers, *self._model.images} - set(self._model.public_images())
        found = []
        for path in self.paths():
            text = self.read(path)
            found += [(path, value) for value in private if value in text]
        # A page repeats its query, so these are judged by whether anything matches.
        for start in range(0, len(markers), 40):
            query = " OR ".join(markers[start : start + 40])
            if '"total":0,' not in self.read(f"/api/search?q={query}"):
                found.append(("/api/search", query))
            for name in COLLECTIONS:
                if f'href="/c/{name}/' in self.read(f"/c/{name}?q={query}"):
                    found.append((f"/c/{name}", query))
        return found

    def missing(self):
        """What is public and is not shown. A site that shows nothing would pass the other test."""
        return self._model.public_values() - set(MARKER.findall(self.read("/search.csv")))


def take_during_a_rebuild(step, model):
    pending = [step]

    def take_once(_):
        if pending:
            pending.pop()(model)

    with model.museum.open() as home:
        home.index.rebuild(take_once)


def run_sequence(museum, provider, seed):
    random = Random(seed)
    model = Model(museum, provider, random)
    model.add_source()
    visitor = Visitor(model)
    assert (visitor.leaks(), visitor.missing()) == ([], set())
    faults = ()
    with ExitStack() as failures:
        for number in range(STEP_COUNT):
            if random.random() < 0.3:
                failures.close()
                faults = random.choice(FAULTS)
                if not faults:
                    museum.run(random.choice(["harvest", "reindex"]))
                    model.add_source()
                failures.enter_context(failing(*faults))
            (step,) = random.choices(list(STEPS), list(STEPS.values()))
            chance = random.random()
            if chance < 0.1:
                with failing(COMMITS):
                    step(model)
            elif chance < 0.3 and not faults:
                take_during_a_rebuild(step, model)
            else:
                step(model)
            leaks = visitor.leaks()
            assert not leaks, f"leak after step {number}, {step.__name__}, with {faults}: {leaks}"
    museum.run("harvest")
    assert (visitor.leaks(), visitor.missing()) == ([], set())


@pytest.mark.parametrize("seed", SEEDS)
def test_no_private_value_is_in_any_public_output(museum, provider, seed, request):
    if seed % 2:
        request.getfixturevalue("short_turns")
    run_sequence(museum, provider, seed)
