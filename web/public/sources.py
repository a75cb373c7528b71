"""How the sources stand: their last runs, and the quality of their records."""

from flask import Blueprint, render_template

from harvester.schedule import due_at
from store.search.facets import ESSENTIALS, FACETS_BY_NAME
from store.search.source_quality import REPORTED_ESSENTIALS, quality_of
from store.union.status import public_runs, public_status, public_statuses
from web.context import home

blueprint = Blueprint("sources", __name__)


@blueprint.get("/sources")
def listing() -> str:
    with home().database.reading() as reading:
        statuses = [(status, due_at(reading, status.source, home())) for status in public_statuses(reading)]
    return render_template("sources/listing.html", statuses=statuses)


@blueprint.get("/sources/<name>")
def report(name: str) -> str:
    with home().database.reading() as reading:
        status = public_status(reading, name)
        runs = public_runs(reading, status.source)
    return render_template(
        "sources/report.html",
        status=status,
        runs=runs,
        quality=quality_of(home().index, name),
        essentials={name: ESSENTIALS[value] for name, value in REPORTED_ESSENTIALS.items()},
        lacks_values=REPORTED_ESSENTIALS,
        facets=FACETS_BY_NAME,
    )
