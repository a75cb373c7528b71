"""The Python names that docs/compatibility.md offers stay where they are, and are called as in release 0.1.0."""

import doctest
import inspect
import re
from dataclasses import FrozenInstanceError
from importlib import import_module

import pytest

from harvester.checking import Finding, Level, Report, check
from mappings.characters import fold, spaced_tokens, spans, tokens, tokens_as_typed, unusual_letters, version
from mappings.dates import Years, read_years
from mappings.dates.eras import Dynasty, Era, Ruler, eras
from store.settings import Settings
from tests.support.installation import ROOT

PAGE = ROOT / "docs" / "compatibility.md"
# Each row of the page's table: the name, a function's arguments in their brackets, and what is said of it.
ROWS = re.findall(r"^\| `([\w.]+)(\(.*?\))?` \| (.*) \|$", PAGE.read_text("utf-8"), re.MULTILINE)
DESCRIPTIONS = {name: description for name, _, description in ROWS}

# A release may add names. None may leave.
RELEASED = {
    "mappings.dates": ["read_years", "Years"],
    "mappings.dates.eras": ["eras", "Dynasty", "Ruler", "Era"],
    "mappings.characters": [
        "fold",
        "spaced_tokens",
        "spans",
        "tokens",
        "tokens_as_typed",
        "unusual_letters",
        "version",
    ],
    "harvester.checking": ["check", "Report", "Finding", "Level"],
    "store.settings": ["Settings"],
}


def import_name(name):
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(module), attribute)


def find_by_name(entries, name):
    [entry] = [entry for entry in entries if entry.name == name]
    return entry


@pytest.mark.parametrize("module", RELEASED)
def test_the_page_still_offers_every_released_name(module):
    assert [name for name in RELEASED[module] if f"{module}.{name}" not in DESCRIPTIONS] == []


@pytest.mark.parametrize(("name", "arguments"), [row[:2] for row in ROWS])
def test_a_name_is_where_the_page_says_and_needs_only_the_arguments_shown(name, arguments):
    offered = import_name(name)
    if not arguments:
        assert inspect.isclass(offered)
        return
    parameters = inspect.signature(offered).parameters.values()
    required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    assert required == re.findall(r"\w+", arguments)


@pytest.mark.parametrize("name", [name for name, arguments, _ in ROWS if not arguments])
def test_a_type_has_the_attributes_that_the_page_names(name):
    offered = import_name(name)
    attributes = set(dir(offered)) | set(inspect.get_annotations(offered))
    assert set(re.findall(r"`(\w+)`", DESCRIPTIONS[name])) <= attributes


def test_the_examples_on_the_page_give_what_they_show():
    results = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert results.attempted > 0
    assert results.failed == 0


def test_read_years():
    assert read_years("光緒乙未十月") == Years(first=1895, last=1895)
    assert read_years(text="late 17th–early 18th century") == Years(1667, 1733)
    assert read_years(text="西元前221年") == Years(-221, -221)
    assert read_years("時代待訂") is None


def test_eras():
    dynasty = find_by_name(eras(), "清")
    ruler = find_by_name(dynasty.rulers, "高宗")
    era = find_by_name(ruler.eras, "乾隆")
    assert [type(dynasty), type(ruler), type(era)] == [Dynasty, Ruler, Era]
    assert (ruler.first, ruler.last) == (1736, 1795)
    assert (era.first, era.last, era.year_one) == (1736, 1795, 1736)
    with pytest.raises(FrozenInstanceError):
        era.first = 1735


def test_fold():
    assert fold(text="臺灣，Ｈōryū-ji") == "台灣,horyu-ji"
    assert fold("鐵") == fold("铁") == fold("鉄")


def test_tokens():
    assert tokens(text="青花瓶") == ["青", "花", "瓶"]
    assert tokens("000975N000") == ["000975", "n", "000"]
    assert tokens("Boxes, knives") == ["box", "knife"]


def test_tokens_as_typed():
    assert tokens_as_typed(text="臺灣 Ｂoxes") == ["臺", "灣", "boxes"]
    assert tokens_as_typed("乾，隆") == ["乾", "_", "隆"]


def test_spaced_tokens():
    assert spaced_tokens(values=["臺灣", "Boxes"]).split() == ["台", "灣", "|", "box"]


def test_unusual_letters():
    assert unusual_letters(text="臺北 Hōryū") == {"臺", "ō", "ū"}


def test_spans():
    assert spans(text="臺灣 Scrolls", phrases=[tokens("台湾"), ["scroll"]]) == [(0, 2), (3, 10)]


def test_version():
    assert re.fullmatch(r"[0-9a-f]+", version())


def test_check_passes_a_sound_provider(museum):
    museum.publish("objects", [{"id": "A1", "title": "謝籃"}])
    report = check(address=f"{museum.url}/oai", settings=Settings())
    assert isinstance(report, Report)
    assert report.url == f"{museum.url}/oai"
    assert report.passed
    assert report.findings == ()
    assert report.requests > 0
    assert "Deleted records: none was among those read." in report.not_checked


def test_check_reports_a_page_that_is_no_provider(museum):
    report = check(f"{museum.url}/sources", Settings(harvest_timeout_seconds=30))
    [finding] = report.findings
    assert not report.passed
    assert isinstance(finding, Finding)
    assert (finding.level, finding.check, finding.occurrences) == (Level.ERROR, "not-oai", 1)
    assert finding.request == f"{museum.url}/sources?verb=Identify"
    assert finding.level == "error"
