"""The languages that a record states, as ISO 639 codes: of two letters where there is one, and otherwise of three."""

import re
from functools import cache, lru_cache

from babel import Locale
from babel.core import get_global

from mappings.characters import fold

MAX_STATEMENT_LENGTH = 300

# Labels in English and Chinese, then other names: for what the Unicode CLDR lacks, or calls otherwise than catalogues.
_LANGUAGES = {
    "zh": "Chinese/中文/漢語/華語/國語/中國語/普通話/漢字/Mandarin/Mandarin Chinese/중국어/cn/cht/chs",
    "lzh": "Literary Chinese/文言文/古漢語/Classical Chinese/zh-classical",
    "nan": "Min Nan/閩南語/臺語/臺灣臺語/臺灣閩南語/福佬話/Taiwanese/Hokkien/Taiwanese Hokkien/Southern Min/zh-min-nan",
    "hak": "Hakka/客語/臺灣客語",
    "yue": "Cantonese/粵語/廣東話",
    "ja": "Japanese/日文/和文/jp/jap",
    "ko": "Korean/韓文/朝鮮語/諺文",
    "mnc": "Manchu/滿文/滿洲語",
    "mn": "Mongolian/蒙古文/蒙文",
    "txg": "Tangut/西夏文",
    "zkt": "Kitan/契丹文/Khitan",
    "juc": "Jurchen/女真文",
    "ami": "Amis/阿美語/Pangcah",
    "tay": "Atayal/泰雅語/Tayal",
    "pwn": "Paiwan/排灣語",
    "bnn": "Bunun/布農語",
    "pyu": "Puyuma/卑南語",
    "dru": "Rukai/魯凱語",
    "tsu": "Tsou/鄒語",
    "xsy": "Saisiyat/賽夏語",
    "tao": "Yami (Tao)/雅美（達悟）語/雅美語/達悟語/Yami",
    "ssf": "Thao/邵語",
    "ckv": "Kavalan/噶瑪蘭語",
    "trv": "Seediq and Truku/賽德克語、太魯閣語/賽德克語/太魯閣語/Seediq/Sediq/Truku",
    "szy": "Sakizaya/撒奇萊雅語",
    "xnb": "Kanakanavu/卡那卡那富語/Kanakanabu",
    "sxr": "Saaroa/拉阿魯哇語/Hla'alua",
    "fos": "Siraya/西拉雅語/新港語",
    "pzh": "Pazeh/巴宰語/Pazih",
}
# Codes that name no language, and those that are far more often a slip (a country, "not applicable") than meant.
_NOT_LANGUAGES = {"und", "mul", "zxx", "mis", "root", "tw", "kr", "ch", "na", "nil"}
_NAMING_LOCALES = ("en", "zh_Hant", "zh_Hans", "ja", "ko")
_OWN_NAME_LOCALES = ("de", "fr", "nl", "es", "pt", "it", "ru", "vi", "th", "id")
# The characters that stand for a language in 中英文 and 滿漢合璧.
_INITIALS = "中漢英日韓法德俄滿蒙藏梵荷"

_SEPARATOR = re.compile(r"[,;/|、+&()\[\]]|\b(?:and|with)\b|[及與]|(?<=[文語])和")
_ADDRESS = re.compile(r"https?://(?:id\.loc\.gov|(?:www\.)?lexvo\.org|publications\.europa\.eu)/\S*/(\w+)(?:\.html)?/?")
_TAG = re.compile(r"([a-z]{2,3})(?:[-_][a-z\d]{2,8})+")
_QUALIFIER = re.compile(fold(r"^(?:in|traditional|simplified|modern) |^(?:繁體|正體|簡體|現代)| language$|\.$"))
_ENDING = re.compile(fold("族?(?:語文|[語文話])$"))
_RUN_OF_INITIALS = re.compile(fold(f"((?:[{_INITIALS}][文、,/]?){{2,}})(?:[雙三四]?[文語體]|對照|合璧)+"))
_RUN_OF_CODES = re.compile("(?:[a-z]{3}){2,}")


@lru_cache(maxsize=5_000)
def language_codes(texts: tuple[str, ...]) -> tuple[str, ...]:
    codes = [code for text in texts for code in _codes_in(fold(text[:MAX_STATEMENT_LENGTH]))]
    return tuple(dict.fromkeys(codes))


def language_label(code: str, language: str) -> str | None:
    is_chinese = language.startswith("zh")
    if code in _LANGUAGES:
        english, chinese, *_ = _LANGUAGES[code].split("/")
        return chinese if is_chinese else english
    english_name = _names_in("en").get(code)
    if is_chinese:
        return _names_in("zh_Hant").get(code, english_name)
    return english_name


def _codes_in(text: str) -> list[str]:
    text = _ADDRESS.sub(r"\1", text)
    text = _RUN_OF_INITIALS.sub(lambda match: "".join(f"{initial}文," for initial in match[1]), text)
    whole = _code_of(text)
    if whole:
        return [whole]
    return [code for part in _SEPARATOR.split(text) for code in _codes_of_part(part.strip())]


def _codes_of_part(part: str) -> list[str]:
    whole = _code_of(part)
    if whole:
        return [whole]
    words = part.split()
    if _RUN_OF_CODES.fullmatch(part):
        # Older MARC records run their codes together: chieng.
        words = re.findall("...", part)
    codes = list(filter(None, map(_code_of, words)))
    # Many short words are codes too, so one unknown word makes it prose.
    return codes if len(codes) == len(words) else []


def _code_of(written: str) -> str | None:
    known = _codes_by_name()
    code = known.get(_name_key(written))
    tag = _TAG.fullmatch(written.strip())
    if code or not tag:
        return code
    # In zh-yue, the second part is the language.
    subtag = tag[0].replace("_", "-").split("-")[1]
    if tag[1] == "zh" and subtag in _LANGUAGES:
        return subtag
    return known.get(tag[1])


def _name_key(folded: str) -> str:
    """日文 and 日語 are one name, and so are 阿美語 and 阿美族語."""
    return _ENDING.sub("文", _QUALIFIER.sub("", folded.strip()))


@cache
def _names_in(locale: str) -> dict[str, str]:
    return dict(Locale.parse(locale).languages)


@cache
def _codes_by_name() -> dict[str, str]:
    """Where two languages share a name, the later one here has it."""
    names: dict[str, str] = {}
    for locale in _NAMING_LOCALES:
        names |= {name: tag for tag, name in _names_in(locale).items()}
    for locale in _OWN_NAME_LOCALES:
        names[_names_in(locale)[locale]] = locale
    for alias, tag in get_global("language_aliases").items():
        names[alias] = tag
    names |= {tag: tag for tag in _names_in("en")}
    for code, own_names in _LANGUAGES.items():
        names |= dict.fromkeys([code, *own_names.split("/")], code)
    codes = {_name_key(fold(name)): tag.split("_")[0] for name, tag in names.items()}
    known = (_names_in("en").keys() | _LANGUAGES.keys()) - _NOT_LANGUAGES
    return {name: code for name, code in codes.items() if code in known and name not in _NOT_LANGUAGES}
