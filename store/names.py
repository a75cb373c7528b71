"""The names of collections and sources, which stand in addresses and serve as setSpecs."""

import re

from mappings.messages import Message
from mappings.refusal import Refusal

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
# The parent of every set that is not a collection.
PARENT_SET = "sets"


def is_well_formed(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def check_not_reserved(name: str) -> None:
    if name == PARENT_SET:
        message = Message(
            "name.reserved", '"%(name)s" is kept for the sets that are not collections. Choose another name.', name=name
        )
        raise Refusal(message)


def check_source_name(name: str) -> None:
    if not is_well_formed(name):
        message = Message(
            "source.bad_name",
            '"%(name)s" cannot name a source: the name goes into addresses and OAI-PMH sets. '
            "Use up to 64 English letters, digits, hyphens, dots and underscores, like bronzes-2024. "
            "A Chinese name goes in --title.",
            name=name,
        )
        raise Refusal(message)
    check_not_reserved(name)
