"""What an engine would answer for one document, without waiting for its index."""

from collections import defaultdict
from collections.abc import Iterable

from store.index.engine import Condition, Document, Phrase, SearchRequest, TextField


class RequestMatcher:
    """Only the request's phrases count: not its filters or years."""

    def __init__(self, request: SearchRequest) -> None:
        self._groups = [_PhraseGroup(group) for group in request.groups]
        self._excluded = _PhraseGroup(request.excluded)

    def matches(self, document: Document) -> bool:
        if self._excluded.occurs_in(document):
            return False
        return all(group.occurs_in(document) for group in self._groups)


class _PhraseGroup:
    """A name that many entries share brings thousands of phrases, so a document's tokens are looked up among them."""

    def __init__(self, phrases: Iterable[Condition]) -> None:
        self._phrases_by_field: dict[TextField, set[tuple[str, ...]]] = defaultdict(set)
        self._lengths_by_first_token: dict[str, set[int]] = defaultdict(set)
        for phrase in phrases:
            assert isinstance(phrase, Phrase), "Nothing that is inferred decides what a set has."
            self._phrases_by_field[phrase.field].add(phrase.tokens)
            self._lengths_by_first_token[phrase.tokens[0]].add(len(phrase.tokens))

    def occurs_in(self, document: Document) -> bool:
        for field, phrases in self._phrases_by_field.items():
            tokens = tuple(document.texts[field].split())
            for start, token in enumerate(tokens):
                for length in self._lengths_by_first_token.get(token, ()):
                    if tokens[start : start + length] in phrases:
                        return True
        return False
