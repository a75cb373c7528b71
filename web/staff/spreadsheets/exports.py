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
from web.lookups import get_collection_or_404

blueprint = Blueprint("exports", __name__)

_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "jsonl": "application/jsonl",
}
_CONTENTS = ("all", "public", "template")


@blueprint.get("/c/<name>/export")
@needs(Right.VIEW)
def choose(name: str) -> str:
    return render_template("staff/spreadsheets/export.html", collection=get_collection_or_404(name))


@blueprint.get("/c/<name>/export/file")
@needs(Right.VIEW)
def download(name: str) -> Response:
    format = request.args.get("format", "xlsx")
    content = request.args.get("content", "all")
    heading_language = request.args.get("headings", language())
    if format not in _MEDIA_TYPES or content not in _CONTENTS or heading_language not in TAGS:
        abort(400)
    options = ExportOptions(
        format=format, language=heading_language, only_public=content == "public", is_template=content == "template"
    )
    file_name = f"{name}.{format}"
    if content != "all":
        file_name = f"{name}-{content}.{format}"

    # Written whole first, so that a refusal half way is a message and not half a file.
    with ExitStack() as cleanup, home().database.reading() as reading:
        file = cleanup.enter_context(tempfile.TemporaryFile(dir=home().folder))
        export_collection(reading, get_collection(reading, name), file, options)
        file.seek(0)
        response = send_file(file, _MEDIA_TYPES[format], as_attachment=True, download_name=file_name)
        # From here on it is the response that closes the file, once it is sent.
        cleanup.pop_all()
    response.headers["Cache-Control"] = "no-store"
    return response
