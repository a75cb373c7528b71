"""Before the grammar: months and days go, shorthand is spelt out, and numbers that are no years are struck out.

Each rule is a pattern and its replacement, applied in order to folded text.
"""

import re
from functools import cache

from mappings.dates.normalisation import compile_pattern, normalise_non_ascii
from mappings.dates.numerals import BRANCHES, NUMERAL, STEMS

_STRUCK = "#"
_NUMBER = f"{NUMERAL}{{1,6}}"
_START = r"(?<![\d_])(?<!\d[./])"
_END = r"(?![\d_]|[./]\d)"
_YEAR = r"(?:1\d|20|0\d)\d\d"
_MONTH = r"(?:1[0-2]|0?\d|xx|uu)"
_DAY = r"(?:3[01]|[0-2]?\d|xx|uu)"
_MM = r"(?:0\d|1[0-2])"
_DD = r"(?:[0-2]\d|3[01])"
_TO = r" ?(?:[-–~]|至|到|to) ?"
_NTH = r"(?:st|nd|rd|th)"
_MONTH_NAME = (
    r"\b(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|spring(?! and aut)|summer|(?<!and )autumn|fall|winter)\b\.?"
)
_DAYS = rf"{_DAY}{_NTH}?(?:{_TO}{_DAY}{_NTH}?)?"
_LUNAR_MONTH = r"閏?(?:十[一二]?|[一二三四五六七八九正元臘]|1[0-2]|0?\d) ?月"
_LABEL = r"\b(?:nos?|inv|acc|id|isbn|vol|pp?|fig|lot|room|cat|patent|nt|number)\b\.?|[#$]|[編字總]號|第|頁"
_BCE = r" ?(?:b\.? ?c|b\.?p)"
_YEAR_FOLLOWS = rf" ?(?:{_NUMBER}|年間|[{STEMS}])"

_CALENDAR = (
    # 1046b.c. → 1046 b.c.
    (r"(?<=\d)(?=(?:b\. ?[cp]|a\. ?d|c\. ?e)\b)", " "),
    # A time of day.
    (r"(?<=\d)[t ]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:z|[ap]m|utc|gmt)\b)?(?: ?[+-]\d\d:?\d\d\b)?", ""),
    # 1941.0, as a spreadsheet saves it.
    (r"(?<![\d.])(\d{1,4})\.0(?![\d.])", r"\1"),
    # 3,000 → 3000
    (r"(?<![\d,])(\d\d?),(\d00)(?![\d,])", r"\1\2"),
    # -0221 → 221 bc
    (r"(^|[/~–至到=]|(?<=\d)-|(?<=\d) - |\bto |\bca?\. |約|元) ?-0*(\d{1,6})(?:-\d\d-\d\d)?(?!\d)", r"\1 \2 bc "),
    # An ISO interval: 1998-03/1999-05.
    (r"/(?=\d{4}-\d\d\b)", " to "),
    # Dates in figures: 1998-03-14, 14/3/1998, 3/1998, 1998.3, 1998-03, 1998-03~1999-05, 19980314 and 199803.
    (rf"{_START}({_YEAR}) ?([-/.]) ?{_MONTH}\2 ?{_DAY}{_END}(?:{_TO}(?:{_MONTH}[/.])?{_DAY}(?![\d./-]))?", r" \1年 "),
    (rf"{_START}{_DAY}([-/.]){_DAY}\1({_YEAR}){_END}", r" \2年 "),
    (rf"{_START}{_MONTH}/({_YEAR}){_END}", r" \1年 "),
    (rf"{_START}({_YEAR})[/.]{_MONTH}{_END}", r" \1年 "),
    (rf"^({_YEAR})-{_MM}[?~]?$", r"\1年"),
    (rf"({_YEAR})-{_MM}{_TO}({_YEAR})-{_MM}{_END}", r" \1年-\2年 "),
    (rf"(?<![\w.])((?:1[5-9]|20)\d\d){_MM}{_DD}(?:t?\d{{6}}z?)?(?![\w.])", r"\1年"),
    (rf"^((?:19|20)\d\d)(?!00){_MM}$", r"\1年"),
    # 民國87.3.14 → 民國87年
    (rf"(民國?|明治|大正|昭和|平成|令和) ?(\d{{1,3}})(?:([-/.]){_MONTH}\3{_DAY}|[/.]{_MONTH}){_END}", r"\1\2年"),
    # The other end of 昭和6.4-8.3.
    (rf"(?<=年)({_TO}\d\d?)\.{_MONTH}(?:\.{_DAY})?{_END}", r"\1年"),
    # Months, days and seasons, in English and then in Chinese.
    (rf"(?:(?<![\d-])\b{_DAYS}[ -](?:of )?)?{_MONTH_NAME}(?: ?{_DAYS}\b(?=,|{_TO}[a-z]| \d{{4}}))?-?", " "),
    (rf"\b\d\d?{_NTH} (?:lunar )?(?:month|day)\b", " "),
    (rf"(?<=[年{BRANCHES}\d)]) ?[孟仲季初暮]?(?:春(?!秋)|夏(?!家)|秋|冬)[季天日月]?", " "),
    (
        rf"{_LUNAR_MONTH}(?: ?初?{NUMERAL}{{1,3}}(?:{_TO}{_NUMBER})? ?[日號])?",
        " ",
    ),
    (rf"(?:初{NUMERAL}|(?<!{NUMERAL}){NUMERAL}{{1,3}} ?(?:日(?![本治據])|월|일(?!본)))(?!{NUMERAL}| ?[年世])", " "),
)

