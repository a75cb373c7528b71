import shutil
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mappings.characters import fingerprint, fold, spaced_tokens, spans, tokens, tokens_as_typed, version

AWKWARD = (
    "臺台𠮷々○□\ue000かｶﾞ゛\u3099가\u1100\u1161\u11a8ㄱㅏ㍻㈠½ßİæés1٣_|,， \n\t\u0301\u0345\u0e38\u200b\ufe00\ud800"
)
texts = st.text(st.sampled_from(AWKWARD)) | st.text()

CUTS = {
    "青花瓶": "青 花 瓶",
    "000975N000": "000975 n 000",
    "故銅002345": "故 銅 002345",
    "清，玉": "清 _ 玉",
    "清 　 玉": "清 _ 玉",
    "「清」、（玉）。": "清 _ 玉",
    "清_玉|山": "清 _ 玉 _ 山",
    "清\u200b玉": "清 玉",
    "清 Qing 玉, 12 件": "清 qing 玉 12 件",
    "高12.5公分": "高 12 5 公 分",
    "12½ in.": "12 1 2 in",
    "blue-and-white": "blue and white",
    "Chʻien-lung": "ch ien lung",
    "人々〇□□": "人 々 〇 □ □",
    "𠤕\U00031350\ue000\U000f0001\U00100001": "𠤕 \U00031350 \ue000 \U000f0001 \U00100001",
    "ｶﾞﾗｽ・ビーズ": "ガ ラ ス _ ビ ー ズ",
    "청자 ㄅㄆ": "청 자 _ ㄅ ㄆ",
    "बुद्ध Будда": "बुद्ध будда",
    "": "",
    " ，。-_ ": "",
}
PLURALS = """
    scroll/scrolls box/boxes vase/vases glass/glasses lily/lilies knife/knives leaf/leaves man/men horse/horses
    Buddha/Buddhas woman/women horseman/horsemen specimen/specimens child/children dish/dishes brush/brushes
    bronze/bronzes axe/axes niche/niches torch/torches lotus/lotuses iris/irises canvas/canvases guru/gurus
    dakini/dakinis magpie/magpies tie/ties fly/flies hero/heroes shoe/shoes toe/toes olive/olives shelf/shelves
    sleeve/sleeves stele/stelae goose/geese house/houses monkey/monkeys fan/fans phoenix/phoenixes die/dies
"""


@pytest.mark.parametrize(("text", "expected"), CUTS.items())
def test_text_is_cut_into_characters_numbers_and_words(text, expected):
    assert tokens(text) == expected.split()


@pytest.mark.parametrize("pair", PLURALS.split())
def test_a_plural_meets_its_singular(pair):
    one, many = pair.split("/")
    assert tokens(one) == tokens(many)


@pytest.mark.parametrize("pair", ["ware/war", "pine/pin", "yue/yu", "his/hi", "news/new", "painter/painting", "as/a"])
def test_words_that_only_look_related_stay_apart(pair):
    one, other = pair.split("/")
    assert tokens(one) != tokens(other)


def test_tokens_as_typed_keep_variants_accents_and_plurals():
    assert tokens_as_typed("台，臺 Ｃafe\u0301s") == ["台", "_", "臺", "cafés"]


@given(texts)
def test_tokens_as_typed_stand_position_for_position(text):
    for typed, token in zip(tokens_as_typed(text[:40]), tokens(text[:40]), strict=True):
        assert typed == token or tokens(typed) == [token]


@given(texts)
def test_folding_first_changes_no_token(text):
    assert tokens(fold(text)) == tokens(text)


@given(texts, st.sampled_from(["", "a", "7", "𐐨", "æ"]))
def test_every_token_is_safe_to_index(text, repeated):
    text += repeated * 300
    every = tokens(text) + tokens_as_typed(text)
    assert [token for token in every if token.split() != [token] or "|" in token or len(token.encode()) > 200] == []


def test_a_flood_of_marks_is_one_token():
    assert len(tokens("a" + "\u0e48\u0e38" * 100_000)) == 1


@pytest.mark.parametrize(
    ("text", "queries", "marked"),
    [
        ("清 乾隆 臺灣地圖", ["台湾"], ["臺灣"]),
        ("乾，隆 乾 隆 乾隆", ["乾隆"], ["乾隆"]),
        ("乾，「隆」", ["乾 隆"], ["乾，「隆"]),
        ("青花瓷瓶與青花", ["花瓷", "青花", "瓶"], ["青花瓷瓶", "青花"]),
        ("Straße, two Hanging  Scrolls.", ["hanging scroll"], ["Hanging  Scrolls"]),
        ("Cafe\u0301 scrollwork", ["café", "scroll"], ["Cafe\u0301"]),
        ("\u200b㍻の葛\U000e0100城", ["成", "葛"], ["㍻", "葛\U000e0100"]),
        ("ｶﾞﾗｽとカ", ["ガ"], ["ｶﾞ"]),
        (unicodedata.normalize("NFD", "고려청자"), ["청"], [unicodedata.normalize("NFD", "청")]),
        ("故銅000975N000", ["000975"], ["000975"]),
        ("玉", ["", "山"], []),
        ("", ["玉"], []),
    ],
)
def test_spans_mark_the_text_as_it_was_written(text, queries, marked):
    assert [text[start:end] for start, end in spans(text, [tokens(query) for query in queries])] == marked


@given(texts)
def test_every_token_of_a_text_can_be_marked_in_it(text):
    for token in set(tokens(text)) - {"_"}:
        found = spans(text, [[token]])
        assert found
        assert all(token in tokens(text[start:end]) for start, end in found)


@pytest.mark.parametrize("name", ["variants.txt", "folding.py", "tokeniser.py", "plurals.py"])
def test_the_version_changes_with_the_table_and_the_rules(name, tmp_path, monkeypatch):
    before = version()
    copy = shutil.copytree(Path(fingerprint.__file__).parent, tmp_path / "characters")
    monkeypatch.setattr(fingerprint, "__file__", str(copy / "versioning.py"))
    assert version.__wrapped__() == before
    (copy / name).write_bytes((copy / name).read_bytes() + b"#")
    assert version.__wrapped__() != before


@given(st.lists(st.text() | st.text("青淸 ，|1２as\ufdd1\0ｶﾞ\u3099か\u1100\u1161é½") | st.just("a" * 60), max_size=4))
def test_the_quick_way_gives_the_same_tokens(values):
    assert spaced_tokens(values).split() == " | ".join(" ".join(tokens(value)) for value in values).split()
