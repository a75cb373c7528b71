"""Loading a vocabulary, and what searches then find."""

import json
from contextlib import closing

import pytest
from lxml import etree
from sqlalchemy import Engine, event, func, select

from lianmu.commands.vocabularies import KINDS, QUALIFIERS
from lianmu.recovery import recover
from mappings.names.attributions import Qualifier
from mappings.queries import QueryLimits, parse_query
from mappings.understanding.layers import interpret_in_layers
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.extended import ExtendedVocabulary
from mappings.vocabulary.vocabulary import Vocabulary
from store.collections.collections import get_collection
from store.database import Database
from store.database.tables import authorities, relinkings
from store.migrations.runner import upgrade
from store.operations.vocabularies.correcting import CorrectionRequest, plan_corrections, save_corrections
from store.operations.vocabularies.loading import load_vocabulary
from store.publications.curated_sets import CuratedSet, SavedQuery, store_curated_set
from store.search.union_index import Search
from store.settings import load_settings
from store.vocabularies.current import current_enricher
from tests.support.installation import Installation, eventually
from tests.support.vocabularies import (
    AARDVARK,
    AARDVARK_IN_ENGLISH,
    BOWL,
    OKAPI,
    TABLE,
    enrichment_of,
    facet,
    found,
    hit,
    linked,
    load,
    padded,
    stock,
)

AARDVARKS = {AARDVARK, AARDVARK_IN_ENGLISH}


def count_rows(museum, table):
    with museum.open() as home, home.database.reading() as reading:
        return reading.number(select(func.count()).select_from(table))


@pytest.mark.parametrize("table", [TABLE, padded(TABLE)], ids=["small", "large"])
def test_a_table_joins_two_languages_until_it_is_replaced_or_removed(museum, table):
    assert found(stock(museum), "aardvark") == {AARDVARK_IN_ENGLISH}
    report = load(museum, table)
    assert report == {"name": "own", "terms": table.count("\n") - 1, "replaced": False, "warnings": []}
    assert count_rows(museum, relinkings) == 0
    served = museum.get("/api/search", params={"q": "奇珍異畜"}).json()
    assert {hit["title"] for hit in served["hits"]} == {*AARDVARKS, OKAPI}
    assert found(museum, "aardvark") == found(museum, "蚁狪") == AARDVARKS
    assert "loaded/own/2" in linked(museum, AARDVARK)

    assert load(museum, table.replace("2\t蟻狪\taardvark\t1", "2\t蟻狪\taardvark\t"), "OWN")["replaced"]
    assert found(museum, "curious fauna") == {OKAPI}
    assert [(row["name"], row["terms"]) for row in museum.json("vocabulary", "list")] == [("own", report["terms"])]
    assert count_rows(museum, authorities) == report["terms"]

    museum.run("vocabulary", "remove", "own")
    assert museum.get("/api/search", params={"concept": "loaded/own/2"}).json()["total"] == 0
    assert found(museum, "aardvark") == {AARDVARK_IN_ENGLISH}
    assert (museum.json("vocabulary", "list"), count_rows(museum, authorities)) == ([], 0)
    assert "No loaded vocabulary" in museum.json("vocabulary", "remove", "own", status=1)["error"]


def test_names_become_people_and_a_known_one_gains_no_double(museum):
    stock(museum, ("Pines", "Qu Shouzhuo"), "清瞿守拙山水 軸", ("Rocks", "Master Hengshan of Wu"), ("山水", "文徵明"))
    load(museum, "name_zh\tname_en\talt_names\n瞿守拙\tQu Shouzhuo\t\n文徵明\tWen Zhengming\tMaster Hengshan of Wu\n")
    people = facet(museum, "person")
    assert people.pop("person/wen-zhengming") == 2
    assert [(id.startswith("loaded/own/"), count) for id, count in people.items()] == [(True, 2)]


def test_a_kind_comes_from_the_option_or_else_from_a_broader_concept(museum):
    stock(museum, "青釉鴞鵂盌")
    table = "zh,en,broader\n鴞鵂盌,owlet bowl,碗\n"
    load(museum, table)
    assert any(id.startswith("loaded/") for id in facet(museum, "object"))
    load(museum, table, "own", "terms.csv", "--kind", "technique")
    assert not any(id.startswith("loaded/") for id in facet(museum, "object"))
    assert any(id.startswith("loaded/") for id in facet(museum, "medium"))


