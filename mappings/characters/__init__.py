"""Search keys: text folded and cut into tokens, the same way for documents and for queries."""

from mappings.characters.fingerprint import version
from mappings.characters.folding import fold, unusual_letters
from mappings.characters.highlights import spans
from mappings.characters.tokeniser import spaced_tokens, tokens, tokens_as_typed

__all__ = ["fold", "spaced_tokens", "spans", "tokens", "tokens_as_typed", "unusual_letters", "version"]
