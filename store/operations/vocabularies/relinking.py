"""Has the union index follow the queued changes to the vocabulary and the corrections.

The records that a small change can affect get a new `change_id`, which the index follows as it does any other. What
/union/oai serves is untouched. A large change makes the index outdated, so that it is replaced while it serves.
"""

import secrets
from collections.abc import Iterator

from sqlalchemy import select

from mappings.characters import tokens
from mappings.characters.tokeniser import GAP
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.people import name_keys
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind
from store.database import WriteTransaction, batched
from store.database.tables import union_records
from store.home import Home
from store.index.engine import AllOf, Condition, FacetKey, Order, Phrase, SearchRequest
from store.index.feed import edition_fact
from store.index.follower import WAIT_FOR_EVER
from store.search.facets import CONCEPT_FACET, facet_key
from store.search.link_tokens import mention_token, sound_token
from store.union.records import latest_change
from store.vocabularies.current import current_enricher
from store.vocabularies.relinkings import (
    Relinking,
    Scope,
    erase_relinking,
    list_relinkings,
    mark_applied,
    queue_relinking,
)

MAX_RECORDS_RELINKED = 50_000
_RECORDS_IN_A_TURN = 1000
_CONDITIONS_IN_A_REQUEST = 40
_MAX_TOKENS = 12


def queue_replacement(writing: WriteTransaction) -> None:
    """For a change that can affect any record."""
    writing.set_fact(edition_fact("union"), secrets.token_hex(4))
    queue_relinking(writing, Scope(is_everything=True))


def awaits_replacement(home: Home) -> bool:
    with home.database.reading() as reading:
        is_queued = any(relinking.scope.is_everything for relinking in list_relinkings(reading))
    return is_queued and home.index.is_outdated()


def relink(home: Home, *, wait: float = WAIT_FOR_EVER) -> bool:
    """Says whether the index has anything to catch up with now. Any step may be taken twice, so it needs no lock."""
    with home.database.reading() as reading:
        queued = list_relinkings(reading)
        if not queued:
            return False
        change = latest_change(reading)
    # Whatever was indexed with the old vocabulary must be in the index, to be found there.
    home.index.catch_up(wait=wait)
    indexed = home.index.position()
    if indexed is None or indexed.change < change:
        return False
    for relinking in queued:
        _apply(home, relinking)
    return True


def _apply(home: Home, relinking: Relinking) -> None:
    # The replacement may have linked other records than the old index did, so it is asked too once it serves.
    is_outdated = home.index.is_outdated()
    if is_outdated and relinking.is_applied:
        return
    numbers = _find_affected(home, relinking.scope)
    is_large = len(numbers) > MAX_RECORDS_RELINKED
    if not is_large:
        _touch(home, numbers)
    with home.database.writing() as writing:
        if is_large:
            queue_replacement(writing)
        if is_outdated and not is_large:
            mark_applied(writing, relinking)
        else:
            erase_relinking(writing, relinking)


def _touch(home: Home, numbers: set[int]) -> None:
    for batch in batched(sorted(numbers), _RECORDS_IN_A_TURN):
        with home.database.writing_batch() as writing:
            touch = union_records.update().where(union_records.c.id.in_(batch))
            writing.execute(touch.values(change_id=writing.change_id))


def _find_affected(home: Home, scope: Scope) -> set[int]:
    """Some that are not affected too, and never one less."""
    with home.database.reading() as reading:
        named = select(union_records.c.id).where(union_records.c.public_id.in_(scope.record_ids))
        numbers = set(reading.execute(named).scalars())
        enricher = current_enricher(reading)
    conditions = list(_conditions_of_texts(scope))
    if home.index.has_concepts:
        conditions += _conditions_of_concepts(scope, enricher)
    for batch in batched(dict.fromkeys(conditions), _CONDITIONS_IN_A_REQUEST):
        request = SearchRequest(groups=(tuple(batch),), order=Order.ADDED, limit=MAX_RECORDS_RELINKED + 1)
        numbers.update(home.index.ask(request).numbers)
    return numbers


def _conditions_of_texts(scope: Scope) -> Iterator[Condition]:
    for text in (*scope.labels, *scope.values):
        # Not a phrase, since a label is the same however it is spaced, and a name in either order.
        words = list(dict.fromkeys(token for token in tokens(text) if token != GAP))[:_MAX_TOKENS]
        if words:
            yield AllOf(tuple((Phrase("text", (word,)),) for word in words))
    for key in name_keys(scope.labels, Qualifier.MAKER):
        yield Phrase("fielded", (sound_token(key.pinyin, True, False),))


def _conditions_of_concepts(scope: Scope, enricher: Enricher) -> Iterator[Condition]:
    """A document has the ids of all broader concepts too, so these find what is narrower."""
    ids = list(scope.concept_ids)
    for label in scope.labels:
        ids += [concept.id for concept in enricher.vocabulary.labelled(label)]
    for id in dict.fromkeys(ids):
        yield FacetKey(CONCEPT_FACET, facet_key(CONCEPT_FACET, id))
        # The concept may be gone, and only its id is needed.
        yield Phrase("fielded", (mention_token(Concept(id, ConceptKind.SUBJECT, ())),))