def test_a_loaded_vocabulary_takes_nothing_from_the_built_in_one(museum):
    works = [
        "明皇幸蜀圖 軸",
        "金剛經 冊",
        "宋馬遠山水 軸",
        "明文徵明書七言詩 軸",
        "清 名家書畫 冊",
        ("某物", "馬遠", "白玉碗"),
    ]
    titles = [BOWL, *works[:-1], "某物"]
    stock(museum, *works)
    before = [enrichment_of(museum, title) for title in titles]
    rows = "明,period 明皇,period 金剛,material 馬遠,subject 宋馬,subject 遠山水,object 白玉碗,subject"
    rows += " 明文,person 乾隆,place 書畫,subject"
    load(museum, "zh,kind\n" + "\n".join(rows.split()))
    for title, old in zip(titles, before, strict=True):
        built_in = {id for id in linked(museum, title) if not id.startswith("loaded/")}
        assert built_in == {link.concept.id for link in old.linked()}, title
        assert enrichment_of(museum, title).years == old.years
    assert not any(id.startswith("loaded/") for id in linked(museum, "金剛經 冊"))
    assert BOWL in found(museum, "jade bowl")


def test_a_query_that_is_an_added_label_is_still_taken_apart(museum):
    load(museum, "zh,en\n白玉碗,mutton-fat cup\n")
    with museum.open() as home, home.database.reading() as reading:
        query = parse_query("白玉碗", QueryLimits(100, 10))
        interpretation = interpret_in_layers(current_enricher(reading), lambda _: False, query)
    whole, apart = interpretation.senses
    assert whole.parts[0].concepts[0].vocabulary == "own"
    assert apart.parts[-1].concepts[0].id == "object/bowl"


def test_a_short_label_counts_only_as_a_whole_value(museum):
    stock(museum, "之江圖", "Map of Oz", ("某物", "", "之"))
    load(museum, "zh,en,kind\n之,Oz,technique\n")
    assert list(facet(museum, "medium", "某物").values()) == [1]
    assert not any(id.startswith("loaded/") for id in linked(museum, "之江圖") | linked(museum, "Map of Oz"))


def test_a_circle_and_a_long_chain_of_broader_terms_do_no_harm(museum):
    chain = "".join(f"c{number}\t\tlevel{number}\tc{(number + 1) % 1500}\n" for number in range(1500))
    load(stock(museum), f"id\tzh\ten\tbroader\n1\t蟻狪\taardvark\t2|1|c0\n2\t歐卡皮\tokapi\t1\n{chain}")
    assert found(museum, "蟻狪") == found(museum, "level1499") == {*AARDVARKS, OKAPI}


def test_nothing_that_is_served_over_oai_changes(museum):
    def served():
        lists = [museum.oai_records(path=path) for path in ("/oai", "/union/oai")]
        return [etree.tostring(record) for records in lists for record in records]

    def save_set():
        with museum.open() as home, home.database.writing() as writing:
            curated = CuratedSet("diggers", "Diggers", query=SavedQuery("aardvark"))
            store_curated_set(writing, get_collection(writing, "works"), curated)
        museum.search()

    stock(museum)
    save_set()
    before = served()
    load(museum, TABLE)
    museum.run("vocabulary", "correct", "--record", hit(museum, BOWL)["id"], "--link", "okapi")
    save_set()
    assert served() == before
    assert len(museum.oai_records(set="sets:works.diggers")) == 1


