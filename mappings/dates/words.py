"""The words of the grammar, and the notation in which its rules are written."""

import re
from enum import StrEnum
from fractions import Fraction

from mappings.dates.years import PeriodPart


class TokenKind(StrEnum):
    """A token's kind is one letter, so that a rule of the grammar is a regular expression over a clause's kinds."""

    SMALL = "n"  # a number that may count reign years or centuries
    LARGE = "l"
    ORDINAL = "o"
    TENS = "d"  # 1930s
    CYCLIC = "g"
    PERIOD = "a"  # a name that is only a dynasty, a period or a country
    REIGN = "r"  # a name that may be a ruler or an era
    AGE = "k"  # 時代, dynasty
    YEAR = "y"
    DECADE = "t"
    CENTURY = "c"
    MILLENNIUM = "m"
    LEADING = "p"  # a part named before its whole
    TRAILING = "q"
    FRONT = "f"  # 前, which its neighbours make BCE, TRAILING or EARLIER
    CIRCA = "s"
    BCE = "b"
    CE = "e"
    AGO = "h"
    PRE_REPUBLIC = "j"
    PRESENT = "z"
    BEFORE = "u"
    AFTER = "v"
    EARLIER = "i"
    LATER = "w"
    TO = "T"
    OR = "O"
    OPEN = "B"
    CLOSE = "D"
    COMMA = "C"
    STOP = "S"
    FILLER = "F"
    UNKNOWN = "x"


def compile_rule(source: str) -> re.Pattern[str]:
    """A regular expression in which the name of a TokenKind stands for one token of that kind."""
    letters = re.sub(r"\b[A-Z][A-Z_]+\b", lambda name: TokenKind[name[0]], source)
    return re.compile(letters, re.VERBOSE)


WORDS = {
    TokenKind.AGE: "代|朝|時代|時期|王朝|帝國|年間|期間|年製|年造|御製|款|窯|帝|皇帝|天皇|시대|왕조|연간|년간|대왕|"
    "dynasty|dynasties|period|periods|era|reign|culture|phase|empire|kingdom|mark|mark and period|emperor|age",
    TokenKind.YEAR: "年|載|年度|년|년도",
    TokenKind.DECADE: "年代|년대",
    TokenKind.CENTURY: "世紀|세기|century|centuries|cent|cantury",
    TokenKind.MILLENNIUM: "千紀|千年紀|millennium|millennia|millenium",
    TokenKind.FRONT: "前",
    TokenKind.CIRCA: "約|大約|左右|前後|頃|ごろ|ころ|경|c|ca|circa|about|around|approx|approximately|"
    "약|무렵|vers|env|environ|um|gegen|etwa|omstreeks|rond|hacia|verso|khoang",
    TokenKind.BCE: "西元前|公元前|紀元前|기원전|bc|bce|b.c|b.c.e|b. c|b. c. e",
    TokenKind.CE: "西元|公元|西曆|公曆|紀元|서기|ad|ce|a.d|c.e|a. d",
    TokenKind.AGO: "距今|bp|b.p|years ago",
    TokenKind.PRE_REPUBLIC: "民前|民國前|中華民國前|民國紀元前",
    TokenKind.PRESENT: "今|現在|present|now|today",
    TokenKind.BEFORE: "早於|不晚於|before|pre|prior to|no later than|not after|avant|vor|voor|antes de|truoc",
    TokenKind.AFTER: "晚於|不早於|after|post|since|no earlier than|not before|apres|nach|despues de|sau",
    TokenKind.EARLIER: "以前|之前|이전",
    TokenKind.LATER: "後|以後|之後|以降|以來|이후",
    TokenKind.TO: "-|–|~|..|至|到|迄|から|to|until|till|through|부터|bis|tot|den",
    TokenKind.OR: "/|、|&|或|及|與|和|または|or|and|et|ou|und|oder",
    TokenKind.OPEN: "(",
    TokenKind.CLOSE: ")",
    TokenKind.COMMA: ",|・",
    TokenKind.STOP: ";|。",
    TokenKind.FILLER: '.|?|·|"|「|」|於|為|是|傳|自|從|間|之|的|之際|之交|'
    "歲次|歲在|風格|改製|製|作|中國|臺灣|不分期|未分期|"
    "或以後|或以前|或之後|或之前|或更晚|或更早|或略晚|或略早|或稍晚|或稍早|"
    "까지|nam|nien hieu|vua|trieu|thoi|doi|"
    "of|the|in|from|between|dated|probably|possibly|china|chinese|taiwan|style|or later|or earlier|or after|or before",
    TokenKind.UNKNOWN: "不明|未明|說明|清明|不清|現代|近代|當代|古代",
}


def _part(start: int, end: int, denominator: int) -> PeriodPart:
    return PeriodPart(Fraction(start, denominator), Fraction(end, denominator))


EARLY = _part(0, 1, 3)

# For each part of a period, the words that stand before the period, and those that stand after it.
PARTS = {
    EARLY: ("early|earlier|first third|1st third", "早|早期|前期|前葉|전기|초반"),
    _part(1, 2, 3): ("mid|middle|second third|2nd third", "中|中期|中葉|中頃|중기|중엽|중반"),
    _part(2, 3, 3): ("late|later|last third|3rd third", "晚|晚期|後期|後葉|후기"),
    _part(0, 1, 5): ("beginning|start", "初|初期|初年|初葉|初頭|초|초기|초엽"),
    _part(4, 5, 5): ("end|final", "末|末期|末年|末葉|말|말기|말엽"),
    _part(0, 1, 2): ("first half|1st half", "前半|前半期|前半葉|上半|上半期|上半葉|上葉|전반"),
    _part(1, 2, 2): ("second half|2nd half|last half|latter half", "後半|後半期|後半葉|下半|下半期|下半葉|下葉|후반"),
    _part(0, 1, 4): ("first quarter|1st quarter", "第一四半期|第1四半期"),
    _part(1, 2, 4): ("second quarter|2nd quarter", "第二四半期|第2四半期"),
    _part(2, 3, 4): ("third quarter|3rd quarter", "第三四半期|第3四半期"),
    _part(3, 4, 4): ("fourth quarter|4th quarter|last quarter|final quarter", "第四四半期|第4四半期"),
    _part(0, 3, 4): ("first three quarters", ""),
    _part(-1, 1, 10): ("turn", ""),
}

ORDINALS = (
    "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|eleventh|twelfth|thirteenth|fourteenth|"
    "fifteenth|sixteenth|seventeenth|eighteenth|nineteenth|twentieth|twenty-first"
)

# Eras named by words so common that they are only believed beside a year or a dynasty.
EVERYDAY = (
    "神武|興隆|順天|重興|洪福|盛德|陽和|紹隆|開大|建新|永盛|永慶|昌王|chinh tri|선조|"
    "대정|동치|가경|文化|文明|普通|天文|治安|永久|延長|保安|如意|長安|長壽|先天|維新|上元|大成|養老|大觀|"
    "genji|roc|onin|joo|dade"
)
