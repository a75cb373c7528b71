"""The enricher that an installation's vocabulary and corrections make."""

from functools import cache

from mappings.enrichment.enricher import Enricher
from mappings.vocabulary.vocabulary import builtin_vocabulary
from store.database import ReadTransaction


def current_enricher(reading: ReadTransaction) -> Enricher:
    return _builtin_enricher()


@cache
def _builtin_enricher() -> Enricher:
    return Enricher(builtin_vocabulary())
