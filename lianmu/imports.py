"""Runs an import and makes what it published searchable, for the command and for the demo."""

from typing import TYPE_CHECKING

from lianmu import console
from lianmu.invocation import make_searchable
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from mappings.sheets import Workbook
    from store.home import Home
    from store.operations.imports.report import ImportReport
    from store.operations.imports.request import ImportRequest

_LARGE_IMPORT_RECORDS = 5000


def run_import(home: "Home", request: "ImportRequest", workbook: "Workbook | None" = None) -> "ImportReport":
    from lianmu.own_sources import wait_for_next_second
    from store.operations.imports.importer import import_file
    from store.operations.imports.report import ImportNote

    with console.progress() as advance:
        report = import_file(home, request, advance, workbook)
        if not report.is_imported or not report.is_finished:
            return report
        if report.published >= _LARGE_IMPORT_RECORDS:
            wait_for_next_second()
        try:
            make_searchable(home, advance, report.add_file_warning)
        except Refusal as refusal:
            report.add_error(ImportNote(row=None, column=None, message=str(refusal)))
    return report
