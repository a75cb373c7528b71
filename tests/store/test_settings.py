import pytest

from tests.support.installation import texts


def test_init_without_a_terminal_asks_nothing_and_keeps_comments(museum):
    museum.run("init")
    path = museum.folder / "lianmu.toml"
    path.write_text(path.read_text("utf-8") + "# ours\npage_size = 7\n", "utf-8")
    museum.run("init", "--name", "華岡博物館", "--base-url", "https://museum.example.org/")
    assert "# ours\npage_size = 7" in path.read_text("utf-8")
    identify = museum.oai("Identify")
    assert texts(identify, "//oai:repositoryName | //oai:baseURL") == ["華岡博物館", "https://museum.example.org/oai"]


def test_the_environment_overrides_the_file(museum, monkeypatch):
    museum.run("init", "--name", "From the file")
    monkeypatch.setenv("LIANMU_NAME", "From the environment")
    assert texts(museum.oai("Identify"), "//oai:repositoryName") == ["From the environment"]


def test_a_new_name_becomes_the_holder_of_records_that_name_none(museum):
    museum.publish("objects", [{"id": "1", "title": "鼎"}])
    museum.run("init", "--name", "華岡博物館")
    answer = museum.search()
    assert answer["hits"][0]["holder"] == "華岡博物館"
    assert answer["facets"]["institution"] == [{"value": "華岡博物館", "count": 1}]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("pagesize = 3", 'Did you mean "page_size"?'),
        ("page_size = 0", "page_size should be a whole number, 1 or more"),
        ('base_url = "museum.example.org"', "like https://museum.example.org"),
        ('time_zone = "Taipei"', "like Asia/Taipei"),
        ("name = 故宮", "line 1"),
    ],
)
def test_a_wrong_setting_is_named_with_its_cure(museum, line, expected):
    museum.folder.mkdir()
    (museum.folder / "lianmu.toml").write_text(line, "utf-8")
    message = museum.run("search", status=1).stderr
    assert "lianmu.toml" in message
    assert expected in message
