"""What the workbench's views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import abort, flash, redirect
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store.collections.collections import Collection, get_collection
from store.collections.editing import desk_at
from store.collections.records import Record, with_keys
from store.collections.workflow import Desk
from web.access import actor
from web.context import after_change, home
from web.languages import translated


@contextmanager
def at_desk(name: str) -> Iterator[Desk]:
    """A transaction on a collection. When it has committed, the union catalogue is brought up to date."""
    with desk_at(home(), name, actor()) as desk:
        yield desk
    if not after_change():
        flash(gettext("It is saved, but the public search has not caught up yet. It will by itself."), "problem")


def collection_named(name: str) -> Collection:
    with home().database.reading() as reading:
        return get_collection(reading, name)


def record_named(name: str, key: str) -> tuple[Collection, Record]:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        return collection, with_keys(reading, collection, [key]).get(key) or abort(404)


def done(message: str, then: str) -> Response:
    flash(message)
    return redirect(then, 303)


def flash_refusal(refusal: Refusal) -> None:
    flash(translated(refusal), "problem")
