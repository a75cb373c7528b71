import sys

import pytest

from store.home import Home

ROW = {"id": "1", "title": "毛公鼎"}


def refusal(museum, url):
    museum.configure(database_url=url)
    output = museum.run("search", "鼎", status=1).output
    assert "hunter2" not in output
    return output


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg"])
def test_each_spelling_of_the_url_keeps_the_records_out_of_the_folder(museum, url, scheme):
    museum.configure(database_url=url.replace("postgresql", scheme, 1))
    museum.publish("objects", [ROW])
    assert museum.titles("鼎") == ["毛公鼎"]
    assert not list(museum.folder.glob("*.sqlite3*"))


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("sqlite:///hunter2.db", "Leave it out"),
        ("mysql://u:hunter2@/d?host={}", "postgresql://user"),
        ("password=hunter2", "postgresql://user"),
        ("postgresql://u:hunter2/d?host={}", "postgresql://user"),
        ("postgresql://u:a@hunter2@/d?host={}", "%40"),
        ("postgresql://u:hunter2@/d?host={}&port=x", "ports"),
        ("postgresql://u:hunter2@/d?host={}&colour=red", "colour"),
        ("postgresql://u:hunter2@/d?host={}/nothing", "Check that the server is running"),
        ("postgresql://lianmu:hunter2@/absent?host={}", '"absent" does not exist'),
    ],
)
def test_an_address_that_leads_nowhere_is_refused_without_its_password(museum, postgres, address, words):
    assert words in refusal(museum, address.format(postgres.folder))


def test_a_wrong_password_and_a_role_without_rights_are_each_named(museum, postgres, url):
    postgres.sql("CREATE ROLE guarded LOGIN PASSWORD 'hunter2@/%'")
    assert "password authentication failed" in refusal(museum, url.replace("lianmu@", "guarded:hunter2@"))
    assert "that its role owns" in refusal(museum, url.replace("lianmu@", "guarded:hunter2%40%2F%25@"))


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "EUC_TW"])
def test_a_database_that_cannot_hold_every_character_is_refused(museum, postgres, encoding):
    output = refusal(museum, postgres.new_database(f"TEMPLATE template0 ENCODING {encoding}"))
    assert encoding in output
    assert "--encoding UTF8" in output


def test_a_missing_driver_is_named_with_its_extra(museum, url, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "lianmu[postgresql]" in refusal(museum, url)


def test_an_installation_is_found_by_the_variable_alone(postgres, url, tmp_path, monkeypatch):
    monkeypatch.setenv("LIANMU_DATABASE_URL", url)
    assert Home.exists(tmp_path / "new")
    monkeypatch.setenv("LIANMU_DATABASE_URL", postgres.new_database(""))
    assert not Home.exists(tmp_path / "new")


def test_a_dry_run_leaves_an_empty_database_empty(museum, postgres, monkeypatch):
    monkeypatch.setenv("LIANMU_DATABASE_URL", postgres.new_database(""))
    assert museum.load("objects", [ROW], "--dry-run")["created"] == 1
    assert not Home.exists(museum.folder)


def test_a_server_outlives_a_restart_of_the_database(museum, postgres, url):
    museum.configure(database_url=url)
    museum.publish("objects", [ROW])
    assert len(museum.oai_records()) == 1
    postgres.stop()
    try:
        assert museum.get("/oai?verb=Identify").status_code == 503
    finally:
        postgres.start()
    assert len(museum.oai_records()) == 1
    postgres.stop()
    postgres.start()
    assert len(museum.oai_records()) == 1
