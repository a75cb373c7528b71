"""A collection's own settings."""

from mappings.markup import clean
from mappings.messages import Message
from mappings.refusal import Refusal
from store.collections.collections import Collection, retitle
from store.database import WriteTransaction
from store.operations.publication import restrict

_LONGEST_TITLE = 200


def tidy_title(title: str) -> str:
    tidied = " ".join(clean(title).split())
    if not 0 < len(tidied) <= _LONGEST_TITLE:
        raise Refusal(
            Message(
                "collection.bad_title",
                "Give the collection a title, of up to %(most)s characters.",
                most=_LONGEST_TITLE,
            )
        )
    return tidied


def change_settings(
    writing: WriteTransaction, collection: Collection, title: str | None, is_restricted: bool | None
) -> Collection:
    """None leaves a setting as it is."""
    if title is not None and tidy_title(title) != collection.title:
        collection = retitle(writing, collection, tidy_title(title))
    if is_restricted is not None and is_restricted != collection.is_restricted:
        collection = restrict(writing, collection, is_restricted)
    return collection
