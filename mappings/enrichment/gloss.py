"""A title's concepts in another language, for a reader who cannot read it. It is no translation."""

from mappings.enrichment.findings import Enrichment
from mappings.languages import language_of
from mappings.names.attributions import Qualifier
from mappings.union_record import UnionRecord

_MAX_CONCEPTS = 10
_BEFORE_A_NAME = {Qualifier.AFTER: "after ", Qualifier.ATTRIBUTED: "attributed to "}


def english_gloss(record: UnionRecord, enrichment: Enrichment) -> str | None:
    """None where the holder gives a title in letters."""
    if any(language_of(title) == "en" for title in record.titles):
        return None
    words = []
    for link in enrichment.links:
        label = link.concept.label("en")
        if link.field == "titles" and link.value == record.title and language_of(label) == "en":
            words.append(_BEFORE_A_NAME.get(link.qualifier or Qualifier.MAKER, "") + label)
    return " · ".join(list(dict.fromkeys(words))[:_MAX_CONCEPTS]) or None
