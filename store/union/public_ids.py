"""What a harvested record is called in public."""

import base64
import hashlib


def public_id(source_name: str, oai_identifier: str) -> str:
    """The id in a record's address. It depends on nothing that a new harvest could change."""
    digest = hashlib.blake2b(f"{source_name} {oai_identifier}".encode(), digest_size=10).digest()
    return base64.b32encode(digest).decode().lower()