def test_a_load_that_is_cut_off_changes_nothing_and_leaves_nothing_for_long(museum, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    load(stock(museum), TABLE)
    with monkeypatch.context() as patch:
        patch.setattr("store.operations.vocabularies.loading.adopt_entries", die)
        load(museum, padded("id\tzh\ten\tbroader\n"), status=1)
    assert found(museum, "aardvark") == AARDVARKS
    load(museum, TABLE)
    assert count_rows(museum, authorities) == 3


@pytest.mark.parametrize("table", [TABLE, padded(TABLE)], ids=["small", "large"])
def test_a_running_worker_finishes_what_a_load_left_while_the_old_index_serves(museum, table):
    def total():
        with museum.open() as home:
            return home.index.search(Search("aardvark")).total

    worker = stock(museum).spawn("worker")
    try:
        with museum.open() as home:
            load_vocabulary(home, "own", museum.write("terms.tsv", table))
        assert total() >= 1
        eventually(lambda: total() == 2 and count_rows(museum, relinkings) == 0)
    finally:
        worker.terminate()
        worker.communicate()


def test_a_large_load_takes_many_short_turns_and_then_one_query_finds_its_enricher(museum):
    rows = []
    statements = []

    def note(_connection, _cursor, statement, parameters, _context, is_many):
        statements.append(statement)
        rows.append(len(parameters) if is_many else 1)

    path = museum.write("terms.tsv", padded(TABLE, 3500))
    with museum.open() as home:
        event.listen(Engine, "before_cursor_execute", note)
        load_vocabulary(home, "own", path)
        with home.database.reading() as reading:
            first = current_enricher(reading)
            statements.clear()
            assert current_enricher(reading) is first
        event.remove(Engine, "before_cursor_execute", note)
    assert (len(statements), max(rows) <= 1000) == (1, True)


def test_a_backup_carries_vocabularies_and_corrections(museum, tmp_path, chosen_database):
    load(stock(museum), TABLE)
    museum.run("vocabulary", "correct", "--record", hit(museum, BOWL)["id"], "--link", "aardvark")
    museum.run("backup", tmp_path / "backup.tar.gz")
    restored = Installation(tmp_path / "restored")
    if chosen_database:
        restored.configure(database_url=chosen_database.new_database(""))
    restored.run("restore", tmp_path / "backup.tar.gz")
    assert found(restored, "蟻狪") == {*AARDVARKS, BOWL}
    assert restored.json("vocabulary", "list") == museum.json("vocabulary", "list")


def test_an_entry_of_an_older_data_folder_becomes_a_concept(museum, chosen_database):
    museum.configure(database_url=chosen_database.new_database("") if chosen_database else "")
    details = {"variants": ["aardvark"], "links": [], "note": "", "latitude": None, "longitude": None}
    with closing(Database(museum.folder, url=load_settings(museum.folder).database_url)) as database:
        upgrade(database, "0006")
        with database.writing() as writing:
            writing.execute(authorities.insert().values(id=1, kind="terms", name="蟻狪", details=json.dumps(details)))
    assert "authority/1" in linked(stock(museum), AARDVARK_IN_ENGLISH)


def test_a_change_that_reaches_many_records_has_the_index_replaced(museum, monkeypatch):
    monkeypatch.setattr("store.operations.vocabularies.relinking.MAX_RECORDS_RELINKED", 1)
    load(stock(museum), TABLE)
    with museum.open() as home:
        assert home.index.search(Search("aardvark")).total == 2
        assert not home.index.is_outdated()
    assert count_rows(museum, relinkings) == 0


def test_a_correction_made_while_the_index_is_replaced_shows_in_both(museum):
    request = CorrectionRequest(record_id=hit(stock(museum), AARDVARK)["id"], link=["object/cup"])
    with museum.open() as home:
        load_vocabulary(home, "own", museum.write("terms.tsv", padded(TABLE)))
        home.index.rebuild_some(2)
        with home.database.writing() as writing:
            save_corrections(writing, plan_corrections(writing, request), "someone")
        recover(home)
        assert (home.index.is_outdated(), home.index.search(Search("cup")).total) == (True, 1)
    museum.run("refresh")
    assert (found(museum, "cup"), found(museum, "aardvark")) == ({AARDVARK}, AARDVARKS)
    assert count_rows(museum, relinkings) == 0


def test_the_commands_offer_every_kind_and_qualifier():
    assert (list(KINDS), list(QUALIFIERS)) == (list(ConceptKind), list(Qualifier))


def test_an_extended_vocabulary_answers_every_question_about_labels_itself():
    """One that it inherited would be answered as by an empty vocabulary."""
    inherited = {name for name in vars(Vocabulary) if not name.startswith("_")} - set(vars(ExtendedVocabulary))
    assert inherited == {"labelled", "broader", "narrower"}