_SHORTHAND = (
    # 19xx → 1900-1999
    (r"\b(1\d|20)(?:xx|uu|--|\?\?)(?!\w)", r"\g<1>00-\g<1>99"),
    # 193? → 1930s
    (r"\b((?:1\d|20)\d)(?:[xu?](?!\w)|-(?=\??\)|\??$))", r"\g<1>0s"),
    # 18th c. → 18th century
    (rf"(\d{_NTH})[ -]?c\b\.?|\b(\d\d?)c\b\.?", r"\1\2 century "),
    # 7th year of qianlong → qianlong 7年
    (rf"\b(\d\d?){_NTH} year of (?:the )?(?:reign of )?(?:the )?(?:emperor )?([a-z-]+)", r"\2 \1年"),
    (rf"\b(\d\d?){_NTH} year\b|\byear (\d\d?)\b", r"\1\2年"),
    # 元年 → 1年
    (r"(?<![公西])元 ?[年載](?![間製造])", " 1年"),
    # Two digits in brackets are a year only after an era of the first century.
    (rf"((?:建武|永平|建初|元和|永元) ?{_NUMBER} ?年 ?\()(?=\d\d年?\))", r"\1西元"),
    # 民87 → 民國87
    (rf"(?<![\u3400-\u9fff])民(?= ?{NUMERAL})", "民國"),
    # 17・18世紀 → 17、18世紀
    (rf"(?<={NUMERAL})・(?={NUMERAL})", "、"),
    # In edo period/1750 the slash offers no alternative.
    (r"(period|dynasty|時代) ?/ ?(?=\d)", r"\1, "),
    # 中晚唐 → 中唐至晚唐
    (r"([初盛中])[至到、~–-]?([盛中晚])唐", r"\1唐至\2唐"),
    # 南朝 宋 → 南朝宋
    (r"(南朝|北朝|三國|五代)[ ·・-]?\(?([宋齊梁陳魏周蜀吳唐晉漢])(?![漢越])", r"\1\2"),
    # The feudal states' kings had the same posthumous names as those of Zhou.
    (r"[秦楚齊燕趙魏韓宋晉吳越魯梁漢唐]孝?[武成康昭穆共恭懿孝夷厲宣幽]王", f" {_STRUCK} "),
    # These eras are also phrases: 宋至元 runs from Song to Yuan, and 元初 is early Yuan.
    (rf"(?<=[^祖帝宗前後 ]) ?(?<![祖帝宗] )至元(?!{_YEAR_FOLLOWS})", "至 元"),
    (rf"(?<![漢帝本皇])(?<![漢帝本皇] )元([初中])(?!統| ?{_NUMBER} ?年| ?[{STEMS}])", r"元·\1"),
    # 5000年前 → 5000 bp
    (r"(?<![\d元])((?:[3-9]|\d\d|2[1-9])\d00|[3-9]000|2[1-9]00|[三四五六七八九]千) ?年前", r"\1 bp"),
)

_NOT_YEARS = (
    # A shelf mark that ends in a letter: 1998-45a.
    r"(?<!\d)\d+[-/]\d+[a-rt-z]\b[\d/-]*",
    # 300年前 may count back from any year.
    r"(?<![\d元])(?:[1-9]00|1[0-5]00|2000) ?年前",
    # A number after a label: no. 1998.
    rf"(?:{_LABEL})[ :$]*\d[\d.,/-]*+(?! ?(?:世紀|四半期|千紀))",
    # A measurement, a price or a count: 1200 mm.
    r"\d[\d.,]* ?(?:(?:cm|mm|kg|g|px|inches)\b|公分|公克|公斤|[號件頁冊張卷幅枚%]|元$|[周週]年|x ?\d+)",
    # Accession numbers: 1998.45.2, 1998-45-123, and those with five digits or leading zeros.
    r"(?<![\w.])\w*\d(?:[._]\d|[a-z]+\d|,\d{3}(?!\d))[\w.,/-]*",
    r"(?<![\d/-])\d+(?:[-/]\d+){2,}(?<![-/]\d{4})(?![\d/-]| ?bc)",
    rf"(?<![\d/-])(?:\d+[-/])*(?:\d{{5,}}(?!\d|(?:[-–]\d+)?{_BCE})|(?<![-/])0\d{{1,2}}(?=[-/])|00\d+(?![\d年]))[\d/-]*",
)


def rewrite(text: str) -> str:
    for pattern, replacement in _compiled_rules():
        text = pattern.sub(replacement, text)
    return text


@cache
def _compiled_rules() -> list[tuple[re.Pattern[str], str]]:
    rules = [*_CALENDAR, *_SHORTHAND]
    for source in _NOT_YEARS:
        rules.append((source, f" {_STRUCK} "))
    return [(compile_pattern(source), normalise_non_ascii(replacement)) for source, replacement in rules]
