import json
import re
import socket
import subprocess
import sys

import pytest
import requests

from tests.support.installation import ROOT


def address_of(process):
    for line in process.stdout:
        match = re.search(r"http://[\d.]+:\d+", line)
        if match:
            return match[0]
    raise AssertionError("the server printed no address")


def test_the_demo_serves_the_visitors_own_files_and_stops_cleanly(museum):
    demo = museum.spawn("demo", "--port", 0, museum.csv([{"品名": "毛公鼎", "時代": "西周晚期"}], "銅器.csv"))
    try:
        hits = requests.get(f"{address_of(demo)}/api/search?q=鼎", timeout=30).json()["hits"]
    finally:
        demo.terminate()
    assert "Traceback" not in demo.communicate()[1]
    assert (demo.returncode, [hit["title"] for hit in hits]) == (0, ["毛公鼎"])


def test_the_demo_keeps_out_of_a_folder_in_use(museum):
    museum.publish("objects", [{"id": "1", "title": "謝籃"}])
    assert "is in use" in museum.run("demo", "--port", 0, status=1).stderr
    assert museum.titles() == ["謝籃"]


def test_a_taken_port_is_refused_with_the_cure(museum):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in museum.run("serve", "--port", taken.getsockname()[1], status=1).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["search", "--limit", "101"],
        ["search", "--sorce", "x"],
        ["publish", "objects"],
        ["import", "x", "y", "--map", "z"],
    ],
)
def test_wrong_usage_has_status_two(museum, arguments):
    assert "Usage:" in museum.run(*arguments, status=2).stderr


def test_a_refusal_is_json_too(museum):
    assert 'no source "tate"' in museum.json("harvest", "tate", status=1)["error"]


def test_dates_come_from_arguments_and_from_standard_input(museum):
    answer = museum.json("date", "清高宗乾隆廿五年", "-", input="時代待訂\n\n221 BCE\n")
    assert [tuple(row.values()) for row in answer] == [
        ("清高宗乾隆廿五年", 1760, 1760),
        ("時代待訂", None, None),
        ("", None, None),
        ("221 BCE", -221, -221),
    ]


def test_output_is_utf8_whatever_the_locale(museum, monkeypatch):
    museum.publish("objects", [{"id": "1", "title": "𠮷字印"}])
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert json.loads(museum.spawn("search", "--json").communicate()[0])["hits"][0]["title"] == "𠮷字印"


def test_starting_loads_nothing_heavy():
    script = "import sys, lianmu.cli; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "click" in loaded.split()
    assert not {"alembic", "flask", "lxml", "pydantic", "requests", "rich", "sqlalchemy", "tantivy"} & set(
        loaded.split()
    )
