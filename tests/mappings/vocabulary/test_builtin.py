from collections import Counter

import pytest

from mappings.vocabulary.builtin import builtin_concepts
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.label_keys import comparable, label_key, label_keys
from mappings.vocabulary.notation import read_concepts
from mappings.vocabulary.vocabulary import builtin_vocabulary


def test_each_concept_has_its_own_id_and_labels_in_both_languages():
    concepts = builtin_concepts().concepts
    assert [id for id, count in Counter(concept.id for concept in concepts).items() if count > 1] == []
    assert [concept.id for concept in concepts if {"zh", "en"} - {label.language for label in concept.labels}] == []


def test_every_reference_leads_to_a_concept_and_never_round_in_a_circle():
    vocabulary = builtin_vocabulary()
    for concept in vocabulary:
        assert all(map(vocabulary.get, concept.broader + concept.context)), concept.id
        assert all(concept not in vocabulary.lineage(broader) for broader in vocabulary.broader(concept)), concept.id


def test_years_run_forwards_and_a_life_is_no_longer_than_a_life():
    for concept in builtin_vocabulary():
        if concept.years:
            longest = 110 if concept.kind is ConceptKind.PERSON else 100_000
            assert 0 <= concept.years.last - concept.years.first <= longest, concept.id


def test_it_has_every_kind_and_hundreds_of_people_with_years():
    concepts = list(builtin_vocabulary())
    assert {concept.kind for concept in concepts} == set(ConceptKind)
    assert len([concept for concept in concepts if concept.kind is ConceptKind.PERSON and concept.years]) > 1000


@pytest.mark.parametrize(
    ("label", "broader"),
    [
        ("杜賣契", "deed"),
        ("族譜", "genealogy"),
        ("拓片", "rubbing"),
        ("蟒", "costume"),
        ("剔紅", "lacquer"),
        ("蒔絵", "漆"),
    ],
)
def test_a_narrower_term_leads_to_its_broader_one(label, broader):
    vocabulary = builtin_vocabulary()
    lineage = {member for concept in vocabulary.labelled(label) for member in vocabulary.lineage(concept)}
    assert lineage & set(vocabulary.labelled(broader))


def test_spellings_of_a_label_share_a_key_which_a_comma_breaks():
    spellings = ["Hanging Scrolls", "hanging-scroll", "ＨＡＮＧＩＮＧ scroll."]
    assert set(label_keys(spellings)) == {label_key("hanging scroll")}
    assert label_key("ink stone") not in comparable("Ink, stone")
    assert label_key("pine") not in comparable("porcupine")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (" bowl | 碗", "indent"),
        ("Bowl | 碗", "lower-case"),
        ("bowl | 碗 | | | year=1", "not one of"),
        ("a | | | | years=1", "like"),
    ],
)
def test_a_mistake_in_the_notation_is_named_with_its_line(line, said):
    with pytest.raises(ValueError, match=f"mine.txt line 2: .*{said}"):
        read_concepts(f"[object]\n{line}", "mine.txt")
