"""A collection's records, or its empty template, as a file."""

import tempfile
from contextlib import ExitStack

from flask import Blueprint, abort, render_template, request, send_file
from werkzeug import Response

from store.accounts.rights import Right
from store.collections.collections import get_collection
from store.operations.export import ExportOptions, export_collection
from web.access import needs
from web.context import home
from web.languages import TAGS, language
from web.lookups import collection_named

blueprint = Blueprint("exports", __name__)

_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "jsonl": "application/jsonl",
}


@blueprint.get("/c/<name>/export")
@needs(Right.VIEW)
def choose(name: str) -> str:
    return render_template("staff/spreadsheets/export.html", collection=collection_named(name))


@blueprint.get("/c/<name>/export/file")
@needs(Right.VIEW)
def download(name: str) -> Response:
    content, headings = request.args.get("content", "all"), request.args.get("headings", language())
    wanted = ExportOptions(request.args.get("format", "xlsx"), headings, content == "public", content == "template")
    if wanted.format not in _TYPES or headings not in TAGS or content not in ("all", "public", "template"):
        abort(400)
    # Written whole first, so that a refusal half way is a message and not half a file.
    with ExitStack() as until_sent, home().database.reading() as reading:
        file = until_sent.enter_context(tempfile.TemporaryFile(dir=home().folder))
        export_collection(reading, get_collection(reading, name), file, wanted)
        file.seek(0)
        file_name = f"{name}{'' if content == 'all' else f'-{content}'}.{wanted.format}"
        response = send_file(file, _TYPES[wanted.format], as_attachment=True, download_name=file_name)
        until_sent.pop_all()
    response.headers["Cache-Control"] = "no-store"
    return response
