"""What the headings of a vocabulary's table mean, in English and in Chinese."""

import re
from enum import Enum, auto
from typing import NamedTuple

from mappings.characters import fold
from mappings.vocabulary.concepts import ConceptKind


class Role(Enum):
    KEY = auto()
    NAME = auto()
    VARIANT = auto()
    HIDDEN = auto()
    PINYIN = auto()
    BROADER = auto()
    KIND = auto()
    YEARS = auto()
    FIRST_YEAR = auto()
    LAST_YEAR = auto()
    COURTESY_NAME = auto()
    ART_NAME = auto()
    NOTE = auto()
    LINK = auto()
    ULAN = auto()


class Column(NamedTuple):
    role: Role
    language: str = ""
    # Only a table of people has it.
    is_of_people: bool = False


def _compact(text: str) -> str:
    return re.sub(r"[\W_]+", "", fold(text))


def _words(text: str) -> list[str]:
    return [_compact(word) for word in text.split()]


_ROLES = {
    Role.KEY: "id identifier key code uri no number 編號 代碼 識別碼 序號",
    Role.NAME: "name label term word concept title prefLabel preferred preferred_name preferred_term preferred_label "
    "名 名稱 詞 詞彙 術語 主題詞 標目 權威名稱 譯名",
    Role.VARIANT: "alt alts alt_name alt_names altLabel altLabels alternative alternatives alternative_names "
    "alternate_names synonym synonyms variant variants variant_names alias aliases other_names aka used_for uf "
    "別名 異名 別稱 又名 又稱 同義詞 其他名稱",
    Role.HIDDEN: "hidden hiddenLabel hiddenLabels",
    Role.PINYIN: "pinyin romanisation romanization wade_giles 拼音 漢語拼音 羅馬拼音",
    Role.BROADER: "broader broader_id broader_term broader_terms parent parent_id bt 上位 上位詞 廣義詞 上層 上層詞",
    Role.KIND: "kind type 種類 類型 類別",
    Role.YEARS: "years dates date 年代 起訖年",
    Role.FIRST_YEAR: "year_from from start begin 起年",
    Role.LAST_YEAR: "year_to to end 迄年 訖年",
    Role.NOTE: "note notes scopeNote definition description 註 備註 附註 說明 定義 範圍註",
    Role.LINK: "link links url urls exactMatch sameAs 連結 鏈接 網址",
}
_ROLES_OF_PEOPLE = {
    Role.NAME: "person artist maker creator artist_name 姓名 人名 作者 畫家 藝術家",
    Role.YEARS: "life lifespan 生卒 生卒年",
    Role.FIRST_YEAR: "born birth birth_year 生年",
    Role.LAST_YEAR: "died death death_year 卒年",
    Role.COURTESY_NAME: "zi courtesy_name courtesy_names 字 表字",
    Role.ART_NAME: "hao art_name art_names sobriquet 號 別號 字號",
    Role.ULAN: "ulan ulan_id",
}
_LANGUAGES = {
    "zh": "zh-Hant zh-Hans zh-TW zh-CN zho chi zh cn chinese 中文 漢語 繁體 簡體",
    "en": "en-GB en-US eng en english 英文 英語",
    "ja": "jpn ja jp japanese 日文 日語",
    "ko": "kor ko korean 韓文 韓語",
}
_KINDS = {
    ConceptKind.OBJECT: "objects object_type 器物 器形 物件 器類",
    ConceptKind.FORMAT: "formats 形制 裝裱",
    ConceptKind.MATERIAL: "materials medium 材質 材料 質材",
    ConceptKind.TECHNIQUE: "techniques 技法 工藝",
    ConceptKind.WARE: "wares kiln kilns 窯 窯口 窯系",
    ConceptKind.SCRIPT: "scripts 書體",
    ConceptKind.SUBJECT: "subjects motif motifs 主題 題材 紋飾",
    ConceptKind.PERIOD: "periods dynasty reign 時代 朝代 時期",
    ConceptKind.CULTURE: "cultures 文化",
    ConceptKind.PLACE: "places 地名 地點",
    ConceptKind.PERSON: "persons people artist 人 人名 人物 作者",
}

_COLUMNS = {word: Column(role) for role, words in _ROLES.items() for word in _words(words)}
_COLUMNS |= {word: Column(role, "", True) for role, words in _ROLES_OF_PEOPLE.items() for word in _words(words)}
_KIND_BY_WORD = {word: kind for kind, words in _KINDS.items() for word in _words(f"{kind} {words}")}
_LANGUAGE_BY_WORD = {word: language for language, words in _LANGUAGES.items() for word in _words(words)}


def read_heading(heading: str) -> Column | None:
    """A language may stand before or after the role, or alone: name_zh, 英文別名, ja."""
    text = _compact(heading)
    if text in _COLUMNS:
        return _COLUMNS[text]
    for word, language in _LANGUAGE_BY_WORD.items():
        if text == word:
            return Column(Role.NAME, language)
        for rest in (text.removeprefix(word), text.removesuffix(word)):
            if rest in _COLUMNS:
                return _COLUMNS[rest]._replace(language=language)
    return None


def read_kind(text: str) -> ConceptKind | None:
    return _KIND_BY_WORD.get(_compact(text))
