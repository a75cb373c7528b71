"""Enriches a union record: from its fields, and where those are silent, from its title."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial

from mappings.characters import fold
from mappings.dates import Years
from mappings.dates.years import overlap
from mappings.enrichment.corrections import YEARS, Correction, Corrections, corrigible_values
from mappings.enrichment.field_values import KINDS_BY_FIELD, links_in_value
from mappings.enrichment.findings import AUTHORSHIP, ConceptLink, Enrichment, InferredYears, NameKey
from mappings.enrichment.people import UNLISTED, People, name_keys, unlisted_person, working_years
from mappings.enrichment.periods import CHINA, Periods
from mappings.enrichment.titles import TitleReader
from mappings.enrichment.work_classes import WorkClass, WorkClasses
from mappings.languages import language_of
from mappings.names.attributions import Qualifier, read_attributions
from mappings.names.surnames import is_chinese_name
from mappings.union_record import UnionRecord
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import comparable, label_key
from mappings.vocabulary.vocabulary import Vocabulary

_MAX_VALUES = 30
_MAX_TITLES = 4
_MAX_NOTE_LENGTH = 3000
_REMEMBERED = 20_000
_JAPAN = "place/japan"
_KOREA = "place/korea"
_TAIWAN = "place/taiwan"
_COUNTRY_BY_LANGUAGE = {"ja": _JAPAN, "ko": _KOREA}
# The surest first.
_SIGNS_OF_A_COUNTRY = (
    (ConceptKind.PERIOD,),
    (ConceptKind.PLACE, ConceptKind.CULTURE, ConceptKind.WARE, ConceptKind.PERSON),
)
# Each of these is one character, and in the description of a thing is nearly always its decoration.
_CLEAR_MOTIFS = set(fold("龍鳳螭夔鶴鹿蝠蝶獅虎象馬魚鳥鴨鵝龜蟬蓮荷菊梅竹松桃蘭"))

# A maker's links and name keys, and the years in which the maker worked.
_Makers = tuple[tuple[ConceptLink, ...], tuple[NameKey, ...], Years | None]


class Enricher:
    """Remembers what it found in each value, since names, types and materials come again and again."""

    def __init__(self, vocabulary: Vocabulary, corrections: Corrections | None = None) -> None:
        self.vocabulary = vocabulary
        self.periods = Periods(vocabulary)
        self.people = People(vocabulary, self.periods)
        self._corrections = corrections or Corrections()
        self._classes = WorkClasses(vocabulary)
        self._read_title = lru_cache(_REMEMBERED)(TitleReader(vocabulary, self.periods, self._classes).read)
        self._read_value = lru_cache(_REMEMBERED)(partial(links_in_value, vocabulary))
        self._read_makers = lru_cache(_REMEMBERED)(self._find_makers)
        self._meanings_in_note = lru_cache(_REMEMBERED)(self._find_meanings_in_note)

    def concept(self, id: str) -> Concept | None:
        """Of the vocabulary, or a person whom it lacks."""
        if id.startswith(UNLISTED) and id.removeprefix(UNLISTED).strip():
            return unlisted_person(id.removeprefix(UNLISTED))
        return self.vocabulary.get(id)

    def enrich(self, record: UnionRecord, record_id: str = "") -> Enrichment:
        stated_years = None
        if record.year_from is not None and record.year_to is not None:
            stated_years = Years(record.year_from, record.year_to)
        enrichment = Enrichment()
        self._add_fields(enrichment, record, stated_years)
        makers_years = self._add_people(enrichment, record, stated_years)
        title_years, work_class = self._add_titles(enrichment, record, stated_years)
        self._add_notes(enrichment, record, work_class)

        forbidden = self._correct(enrichment, record, record_id)
        if stated_years is None and YEARS not in forbidden:
            enrichment.years = self._infer_years(enrichment, title_years, makers_years, forbidden)
        years = enrichment.years.years if enrichment.years else stated_years
        if years:
            for country in self._countries(enrichment, record):
                enrichment.mentions.update(self.periods.around(years, country))
        if forbidden:
            enrichment.mentions = {concept for concept in enrichment.mentions if self._is_allowed(concept, forbidden)}
        return enrichment

    def _add_fields(self, enrichment: Enrichment, record: UnionRecord, years: Years | None) -> None:
        for field in KINDS_BY_FIELD:
            for value in getattr(record, field)[:_MAX_VALUES]:
                enrichment.links += self._read_value(field, value)
        for field in ("periods", "dates"):
            for value in getattr(record, field)[:_MAX_VALUES]:
                enrichment.links += [ConceptLink(period, field, value) for period in self.periods.in_date(value, years)]

    def _add_people(self, enrichment: Enrichment, record: UnionRecord, years: Years | None) -> Years | None:
        """Returns the years in which its makers were all at work, or else the first of them."""
        shared_years = None
        for field in ("creators", "contributors"):
            for value in getattr(record, field)[:_MAX_VALUES]:
                links, keys, makers_years = self._read_makers(field, value, years)
                enrichment.links += links
                enrichment.names.update(keys)
                shared_years = _narrowed(shared_years, makers_years)
        for value in record.subjects[:_MAX_VALUES]:
            if not self.vocabulary.labelled(value) and (is_chinese_name(value) or value.isascii()):
                enrichment.names.update(name_keys([value], Qualifier.SUBJECT))
        return shared_years

    def _find_makers(self, field: str, value: str, work_years: Years | None) -> _Makers:
        links = []
        keys: list[NameKey] = []
        years = None
        for attribution in read_attributions(value):
            person, names = self.people.identify(attribution, work_years)
            if person is None:
                continue
            qualifier = attribution.qualifier
            if field == "contributors" and qualifier is Qualifier.MAKER:
                qualifier = Qualifier.CONTRIBUTOR
            links.append(ConceptLink(person, field, value, label_key(names[0]), qualifier))
            keys += name_keys(names, qualifier)
            life = attribution.life or person.years
            if life and qualifier is Qualifier.MAKER:
                is_approximate = person.are_years_approximate or "activ" in value
                years = _narrowed(years, working_years(life, is_approximate=is_approximate))
        return tuple(links), tuple(keys), years

    def _add_titles(
        self, enrichment: Enrichment, record: UnionRecord, stated_years: Years | None
    ) -> tuple[Years | None, WorkClass]:
        stated = [link for link in enrichment.links if not link.is_mention]
        work_class = self._classes.of(link.concept for link in stated)
        stated_kinds = {link.concept.kind for link in stated}
        years = None
        for title in record.titles[:_MAX_TITLES]:
            reading = self._read_title(title, work_class)
            work_class = reading.work_class
            for link in reading.links:
                if _is_overruled(link, record, stated_kinds, stated_years):
                    link = link._replace(is_mention=True)
                enrichment.links.append(link)
            if record.creators:
                enrichment.names.update(key._replace(is_author=False) for key in reading.names)
            else:
                enrichment.names.update(reading.names)
            years = years or reading.years
        return years, work_class

    def _add_notes(self, enrichment: Enrichment, record: UnionRecord, work_class: WorkClass) -> None:
        notes = "\n".join((*record.descriptions, *record.inscriptions, *record.index_terms))
        if notes:
            for key in set(self.vocabulary.find_keys(comparable(notes[:_MAX_NOTE_LENGTH]))):
                enrichment.mentions.update(self._meanings_in_note(key, work_class.is_picture))

    def _find_meanings_in_note(self, key: str, is_picture: bool) -> list[Concept]:
        """A note names other periods as often as the work's own."""
        concepts = [concept for concept in self.vocabulary.meanings_in_text(key) if concept.kind != ConceptKind.PERIOD]
        if len(key) == 1:
            is_clear = key in _CLEAR_MOTIFS and not is_picture
            concepts = [concept for concept in concepts if is_clear and concept.kind is ConceptKind.SUBJECT]
        return [concept for concept in concepts if not self._corrections.forbid_key(key, concept.id)]

    def _correct(self, enrichment: Enrichment, record: UnionRecord, record_id: str) -> set[str]:
        """Returns the ids that the record may not have. A word on the record outweighs one on a value."""
        forbidden = set()
        if self._corrections.has_values:
            forbidden = self._correct_values(enrichment, record)
        corrections = self._corrections.of_record(record_id)
        unlinked = {correction.concept_id for correction in corrections if not correction.is_linked}
        if unlinked:
            enrichment.links = [link for link in enrichment.links if self._is_allowed(link.concept, unlinked)]
        for correction in corrections:
            self._add_corrected_link(enrichment, correction, "", "")
        forbidden |= unlinked
        if forbidden:
            self._drop_names(enrichment, forbidden - {link.concept.id for link in enrichment.links})
        return forbidden

    def _correct_values(self, enrichment: Enrichment, record: UnionRecord) -> set[str]:
        """A link that another value gives stays."""
        forbidden = set()
        kept = []
        for link in enrichment.links:
            unlinked = self._corrections.forbidden_by(link)
            if not unlinked or self._is_allowed(link.concept, unlinked):
                kept.append(link)
            else:
                forbidden |= unlinked
        enrichment.links = kept
        for field, value in corrigible_values(record):
            for correction in self._corrections.of_value(value):
                self._add_corrected_link(enrichment, correction, field, value)
                if not correction.is_linked:
                    forbidden.add(correction.concept_id)
        if forbidden:
            forbidden -= {member.id for link in kept for member in self.vocabulary.lineage(link.concept)}
        return forbidden

    def _add_corrected_link(self, enrichment: Enrichment, correction: Correction, field: str, value: str) -> None:
        """It takes the place of any other link to the concept, which may have had another qualifier."""
        concept = self.concept(correction.concept_id)
        if concept and correction.is_linked:
            others = [link for link in enrichment.links if link.concept.id != concept.id]
            enrichment.links = [_corrected_link(concept, correction, field, value), *others]

    def _is_allowed(self, concept: Concept, forbidden: set[str]) -> bool:
        """What is not of the Qing is not of Qianlong's reign either."""
        return not any(member.id in forbidden for member in self.vocabulary.lineage(concept))

    def _drop_names(self, enrichment: Enrichment, forbidden: set[str]) -> None:
        """A name that is not that person's must not find the record as theirs by its sound."""
        people = [concept for concept in map(self.concept, forbidden) if concept and concept.kind is ConceptKind.PERSON]
        labels = [label.text for person in people for label in person.labels]
        sounds = {key.pinyin for key in name_keys(labels, Qualifier.MAKER)}
        enrichment.names = {key for key in enrichment.names if key.pinyin not in sounds}

    def _infer_years(
        self, enrichment: Enrichment, title_years: Years | None, makers_years: Years | None, forbidden: set[str]
    ) -> InferredYears | None:
        kinds = {concept.kind for concept in map(self.vocabulary.get, forbidden) if concept}
        if kinds & {ConceptKind.PERIOD, ConceptKind.PERSON}:
            title_years = None
            makers_years = None
        for link in enrichment.linked(ConceptKind.PERIOD, ConceptKind.CULTURE):
            years = link.concept.years
            if years is None or link.field == "dates":
                continue
            is_closer = link.concept.kind is ConceptKind.CULTURE and title_years and _is_narrower(years, title_years)
            if link.field != "titles" or title_years is None or is_closer:
                return InferredYears(years, link.field)
        if makers_years and (title_years is None or _is_narrower(makers_years, title_years)):
            return InferredYears(makers_years, "creators")
        if title_years:
            return InferredYears(title_years, "titles")
        return None

    def _countries(self, enrichment: Enrichment, record: UnionRecord) -> Iterable[str]:
        """Whose dynasties its years are given. With no sign of any country they are China's."""
        linked = [link for link in enrichment.links if not link.is_mention]
        for kinds in _SIGNS_OF_A_COUNTRY:
            signs = [link for link in linked if link.concept.kind in kinds and link.field != "subjects"]
            countries = {country for link in signs for country in self._countries_of(link)}
            if _TAIWAN in countries:
                countries.add(CHINA)
            if countries:
                return countries
        makers = [link.concept.labels[0].text for link in linked if link.field == "creators"]
        if makers and all(name.isascii() for name in makers) and not any(key.is_author for key in enrichment.names):
            return ()
        return [_COUNTRY_BY_LANGUAGE.get(language_of(record.title or ""), CHINA)]

    def _countries_of(self, link: ConceptLink) -> Iterator[str]:
        if link.qualifier and link.qualifier not in AUTHORSHIP:
            return
        yield from self.periods.countries_of(link.concept)


def _is_overruled(link: ConceptLink, record: UnionRecord, stated: set[ConceptKind], years: Years | None) -> bool:
    """What the holder states is never overridden by what a title seems to say."""
    kind = link.concept.kind
    if kind is ConceptKind.PERSON:
        return bool(record.creators) and link.qualifier in AUTHORSHIP
    if kind is ConceptKind.PERIOD:
        return years is not None and link.concept.years is not None and not link.concept.years.overlaps(years)
    return kind is ConceptKind.MATERIAL and bool(record.materials) and kind in stated


def _narrowed(years: Years | None, other: Years | None) -> Years | None:
    if years and other:
        return overlap(years, other) or years
    return years or other


def _is_narrower(years: Years, other: Years) -> bool:
    return years.overlaps(other) and years.last - years.first < other.last - other.first


def _corrected_link(concept: Concept, correction: Correction, field: str, value: str) -> ConceptLink:
    qualifier = correction.qualifier
    if concept.kind is ConceptKind.PERSON and qualifier is None:
        qualifier = Qualifier.SUBJECT if field == "subjects" else Qualifier.MAKER
    return ConceptLink(concept, field or "correction", value, qualifier=qualifier, is_inferred=True)
