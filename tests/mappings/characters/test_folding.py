import sys
import tomllib
import unicodedata
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mappings.characters
from mappings.characters import fold

TABLE = Path(mappings.characters.__file__).with_name("variants.txt")
CORRECTIONS = Path(__file__).resolve().parents[3] / "scripts" / "variant_corrections.toml"

TOGETHER = """
    臺/台 爲/為/为 塡/填 盌/碗/椀 靑/青 畬/畲 敎/教 鐵/铁/鉄 滿洲/満洲/满洲 淸/清 中华书局/中華書局 乾隆/干隆
    裏/裡/里 峯/峰 羣/群 綫/線/线 鑑/鑒/鉴 蹟/跡/迹 並/并 戶/戸/户 說/説/说 内/內 國寶/国宝 龍/竜/龙 佛/仏 繪/絵/绘
    圖/図/图 廣/広/广 澀/渋/涩 金絲/金糸 蟲/虫 餘/余 壺/壷/壶 窯/窰/窑 彝/彛 鳳/鳯 臺灣/台湾 高/髙/⾼ 長/⻑
    二〇〇八/二○○八 ＡＢＣ１２/abc12 ｶﾞﾗｽ/ガラス ㍻/平成 Café/cafe Hōryū-ji/horyu-ji Straße/STRASSE Øre/ore
    Œuvre/oeuvre İznik/iznik Chʻien/ch'ien Śākyamuni/sakyamuni Huế/hue ΑΘΉΝΑ/αθηνα ٣/3 \uf900/豈
"""
APART = """
    芸/藝 弁/辨/辯/瓣 欠/缺 缶/罐 予/豫/余 連/聯 沪/濾 完/煙 寡/關 燒/簫 簡/耕 板/版 他/她/它 沫/沬 桌/棹 瓷/磁
    象/像 坐/座 盤/槃 崎/埼 條/糶 己/已/巳 戊/戌/戍 日/曰 土/士 未/末 王/玉 清/青 圭/珪 一/壹 二/貳 三/參 四/肆
    五/伍 六/陸 十/拾 百/佰 千/仟 〇/零 萬/卍 カ/ガ/力 は/ば/ぱ ロ/口/□ 가/각/거 कि/क กี/ก
"""
SEARCH_TERMS = "鼎尊卣壺盤簋爵觚斝觶鬲甗盉匜罍豆敦簠盨觥鐘鏡瓶碗杯一二三四五六七八九十百千萬"


def classes():
    return [line for line in TABLE.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


def corrections(section):
    return " ".join(tomllib.loads(CORRECTIONS.read_text(encoding="utf-8"))[section].values()).split()


@pytest.mark.parametrize("forms", TOGETHER.split())
def test_forms_of_one_word_fold_together(forms):
    assert len({fold(form) for form in forms.split("/")}) == 1


@pytest.mark.parametrize("words", APART.split())
def test_different_words_stay_apart(words):
    assert [pair for pair in combinations(words.split("/"), 2) if fold(pair[0]) == fold(pair[1])] == []


def test_vessels_and_numerals_stay_useful_search_terms():
    everyday = [bytes([lead, trail]).decode("big5", "ignore") for lead in range(0xA4, 0xC7) for trail in range(64, 255)]
    keys = {fold(term) for term in SEARCH_TERMS}
    assert len(keys) == len(SEARCH_TERMS)
    assert {character for character in everyday if fold(character) in keys} - set(SEARCH_TERMS) == set("鍾盃韆")


def test_no_class_has_grown_by_chaining():
    assert max(map(len, classes())) <= 10


def test_every_character_of_the_table_folds_to_the_first_of_its_line():
    assert [line for line in classes() if fold(line) != line[0] * len(line)] == []


def test_the_table_holds_our_corrections():
    assert [group for group in corrections("join") if len(set(fold(group))) > 1] == []
    assert [group for group in corrections("part") if len(set(fold(group))) < len(group)] == []


@pytest.mark.parametrize("invisible", "\ufe00\ufe0f\U000e0100\u200b\u200d\u2060\ufeff\u00ad\u202a")
def test_selectors_and_invisible_characters_are_dropped(invisible):
    assert fold(f"葛{invisible}城") == "葛城"


def test_punctuation_and_space_are_kept_in_their_narrow_form():
    assert fold("（清）　玉，「山」。") == "(清) 玉,「山」。"


def test_kana_and_hangul_come_out_composed():
    assert fold(unicodedata.normalize("NFD", "ガラス 청자")) == "ガラス 청자"


def test_a_folded_character_folds_no_further():
    assigned = (
        character
        for character in map(chr, range(sys.maxunicode + 1))
        if unicodedata.category(character) not in ("Cn", "Co", "Lo")
    )
    folded = fold(" ".join(assigned))
    assert fold(folded) == folded


@given(st.text())
def test_composed_and_decomposed_text_fold_alike(text):
    assert fold(unicodedata.normalize("NFD", text)) == fold(unicodedata.normalize("NFC", text)) == fold(fold(text))


@given(st.text(st.characters(min_codepoint=0x4E00, max_codepoint=0x9FFF)))
def test_a_character_folds_the_same_in_any_company(text):
    assert fold(text) == "".join(map(fold, text))
