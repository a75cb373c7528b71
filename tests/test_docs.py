"""The docs name everything that is offered, and name or link to nothing that is missing."""

import posixpath
import re
from dataclasses import fields

import click
import pytest

from lianmu.cli import lianmu
from mappings.crosswalks.targets import CDWA_LITE
from mappings.profiles.column_roles import roles
from mappings.schema import spec
from store.settings import Settings
from tests.support.installation import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")])
PACKAGES = ("harvester", "lianmu", "mappings", "provider", "store", "web")
FOLDERS = (*PACKAGES, ".ci", "benchmarks", "docs", "scripts", "tests")
# One of those folders and what follows it, unless it is itself the middle of an address or of another path.
REPOSITORY_PATH = re.compile(rf"(?<![\w/.@:-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w./*-]*", re.ASCII)
# A file that a page tells its reader to write. Only its folder must exist.
NEW_FILE = re.compile(r"as `(\S+)`:\n\n```")

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read_doc(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def read_prose(page):
    """A page less its blocks of code, in which # starts a comment and brackets make no link."""
    return re.sub(r"^ *```.*?^ *```$", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def find_anchors(page):
    """Those that GitHub gives to the headings."""
    anchors = set()
    for heading in re.findall(r"^#+ (.*)$", read_prose(page), re.MULTILINE):
        words = re.sub(r"[^\w -]", "", heading.lower())
        anchors.add(words.replace(" ", "-"))
    return anchors


def link_leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / (path or page.name)
    if not target.exists():
        return False
    return not anchor or anchor in find_anchors(target)


def find_missing_paths(text):
    new_files = NEW_FILE.findall(text)
    missing = []
    for path in REPOSITORY_PATH.findall(text):
        if path in new_files:
            path = posixpath.dirname(path)
        # A final stop ends the sentence.
        if not list(ROOT.glob(path.rstrip("./"))):
            missing.append(path)
    return missing


def find_commands(group, prefix="lianmu"):
    commands = {}
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            commands |= find_commands(command, f"{prefix} {name}")
        else:
            commands[f"{prefix} {name}"] = command
    return commands


def format_default(setting):
    if setting.default == "":
        return "none"
    if isinstance(setting.default, bool):
        return f"`{str(setting.default).lower()}`"
    return f"`{setting.default}`"


COMMANDS = find_commands(lianmu)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_documented_with_each_of_its_options(name):
    usage = re.search(rf"^{name}( .*)?$(\n .*)*", read_doc("commands.md"), re.MULTILINE)
    assert usage
    options = [parameter.opts[0] for parameter in COMMANDS[name].params if isinstance(parameter, click.Option)]
    assert [option for option in options if option not in f"{usage[0]} --home"] == []


@pytest.mark.parametrize("setting", fields(Settings), ids=lambda setting: setting.name)
def test_a_setting_is_documented_with_its_default(setting):
    assert f"| `{setting.name}` | {format_default(setting)} |" in read_doc("settings.md")


def test_every_key_of_the_profile_language_and_every_role_is_documented():
    keys = set(CDWA_LITE)
    for value in vars(spec).values():
        if isinstance(value, type) and issubclass(value, spec.Spec):
            keys.update(value.model_fields)
    assert [key for key in keys if not re.search(rf"`{key}[`:]", read_doc("profiles.md"))] == []
    assert [role for role in roles() if f"`{role}`" not in read_doc("importing.md")] == []


@every_page
def test_a_page_is_listed_in_the_readme(page):
    assert page.name == "README.md" or f"{page.name})" in (ROOT / "README.md").read_text("utf-8")


@every_page
def test_the_links_of_a_page_lead_to_a_file_and_a_heading(page):
    links = re.findall(r"\]\((?!http)([^)]+)\)", read_prose(page))
    assert [link for link in links if not link_leads_somewhere(page, link)] == []


@every_page
def test_the_paths_that_a_page_names_are_in_the_repository(page):
    assert find_missing_paths(page.read_text("utf-8")) == []


def test_a_missing_heading_or_path_is_noticed():
    assert not link_leads_somewhere(ROOT / "README.md", "docs/commands.md#no-such-heading")
    assert not link_leads_somewhere(ROOT / "README.md", "#no-such-heading")
    assert find_missing_paths("See `web/nothing.py`, tests/test_docs.py and /opt/lianmu/bin.") == ["web/nothing.py"]


@pytest.mark.parametrize("package", PACKAGES)
def test_the_pages_that_messages_and_comments_name_exist(package):
    named = set()
    for source in (ROOT / package).rglob("*.py"):
        named.update(re.findall(r"docs/[\w.-]+\.md", source.read_text("utf-8")))
    assert [path for path in named if not (ROOT / path).exists()] == []
