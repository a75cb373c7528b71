"""Takes a statement of authorship apart: "Attributed to Wen Zhengming (Chinese, 1470–1559)", "（傳）明 文徵明 繪"."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from mappings.characters import fold
from mappings.dates import Years
from mappings.names.surnames import HAN


class Qualifier(StrEnum):
    """How a person stands to a work."""

    MAKER = "maker"
    ATTRIBUTED = "attributed"
    # A copy, or a work in the manner or of the circle of.
    AFTER = "after"
    CONTRIBUTOR = "contributor"
    SUBJECT = "subject"


@dataclass(frozen=True)
class Attribution:
    # The forms in which the one name is given, the main one first. One in characters may begin with a dynasty.
    names: tuple[str, ...]
    qualifier: Qualifier
    life: Years | None


_MAX_LENGTH = 300
_MAX_LIFE = 110
_CJK = f"{HAN}々ぁ-ゖァ-ヺー가-힣□"
_PLAIN_WORD = r"(?<![\w-])(?:{})(?![\w'-])"

_QUALIFIERS = (
    (
        Qualifier.AFTER,
        _PLAIN_WORD.format(
            r"(?:cop(?:y|ied) )?after|(?:in )?(?:the )?(?:style|manner|tradition|spirit) of|imitating|imitation of"
            r"|(?:copy|follower|imitator|school|workshop|studio|circle|pupil|forgery) of"
        )
        + r"|(?:^|(?<=[\s(]))[仿倣臨临摹]|[仿倣](?=\)|$)",
    ),
    (
        Qualifier.ATTRIBUTED,
        _PLAIN_WORD.format(
            r"(?:(?:formerly|traditionally|previously) )?(?:attributed|ascribed|attrib\.?|attr\.?)(?: to)?"
            r"|(?:possibly|probably)(?: by)?"
        )
        + r"|(?:^|(?<=[\s(]))[舊旧]?[傳传伝][為为稱称]?|(?<=\s)[傳传伝]$|\?",
    ),
)
_BETWEEN_PEOPLE = re.compile(r"\s*(?:[;|、/&]|\band\b)\s*(?![^(]*\))")
_BRACKETS = str.maketrans("[〔【]〕】", "((()))")
_BRACKETED = re.compile(r"\(([^()]*)\)?")
_LIFE = re.compile(r"(?<!\d)(\d{3,4})\??\s*[-–—~～至]\s*(?:[a-z.]+\s*)?(\d{2,4})(?!\d)")
_YEARS_AND_AFTER = re.compile(r",?\s*(?:\b(?:active|act|born|died|ca?|b|d|fl)\b\.?\s*)*\d{3,4}.*", re.IGNORECASE)
_ROLE_BEFORE = re.compile(
    r"^(?:[^\s:]{1,12}:|(?:(?:painted|made|designed|written|carved|calligraphy|painting)\s+)?by\b|artist\b)\s*",
    re.IGNORECASE,
)
_ROLE_AFTER = re.compile(
    r"(?:,\s*(?:artist|author|painter|calligrapher|photographer|editor|chinese|japanese|korean)\b.*"
    r"|\s+[等撰著編编繪绘畫画書书筆笔作製制造刻纂修輯辑譯译攝摄影題题款主]+)$",
    re.IGNORECASE,
)
_CJK_NAME = re.compile(rf"[{_CJK}](?:[{_CJK}\s,·・]*[{_CJK}])?")
_NAME_IN_LETTERS = re.compile(rf"[^\W\d_{_CJK}][^\d{_CJK}()]*")
_NOBODY = re.compile(
    fold("佚名|無名|無款|不詳|未詳|不明|待考|未知|闕名|^無$|^作者$")
    + r"|\b(?:unknown|anonymous|unidentified|various|anon|artists?|maker|none|n/a)\b"
)
_ORGANISATION = re.compile(
    fold(r"...[館所局會社院廠窯處署部校堂坊店府]$|公司|政府|大學|中心|工作室")
    + r"|\b(?:museum|library|company|co|inc|ltd|university|press|factory|kilns?|ware|school|workshops?|institute"
    r"|society|department|ministry|office|archives?|studio|dynasty|period|century|culture|people)\b"
)


@lru_cache(maxsize=20_000)
def read_attributions(statement: str) -> tuple[Attribution, ...]:
    """One for each person that it names. Neither "unknown" nor an organisation is one."""
    plain = unicodedata.normalize("NFKC", statement[:_MAX_LENGTH]).translate(_BRACKETS)
    attributions = [_read_one(part) for part in _BETWEEN_PEOPLE.split(plain)]
    return tuple(attribution for attribution in attributions if attribution.names)


def _read_one(text: str) -> Attribution:
    life = _read_life(text)
    qualifier = Qualifier.MAKER
    for candidate, pattern in _QUALIFIERS:
        text, count = re.subn(pattern, " ", text, flags=re.IGNORECASE)
        if count and qualifier is Qualifier.MAKER:
            qualifier = candidate
    main = _YEARS_AND_AFTER.sub("", _BRACKETED.sub(" ", text)).strip()
    names = _names_in(_ROLE_AFTER.sub("", _ROLE_BEFORE.sub("", main)))
    if any(_NOBODY.search(fold(name)) or _ORGANISATION.search(fold(name)) for name in names):
        return Attribution((), qualifier, life)
    if names:
        # Brackets hold another name, as in 朱耷 (八大山人), as often as a dynasty or a nationality.
        for bracketed in _BRACKETED.findall(text):
            names += _names_in(_YEARS_AND_AFTER.sub("", bracketed))
    return Attribution(tuple(names), qualifier, life)


def _names_in(text: str) -> list[str]:
    matches = sorted([*_CJK_NAME.finditer(text), *_NAME_IN_LETTERS.finditer(text)], key=re.Match.start)
    names = [" ".join(match[0].strip(" ,.:-").split()) for match in matches]
    return [name for name in names if len(name) > 1]


def _read_life(text: str) -> Years | None:
    match = _LIFE.search(text)
    if match is None:
        return None
    first = int(match[1])
    # 1736–95 is 1736 to 1795.
    last = int(match[1][: -len(match[2])] + match[2])
    if not 0 < last - first <= _MAX_LIFE:
        return None
    return Years(first, last)
