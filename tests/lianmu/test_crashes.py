"""A command is killed, or can write no more, at its commits and between them. What is left is whole."""

import re
from contextlib import closing

import pytest
import requests
from lxml import etree

from provider.endpoints import Endpoint, own_endpoint, respond
from store.union.repository import UnionRepository
from tests.support.crashes import KILLED, CrashRunner
from tests.support.images import attach, picture, save_picture
from tests.support.installation import Installation, eventually, find, texts
from tests.support.profiles import EXAMPLE_PROFILE

# Which of a command's turning points are tried.
EVERY, EVERY_OTHER, FIRST_THREE = slice(None), slice(None, None, -2), slice(3)


@pytest.fixture(scope="module")
def mishaps(chosen_database):
    with closing(CrashRunner(chosen_database)) as made:
        yield made


def fans(*titles, first=1):
    return [{"典藏號": f"F-{at:04}", "品名": title, "估價": "900"} for at, title in enumerate(titles, first)]


@pytest.fixture(scope="module")
def stock(tmp_path_factory, mishaps):
    """Two published fans, a withdrawn one and a draft."""
    museum = Installation(tmp_path_factory.mktemp("stock") / "museum")
    profile = museum.write("fans.yaml", EXAMPLE_PROFILE)
    museum.publish("fans", fans("山水", "花鳥", "草書"), "--profile", profile)
    museum.run("withdraw", "fans", "F-0003")
    museum.load("fans", fans("墨竹", first=4))
    with mishaps.snapshot(museum) as snapshot:
        yield snapshot


@pytest.fixture
def stocked(museum, stock):
    stock.put_into(museum)
    return museum


def listed(home, endpoint):
    """The titles of the live records, and the number of tombstones."""
    page = etree.fromstring(respond(home, endpoint, "", [("verb", "ListRecords"), ("metadataPrefix", "oai_dc")]))
    return sorted(texts(page, "//dc:title")), len(find(page, "//oai:header[@status='deleted']"))


def state_of(installation):
    """What one search finds, with no repair before it. The union catalogue must say the same."""
    found = sorted(installation.titles())
    with installation.open() as home:
        served, tombstones = listed(home, own_endpoint(home))
        united, _ = listed(home, Endpoint("/union/oai", UnionRepository))
    assert found == united
    assert served == [title for title in found if not title.startswith("藏品")]
    return found, tombstones, installation.run("export", "fans", "--format", "csv").stdout


def after_each_mishap(mishaps, installation, mishap, *command, points=EVERY):
    """For each point: the state before the command, the state left, and the state that it should reach."""
    start = state_of(installation)
    statuses = set()
    with mishaps.snapshot(installation) as snapshot:
        undisturbed = mishaps.run(installation, *command)
        assert undisturbed.status == 0, undisturbed.output
        end = state_of(installation)
        for at in sorted(undisturbed.turning_points(statements=1)[points]):
            snapshot.put_into(installation)
            ending = mishaps.run(installation, *command, mishap=mishap, at=at)
            statuses.add(ending.status)
            left = state_of(installation)
            if ending.status == 0:
                assert left == end, (at, ending.output)
            elif mishap == "full":
                check_refusal(ending)
                assert left == start or "Nothing was" not in ending.output
                assert command[0] == "harvest" or ("is saved" in ending.output) == (left != start), ending.output
            yield start, left, end
    assert statuses - {0} == {KILLED if mishap == "kill" else 1}


def check_refusal(ending):
    assert (ending.status, "Traceback" in ending.output, "panicked at" in ending.output) == (1, False, False), ending
    assert "free space" in ending.output


def an_import(museum):
    return "import", "fans", museum.csv(fans("秋江", "花鳥") + fans("仕女", "牡丹", first=5)), "--publish"


def a_publication(_):
    return "publish", "fans", "F-0003", "F-0004"


def a_withdrawal(_):
    return "withdraw", "fans", "F-0001", "F-0002"


def a_profile_change(museum):
    changed = EXAMPLE_PROFILE.replace('title: "{title}"', 'title: "{title}扇"').replace("zh: 估價", "zh: 價值")
    return "profile", "apply", "fans", museum.write("changed.yaml", changed)


# After its own commit every change takes the same path, so only the import is followed to the end.
@pytest.mark.parametrize(
    ("mishap", "change", "points"),
    [
        ("kill", an_import, EVERY),
        ("full", an_import, EVERY_OTHER),
        ("kill", a_publication, FIRST_THREE),
        ("kill", a_profile_change, FIRST_THREE),
        ("full", a_withdrawal, FIRST_THREE),
    ],
)
def test_a_change_is_whole_or_absent_and_search_follows_it(mishaps, stocked, mishap, change, points):
    command, were_made = change(stocked), []
    for start, left, end in after_each_mishap(mishaps, stocked, mishap, *command, points=points):
        assert left in (start, end)
        were_made.append(left == end)
        if left == start:
            stocked.run(*command)
            assert state_of(stocked) == end
    assert (were_made[0], were_made[-1], were_made) == (False, True, sorted(were_made))


@pytest.mark.parametrize(("change", "commits"), [(an_import, slice(1, 6)), (a_profile_change, slice(0, 8, 2))])
def test_a_change_in_short_turns_is_absent_or_is_finished_after_a_kill(mishaps, stocked, short_turns, change, commits):
    were_made = []
    for start, left, end in after_each_mishap(mishaps, stocked, "kill", *change(stocked), points=commits):
        assert left in (start, end)
        were_made.append(left == end)
    assert (were_made[0], were_made[-2], were_made) == (False, True, sorted(were_made))


