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
from store.operations.profile_change.drafts import StoredDraft, draft_of, editing_draft
from store.operations.record_edits import edit_session
from store.operations.workflow import Conflict
from web.access import actor
from web.context import home

Page = str | Response | tuple[str, int]


def drafted(name: str) -> tuple[Collection, StoredDraft]:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        return collection, draft_of(reading, collection)


@contextmanager
def changing(name: str) -> Iterator[ProfileDraft]:
    with edit_session(home(), name, actor()) as session, editing_draft(session, request.form.get("stamp", "")) as draft:
        yield draft


def draft_page(template: str, collection: Collection, stored: StoredDraft, **more: Any) -> str:
    return render_template(f"staff/profiles/{template}.html", collection=collection, stored=stored, **more)


def typed(name: str) -> str:
    return one_line(request.form.get(name, ""))


def one_line(text: str) -> str:
    return " ".join(clean(text).split())


def typed_lines(name: str) -> list[str]:
    return list(filter(None, map(one_line, request.form.get(name, "").splitlines())))


def status_of(refusal: Refusal) -> int:
    return 409 if isinstance(refusal, Conflict) else 422
