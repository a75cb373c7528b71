"""Corrections, by command."""

from sqlalchemy import select

from store.database.tables import union_records
from store.operations.vocabularies.correcting import CorrectionRequest, plan_corrections, save_corrections
from tests.support.installation import Installation
from tests.support.vocabularies import BOWL, OKAPI, enrichment_of, facet, found, hit, linked, stock

DISH = "清 乾隆 白玉盤"


def correct(museum, *options, status=0):
    return museum.json("vocabulary", "correct", *options, status=status)


def change_ids(museum):
    with museum.open() as home, home.database.reading() as reading:
        return dict(reading.execute(select(union_records.c.public_id, union_records.c.change_id)).all())


def test_a_correction_of_a_harvested_record_lasts_until_it_is_undone(museum, tmp_path):
    union = Installation(tmp_path / "union")
    union.run("source", "add", "museum", f"{stock(museum, DISH).url}/oai")
    union.harvest("museum")
    id = hit(union, BOWL)["id"]
    before = change_ids(union)
    made = correct(union, "--record", id, "--unlink", "jade", "--link", "material/glass")
    assert [changed for changed, change in change_ids(union).items() if change != before[changed]] == [id]
    assert made == union.json("vocabulary", "corrections")
    for command in (["search", ""], ["harvest", "museum", "--full"], ["reindex"], ["refresh", "--all"]):
        union.run(*command)
        assert (found(union, "jade"), found(union, "glass")) == ({DISH}, {BOWL})
    assert facet(union, "medium")["material/glass"] == 1
    assert union.json("vocabulary", "undo", *[row["id"] for row in made]) == {"undone": [1, 2]}
    assert (found(union, "jade"), found(union, "glass")) == ({BOWL, DISH}, set())


def test_a_value_is_corrected_wherever_it_stands_but_another_value_keeps_its_link(museum):
    stock(museum, ("甲", "", "盌"), ("乙", "", "碗"), ("青花碗", "", "碗"))
    correct(museum, "--value", "碗", "--link", "object/cup")
    assert found(museum, "cup") == {"甲", "乙", "青花碗"}
    correct(museum, "--value", "青花碗", "--unlink", "object/bowl")
    assert "青花碗" in found(museum, "bowl")
    correct(museum, "--value", "碗", "--unlink", "object/bowl")
    assert not {"甲", "乙", "青花碗"} & found(museum, "bowl")


def test_a_link_can_be_replaced_by_a_narrower_one_and_the_later_word_holds(museum):
    id = hit(stock(museum), BOWL)["id"]
    correct(museum, "--record", id, "--unlink", "period/qing", "--link", "康熙")
    assert (found(museum, "Kangxi"), found(museum, "Qianlong")) == ({BOWL}, set())
    assert enrichment_of(museum, BOWL).years.years.last < 1730
    correct(museum, "--record", id, "--unlink", "康熙")
    assert found(museum, "Kangxi") == set()
    assert len(museum.json("vocabulary", "corrections")) == 2


def test_inferred_years_are_dropped_and_a_maker_becomes_a_model(museum):
    title = "明文徵明山水 軸"
    id = hit(stock(museum, title), title)["id"]
    assert museum.titles("", "--from-year", 1500, "--to-year", 1510) == [title]
    correct(museum, "--record", id, "--drop-years", "--link", "Wen Zhengming", "--as", "after")
    assert museum.titles("", "--from-year", 1500, "--to-year", 1510) == []
    assert [link.qualifier for link in enrichment_of(museum, title).links if link.qualifier] == ["after"]


def test_a_person_whom_the_vocabulary_lacks_is_unlinked_by_name(museum):
    stock(museum, ("山水", "瞿守拙"))
    correct(museum, "--record", hit(museum, "山水")["id"], "--unlink", "瞿守拙")
    assert (facet(museum, "person"), found(museum, "Qu Shouzhuo")) == ({}, set())


def test_a_mistake_is_refused_with_its_cure_and_nothing_is_saved(museum):
    id = hit(stock(museum), OKAPI)["id"]
    assert "[material/bamboo]" in correct(museum, "--record", id, "--link", "竹", status=1)["error"]
    assert "No concept" in correct(museum, "--record", id, "--link", "碗", "--link", "zzz", status=1)["error"]
    assert "no record" in correct(museum, "--record", "absent", "--link", "碗", status=1)["error"]
    assert "at least one" in correct(museum, "--value", "？", "--link", "碗", status=1)["error"]
    assert "both" in correct(museum, "--value", "甲", "--link", "碗", "--unlink", "碗", status=1)["error"]
    assert "no correction" in museum.json("vocabulary", "undo", 10**30, status=1)["error"]
    museum.run("vocabulary", "correct", "--link", "碗", status=2)
    museum.run("vocabulary", "correct", "--record", id, status=2)
    assert museum.json("vocabulary", "corrections") == []


def test_the_next_search_finishes_a_correction_that_was_saved_and_not_indexed(museum):
    request = CorrectionRequest(record_id=hit(stock(museum), OKAPI)["id"], link=["object/cup"])
    with museum.open() as home, home.database.writing() as writing:
        save_corrections(writing, plan_corrections(writing, request), "someone")
    assert found(museum, "cup") == {OKAPI}
    assert "object/cup" in linked(museum, OKAPI)
