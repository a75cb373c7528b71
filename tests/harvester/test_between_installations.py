import pytest

ROWS = [
    {"id": f"02-{number:05}", "title": title, "作者": "佚名", "時代": "清 乾隆", "材質": "竹", "典藏單位": "文獻會"}
    for number, title in enumerate(["謝籃", "油燈", "算盤", "𠮷字印", "木屐"])
]


@pytest.fixture
def harvested(museum, union):
    museum.configure(page_size=2)
    museum.publish("objects", ROWS, "--title", "器物")
    union.run("source", "add", "taipei", f"{museum.url}/oai")
    return union.harvest("taipei")


def counts(run):
    return run["status"], run["added"], run["updated"], run["deleted"]


def test_the_richest_format_is_taken_over_several_pages(harvested, union):
    assert counts(harvested) == ("complete", 5, 0, 0)
    assert union.json("source", "list")[0]["prefix"] == "cdwalite"
    assert union.search("𠮷")["facets"]["collection"] == [{"value": "器物", "count": 1}]


@pytest.mark.usefixtures("harvested")
def test_an_incremental_run_fetches_only_what_changed(museum, union, let_time_pass):
    let_time_pass()
    union.harvest("taipei")
    museum.run("withdraw", "objects", "02-00000")
    museum.publish("objects", [{"id": "02-00001", "title": "煤油燈"}])
    run = union.harvest("taipei")
    assert (*counts(run), run["unchanged"]) == ("complete", 0, 1, 1, 0)
    assert union.titles("謝籃") == []
    assert union.titles("油燈") == ["煤油燈"]


@pytest.mark.usefixtures("harvested")
def test_both_formats_give_one_union_record_at_one_address(museum, union):
    rich = union.search("謝籃")["hits"]
    union.run("source", "edit", "taipei", "--prefix", "oai_dc")
    assert counts(union.harvest("taipei")) == ("complete", 0, 5, 0)
    [plain] = union.search("謝籃")["hits"]
    for name in ("id", "title", "creator", "date", "year_from", "year_to", "url"):
        assert plain[name] == rich[0][name]
    assert plain["url"] == f"{museum.url}/c/objects/02-00000"


@pytest.mark.usefixtures("harvested")
def test_a_source_that_is_down_fails_and_loses_nothing(museum, union):
    museum.stop()
    run = union.harvest("taipei", "--full", "--retries", 0, status=1)
    assert run["status"] == "failed"
    assert "did not answer" in run["message"]
    assert union.search()["total"] == 5


@pytest.mark.usefixtures("harvested")
def test_removing_a_source_removes_its_records_and_adding_it_again_restores_their_addresses(museum, union):
    before = union.search()["hits"]
    union.run("source", "remove", "taipei")
    assert union.search()["total"] == 0
    union.run("source", "add", "taipei", f"{museum.url}/oai?verb=Identify")
    assert counts(union.harvest("taipei")) == ("complete", 5, 0, 0)
    assert union.search()["hits"] == before
