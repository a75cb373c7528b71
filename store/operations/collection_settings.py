"""Creating a collection, and changing its title and readership."""

from mappings.markup import clean
from mappings.messages import Message, message_of
from mappings.profile_editor.draft import blank_profile
from mappings.profiles.loader import builtin_names, load_profile
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from store.collections import bulk_queue
from store.collections.collections import (
    Collection,
    add_collection,
    check_collection_name,
    get_collection,
    set_collection_title,
    set_restriction,
)
from store.database import WriteTransaction
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.conversion import RenderAgain
from store.operations.bulk_changes.runner import accept, finish_accepted, no_progress
from store.operations.invalid_fields import InvalidFields
from store.publications.curated_sets import refill_curated_sets

MAX_TITLE_LENGTH = 200


def create_collection(writing: WriteTransaction, name: str, title: str, builtin_profile: str) -> Collection:
    """With the built-in profile of that name or, if there is none, with only a key field."""
    problems = {}
    try:
        title = _tidy_title(title)
    except Refusal as refusal:
        problems["title"] = message_of(refusal)

    # Tried even after a bad title, so that both problems are reported at once. The refusal rolls it back.
    try:
        check_collection_name(name)
        collection = add_collection(writing, name, _first_profile(name, builtin_profile), title)
    except Refusal as refusal:
        problems["name"] = message_of(refusal)

    if problems:
        raise InvalidFields(problems)
    return collection


def change_settings(
    home: Home, name: str, title: str | None, is_restricted: bool | None, progress: Progress = no_progress
) -> Collection:
    """None leaves a setting as it is.

    A restricted collection keeps what it publishes for registered readers. Harvesters see deletions, or new records.
    """
    with home.database.writing() as writing:
        collection = get_collection(writing, name)
        if title is not None:
            title = _tidy_title(title)
            if title != collection.title:
                collection = set_collection_title(writing, collection, title)
        if is_restricted is not None and is_restricted != collection.is_restricted:
            collection = set_restriction(writing, collection, is_restricted)
            is_large = bulk_queue.is_large_collection(writing, collection.id)
            if is_large and is_restricted:
                refill_curated_sets(writing, collection)
            accept(home, writing, name, [RenderAgain()], is_large=is_large)
        # Also where an earlier request for this restriction has not been carried out yet.
        must_finish = is_restricted is not None and name in bulk_queue.collections_awaiting(writing, RenderAgain.kind)
    if must_finish:
        finish_accepted(home, name, progress)
    return collection


def _first_profile(collection_name: str, builtin_profile: str) -> Profile:
    if builtin_profile in builtin_names():
        return load_profile(builtin_profile)
    return blank_profile(collection_name)


def _tidy_title(title: str) -> str:
    title = " ".join(clean(title).split())
    if not 0 < len(title) <= MAX_TITLE_LENGTH:
        raise Refusal(
            Message(
                "collection.bad_title",
                "Give the collection a title, of up to %(most)s characters.",
                most=MAX_TITLE_LENGTH,
            )
        )
    return title
