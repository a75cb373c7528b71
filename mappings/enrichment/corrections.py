"""An operator's word on a link, which outweighs whatever is inferred."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mappings.enrichment.field_values import KINDS_BY_FIELD
from mappings.enrichment.findings import ConceptLink
from mappings.names.attributions import Qualifier
from mappings.union_record import UnionRecord
from mappings.vocabulary.label_keys import label_key

# In place of a concept's id: the years that were inferred.
YEARS = "years"
_MAX_VALUES = 30


@dataclass(frozen=True)
class Correction:
    """For one record, or for a value in whatever record it stands. One of the two is empty."""

    concept_id: str
    # Whether the link is made, or else forbidden.
    is_linked: bool
    record_id: str = ""
    # A whole value. To forbid a link, the words in a value that were taken for the concept will do too.
    value: str = ""
    # For a person who is linked.
    qualifier: Qualifier | None = None


class Corrections:
    def __init__(self, corrections: Iterable[Correction] = ()) -> None:
        self._by_record: dict[str, list[Correction]] = defaultdict(list)
        self._by_key: dict[str, list[Correction]] = defaultdict(list)
        for correction in corrections:
            if correction.record_id:
                self._by_record[correction.record_id].append(correction)
            else:
                self._by_key[label_key(correction.value)].append(correction)

    @property
    def has_values(self) -> bool:
        return bool(self._by_key)

    def of_record(self, record_id: str) -> list[Correction]:
        return self._by_record.get(record_id, [])

    def of_value(self, value: str) -> list[Correction]:
        return self._by_key.get(label_key(value), [])

    def forbidden_by(self, link: ConceptLink) -> set[str]:
        """The ids that its value, or the words in that, may not be linked to."""
        corrections = [*self._by_key.get(link.key, ()), *self.of_value(link.value)]
        return {correction.concept_id for correction in corrections if not correction.is_linked}

    def forbid_key(self, key: str, concept_id: str) -> bool:
        corrections = self._by_key.get(key, ())
        return any(correction.concept_id == concept_id and not correction.is_linked for correction in corrections)


def corrigible_values(record: UnionRecord) -> Iterator[tuple[str, str]]:
    """The values that a correction can be for, each after its field."""
    for field in ("titles", "creators", "contributors", *KINDS_BY_FIELD):
        for value in getattr(record, field)[:_MAX_VALUES]:
            yield field, value
