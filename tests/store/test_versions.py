"""The version of derived data covers all the code and tables that make it."""

import ast

import pytest

from store.derived_data import RENDERINGS, UNION_RECORDS
from store.search.public_feed import PUBLIC_FEED
from store.search.staff_feed import STAFF_FEED
from store.search.union_documents import UNION_FEED
from store.versions import source_files
from tests.support.installation import ROOT


def imported_files(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            modules = [name.name for name in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which no version follows"
            modules = [node.module, *(f"{node.module}.{name.name}" for name in node.names)]
        else:
            continue
        for module in modules:
            stem = module.replace(".", "/")
            yield from (name for name in (f"{stem}.py", f"{stem}/__init__.py") if (ROOT / name).exists())


@pytest.mark.parametrize(
    "derived", [RENDERINGS, UNION_RECORDS, UNION_FEED, PUBLIC_FEED, STAFF_FEED], ids=lambda it: it.name
)
def test_a_version_covers_all_that_its_modules_import_from_mappings(derived):
    files = source_files(*derived.modules)
    imported = set()
    for path in files.values():
        if path.suffix == ".py":
            imported.update(name for name in imported_files(path) if name.startswith("mappings/"))
    assert imported - set(files) == set()


def test_a_version_covers_the_data_files_that_its_code_reads():
    tables = {"mappings/dates/eras.txt", "mappings/dates/periods.txt", "mappings/characters/variants.txt"}
    for derived in (RENDERINGS, UNION_RECORDS, UNION_FEED):
        assert tables <= set(source_files(*derived.modules))


def test_a_change_to_the_spreadsheet_reader_or_to_a_page_outdates_nothing():
    for derived in (RENDERINGS, UNION_RECORDS, UNION_FEED, PUBLIC_FEED, STAFF_FEED):
        assert [name for name in source_files(*derived.modules) if name.startswith(("mappings/sheets", "web"))] == []
