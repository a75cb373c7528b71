"""A collection's own settings."""

from mappings.markup import clean
from mappings.refusal import Refusal
from mappings.wording import Worded
from store.collections.collections import Collection, retitle
from store.collections.releasing import restrict
from store.database import Writing

_LONGEST_TITLE = 200


def tidy_title(title: str) -> str:
    tidied = " ".join(clean(title).split())
    if not 0 < len(tidied) <= _LONGEST_TITLE:
        raise Refusal(Worded("Give the collection a title, of up to %(most)s characters.", most=_LONGEST_TITLE))
    return tidied


def settle(writing: Writing, collection: Collection, title: str | None, is_restricted: bool | None) -> Collection:
    """None leaves a setting as it is."""
    if title is not None and tidy_title(title) != collection.title:
        collection = retitle(writing, collection, tidy_title(title))
    if is_restricted is not None and is_restricted != collection.is_restricted:
        collection = restrict(writing, collection, is_restricted)
    return collection
