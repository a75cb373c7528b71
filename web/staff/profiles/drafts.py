"""What the pages that edit a profile's draft share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import render_template, request
from werkzeug import Response

from mappings.markup import clean
from mappings.profile_editor.draft import ProfileDraft
from mappings.refusal import Refusal
from store.collections.collections import Collection, get_collection
from store.operations.profile_change.drafts import StoredDraft, edit_stored_draft, get_draft
from store.operations.workflow import Conflict
from web.context import home
from web.outages import raise_if_outage
from web.staff.edits import draft_session

ViewResponse = str | Response | tuple[str, int]

# How far each arrow button moves a field or a code.
MOVE_OFFSETS = {"up": -1, "down": 1}


def load_draft(name: str) -> tuple[Collection, StoredDraft]:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        return collection, get_draft(reading, collection)


@contextmanager
def edit_draft(name: str) -> Iterator[ProfileDraft]:
    """The collection's draft, which is saved when the block ends."""
    stamp = request.form.get("stamp", "")
    with draft_session(name) as session, edit_stored_draft(session, stamp) as draft:
        yield draft


def render_draft_page(template: str, collection: Collection, stored: StoredDraft, **context: Any) -> str:
    return render_template(f"staff/profiles/{template}.html", collection=collection, stored=stored, **context)


def form_text(name: str) -> str:
    return one_line(request.form.get(name, ""))


def one_line(text: str) -> str:
    return " ".join(clean(text).split())


def form_lines(name: str) -> list[str]:
    lines = [one_line(line) for line in request.form.get(name, "").splitlines()]
    return [line for line in lines if line]


def refusal_status(refusal: Refusal) -> int:
    raise_if_outage(refusal)
    if isinstance(refusal, Conflict):
        return 409
    return 422
