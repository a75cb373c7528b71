"""A damaged index is found, told of, and built again."""

import pytest

from tests.support.installation import eventually

ROWS = [{"id": str(number), "title": f"素鼎 {number}"} for number in range(20)]


def spoil(museum, pattern, index="union"):
    """The file keeps its length and its footer, so the index still opens."""
    (path,) = (museum.folder / "index" / index).glob(pattern)
    content = path.read_bytes()
    with path.open("r+b") as file:
        file.write(b"\xff" * (len(content) // 2))


@pytest.fixture
def museum(museum):
    museum.publish("objects", ROWS)
    return museum


@pytest.mark.parametrize("pattern", ["*/*.idx", "*/*.pos", "*/*.term", "*/*.fast", "*/meta.json", "current.json"])
def test_the_health_check_tells_of_damage_until_the_index_is_built_again(museum, pattern):
    assert museum.get("/healthz").json()["search"] == "ok"
    spoil(museum, pattern)
    told = museum.get("/healthz")
    assert (told.status_code, told.json()["status"], told.json()["search"]) == (200, "degraded", "damaged")
    assert str(museum.folder) not in told.text
    assert museum.get("/api/search?q=素鼎").json()["total"] == 20
    assert museum.get("/healthz").json() == {"status": "ok", "database": "ok", "search": "ok"}


def test_a_search_that_meets_damage_has_the_index_built_again(museum):
    spoil(museum, "*/*.term")
    assert museum.get("/api/search?q=素鼎").json()["total"] == 20


def test_a_worker_builds_a_damaged_index_of_the_collections_again(museum):
    assert museum.get("/c/objects").status_code == 200
    spoil(museum, "*/*.pos", "public")
    assert "public" in museum.get("/healthz").json()["cause"]
    worker = museum.spawn("worker")
    try:
        assert eventually(lambda: museum.get("/healthz").json()["status"] == "ok")
    finally:
        worker.terminate()
        worker.communicate()


def test_deletions_and_merges_are_not_damage(museum):
    for number in range(10):
        museum.publish("objects", [{"id": str(number), "title": "碗"}])
        assert museum.get("/healthz").json()["search"] == "ok"
