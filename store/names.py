"""The names of collections and sources, which stand in addresses and serve as setSpecs."""

import re

from mappings.refusal import Refusal

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
# The parent of every set that is not a collection.
SETS = "sets"


def check_name(name: str, kind: str, cure: str = "") -> None:
    if not _NAME.fullmatch(name):
        raise Refusal(
            f'"{name}" cannot name a {kind}: the name goes into addresses and OAI-PMH sets. '
            f"Use up to 64 English letters, digits, hyphens, dots and underscores, like bronzes-2024.{cure}"
        )
    if name == SETS:
        raise Refusal(f'"{SETS}" is kept for the sets that are not collections. Choose another name.')
