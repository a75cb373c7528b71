"""The docs name everything that is offered, and link to nothing that is missing."""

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


def doc(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def commands(group, path="lianmu"):
    for name, command in group.commands.items():
        yield from (
            commands(command, f"{path} {name}") if isinstance(command, click.Group) else [(f"{path} {name}", command)]
        )


@pytest.mark.parametrize(
    ("name", "command"), list(commands(lianmu)), ids=lambda each: each if isinstance(each, str) else ""
)
def test_a_command_is_documented_with_each_of_its_options(name, command):
    usage = re.search(rf"^{name}( .*)?$(\n .*)*", doc("commands.md"), re.MULTILINE)
    assert usage
    options = [each.opts[0] for each in command.params if isinstance(each, click.Option)]
    assert [option for option in options if option not in f"{usage[0]} --home"] == []


@pytest.mark.parametrize("setting", fields(Settings), ids=lambda each: each.name)
def test_a_setting_is_documented_with_its_default(setting):
    shown = f"`{str(setting.default).lower() if isinstance(setting.default, bool) else setting.default}`"
    assert f"| `{setting.name}` | {shown if setting.default != '' else 'none'} |" in doc("settings.md")


def test_every_key_of_the_profile_language_and_every_role_is_documented():
    parts = [each for each in vars(spec).values() if isinstance(each, type) and issubclass(each, spec.Spec)]
    keys = {key for part in parts for key in part.model_fields} | set(CDWA_LITE)
    assert [key for key in keys if not re.search(rf"`{key}[`:]", doc("profiles.md"))] == []
    assert [role for role in roles() if f"`{role}`" not in doc("importing.md")] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda each: each.name)
def test_a_page_is_listed_and_its_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"{page.name})" in (ROOT / "README.md").read_text("utf-8")
