"""A name for the present table and rules, by which an index knows that its tokens are out of date."""

import hashlib
import unicodedata
from functools import cache
from pathlib import Path

# The files themselves are hashed, because a number kept beside them would one day be forgotten.
_HASHED_FILES = ("variants.txt", "folding.py", "tokeniser.py", "plurals.py")


@cache
def version() -> str:
    digest = hashlib.sha256(unicodedata.unidata_version.encode())
    for name in _HASHED_FILES:
        content = Path(__file__).with_name(name).read_bytes()
        digest.update(content.replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
