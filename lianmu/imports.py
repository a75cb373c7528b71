"""Runs an import and makes what it published searchable, for the command and for the demo."""

from typing import TYPE_CHECKING

from lianmu import console
from lianmu.invocation import make_searchable
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from mappings.sheets import Workbook
    from store.home import Home
    from store.operations.imports.importer import ImportRequest
    from store.operations.imports.report import ImportReport

_LARGE = 5000


def run_import(home: "Home", request: "ImportRequest", workbook: "Workbook | None" = None) -> "ImportReport":
    from lianmu.own_sources import let_the_second_pass
    from store.operations.imports.importer import import_file
    from store.operations.imports.report import ImportNote

    with console.progress() as advance:
        report = import_file(home, request, advance, workbook)
        if report.is_refused or report.is_dry_run:
            return report
        if report.published >= _LARGE:
            let_the_second_pass()
        try:
            make_searchable(home, advance, lambda message: report.warn(ImportNote(None, None, message)))
        except Refusal as refusal:
            report.fail(ImportNote(None, None, str(refusal)))
    return report
