"""How the sources stand: their last runs, and the quality of their records. As pages and as JSON."""

from typing import Any

from flask import Blueprint, render_template

from harvester.scheduling import due_at
from mappings.datestamps import datestamp
from store.database import Reading
from store.union.quality import quality_of
from store.union.runs import recent_runs
from store.union.sources import get_source
from store.union.status import SourceStatus, source_statuses, status_of
from web.context import home, site
from web.facets import essential_labels, facet_labels

blueprint = Blueprint("sources", __name__)

_RUNS_SHOWN = 20


@blueprint.get("/sources")
def listing() -> str:
    with home().database.reading() as reading:
        statuses = [(each, due_at(reading, each.source, home())) for each in source_statuses(reading)]
    return render_template("sources/listing.html", statuses=statuses)


@blueprint.get("/sources/<name>")
def report(name: str) -> str:
    with home().database.reading() as reading:
        source = get_source(reading, name)
        status, runs = status_of(reading, source), recent_runs(reading, source, _RUNS_SHOWN)
    labels = {"essentials": essential_labels(), "facets": facet_labels()}
    return render_template("sources/report.html", status=status, runs=runs, quality=quality_of(home(), name), **labels)


@blueprint.get("/api/sources")
def listing_as_json() -> dict[str, Any]:
    with home().database.reading() as reading:
        return {"sources": [_summary(reading, each) for each in source_statuses(reading)]}


def _summary(reading: Reading, status: SourceStatus) -> dict[str, Any]:
    due = due_at(reading, status.source, home())
    return status.summary() | {"next_run_at": due and datestamp(due)}


@blueprint.get("/api/sources/<name>")
def report_as_json(name: str) -> dict[str, Any]:
    with home().database.reading() as reading:
        source = get_source(reading, name)
        status, runs = status_of(reading, source), recent_runs(reading, source, _RUNS_SHOWN)
    return status.summary() | {
        "quality": quality_of(home(), name).summary(site()),
        "runs": [each.summary() for each in runs],
    }
