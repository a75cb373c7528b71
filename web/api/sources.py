"""How the sources stand, as JSON."""

from typing import Any

from flask import Blueprint

from harvester.schedule import due_at
from mappings.datestamps import datestamp
from store.database import ReadTransaction
from store.search.source_quality import quality_of
from store.union.status import SourceStatus, public_runs, public_status, public_statuses
from web.context import home, site

blueprint = Blueprint("sources_api", __name__, url_prefix="/api/sources")


@blueprint.get("")
def listing() -> dict[str, Any]:
    with home().database.reading() as reading:
        return {"sources": [_summary(reading, status) for status in public_statuses(reading)]}


def _summary(reading: ReadTransaction, status: SourceStatus) -> dict[str, Any]:
    due = due_at(reading, status.source, home())
    return status.summary() | {"next_run_at": datestamp(due) if due else None}


@blueprint.get("/<name>")
def report(name: str) -> dict[str, Any]:
    with home().database.reading() as reading:
        status = public_status(reading, name)
        runs = public_runs(reading, status.source)
    return status.summary() | {
        "quality": quality_of(home().index, name).summary(site()),
        "runs": [run.summary() for run in runs],
    }