def test_a_server_finishes_an_import_that_was_killed(mishaps, stocked, short_turns):
    command = an_import(stocked)
    with mishaps.snapshot(stocked) as snapshot:
        commits = [at for at, step in enumerate(mishaps.run(stocked, *command).steps) if step == "commit"]
        snapshot.put_into(stocked)
    # Two batches are stored, the import is accepted, and one batch is saved.
    assert mishaps.run(stocked, *command, mishap="kill", at=commits[4]).status == KILLED
    assert len(stocked.oai_records()) == 4
    with stocked.spawn("serve", "--port", 0) as server:
        try:
            url = re.search(r"http://\S+/", server.stdout.readline())[0]
            assert eventually(lambda: requests.get(f"{url}api/search?q=牡丹", timeout=30).json()["total"] == 1, 30)
        finally:
            server.terminate()


@pytest.mark.parametrize(("mishap", "points"), [("kill", EVERY), ("full", EVERY_OTHER)])
def test_a_harvest_keeps_its_whole_pages_and_the_next_one_finishes_it(mishaps, stocked, provider, mishap, points):
    provider.fill(25)
    stocked.run("source", "add", "mock", provider.url)
    held = []
    for start, left, end in after_each_mishap(mishaps, stocked, mishap, "harvest", "mock", points=points):
        held.append(len(left[0]) - len(start[0]))
        assert stocked.harvest("mock")["added"] == 25 - held[-1]
        assert sorted(stocked.titles()) == end[0]
    assert held == sorted(held)
    assert {0, 25} < {*held} <= {0, 10, 20, 25}


@pytest.mark.parametrize("mishap", ["kill", "full"])
def test_the_old_index_answers_after_a_broken_rebuild_and_the_next_one_clears_up(mishaps, stocked, mishap):
    for start, left, _ in after_each_mishap(mishaps, stocked, mishap, "reindex", points=FIRST_THREE):
        assert left == start
    mishaps.run(stocked, "reindex", mishap=mishap, at=mishaps.run(stocked, "reindex").steps.index("os.rename"))
    stocked.run("reindex")
    assert len([each for each in (stocked.folder / "index" / "union").iterdir() if each.is_dir()]) == 1


def test_a_first_import_that_is_killed_while_it_makes_the_data_folder_can_be_run_again(mishaps, museum):
    command = "import", "fans", museum.csv(fans("山水")), "--publish"
    if mishaps.postgres:
        # With no tables yet.
        museum.configure(database_url=mishaps.postgres.new_database(""))
    with mishaps.snapshot(museum) as snapshot:
        for at in mishaps.run(museum, *command).turning_points(statements=0)[:2]:
            snapshot.put_into(museum)
            assert mishaps.run(museum, *command, mishap="kill", at=at).status == KILLED
            museum.run(*command)
            assert museum.titles() == ["山水"]


@pytest.mark.parametrize("action", ["remove", "restore"])
def test_a_collection_is_whole_or_can_be_restored_after_a_kill(mishaps, stocked, action):
    whole = state_of(stocked)
    if action == "restore":
        stocked.run("collection", "remove", "fans")
    were_removed = set()
    with mishaps.snapshot(stocked) as snapshot:
        commit = mishaps.run(stocked, "collection", action, "fans").steps.index("commit")
        for at in (commit, commit + 1):
            snapshot.put_into(stocked)
            assert mishaps.run(stocked, "collection", action, "fans", mishap="kill", at=at).status == KILLED
            is_removed = not stocked.json("collection", "list")
            were_removed.add(is_removed)
            if is_removed:
                assert stocked.titles() == []
                stocked.run("collection", "restore", "fans")
            assert state_of(stocked) == whole
    assert were_removed == {True, False}


def test_a_server_that_starts_after_a_crash_brings_search_up_to_date(mishaps, stocked):
    at = mishaps.run(stocked, "withdraw", "fans", "F-0001").steps.index("commit") + 1
    assert mishaps.run(stocked, "withdraw", "fans", "F-0002", mishap="kill", at=at).status == KILLED
    with stocked.spawn("serve", "--port", 0) as server:
        try:
            url = re.search(r"http://\S+/", server.stdout.readline())[0]
            assert eventually(lambda: requests.get(f"{url}api/search", timeout=30).json()["total"] == 0)
        finally:
            server.terminate()
    assert state_of(stocked)[:2] == ([], 3)


@pytest.mark.parametrize("room", [1000, 10_000], ids=["the original", "its pyramid"])
def test_an_image_that_cannot_be_written_is_not_attached_and_is_not_blamed(mishaps, stocked, room):
    path = save_picture(stocked, "fan.png", picture())
    # While the store is open here, its shared memory file needs no more room.
    with stocked.open():
        ending = mishaps.run(stocked, "media", "add", "fans", "F-0001", path, "--open", mishap="full", room=room)
    check_refusal(ending)
    assert [each for each in (stocked.folder / "media").rglob("*") if each.is_file()] == []
    assert stocked.json("media", "verify") == {"files": 0, "faults": []}
    attach(stocked, "F-0001", path, collection="fans")
    assert stocked.json("media", "verify") == {"files": 1, "faults": []}
