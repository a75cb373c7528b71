"""The people whom a title names after its head."""

import re
from collections.abc import Iterator, Sequence

from mappings.characters import fold
from mappings.enrichment.findings import NameKey
from mappings.enrichment.title_makers import IS_ABOUT, MAKES, HeadName, is_signed, may_be_name
from mappings.names.attributions import Qualifier
from mappings.names.readings import name_readings
from mappings.names.romanisation import romanised_readings
from mappings.names.surnames import HAN, surname_at
from mappings.vocabulary.vocabulary import LabelMatch

_DYNASTY = "(?:[東西南北]?[漢魏晉宋齊梁陳隋唐元明清]|五代)?"
_AFTER = re.compile(
    fold(f"[仿倣臨摹撫擬]{_DYNASTY}$")
    + r"|(?:<after>|<imitating>|<copying>|<(?:style|manner|copy|follower|school|circle|imitation)><of>)$"
)
_ATTRIBUTED = re.compile(fold(r"傳\)? ?$") + "|<attributed><to>$")
_BY = re.compile("<by>$")
# The work is about these, or sent to them, or is a text of theirs in another's hand.
_NOT_THE_MAKER = re.compile(fold(f"(?:[題跋致與和贈為答錄書詠寫上呈寄次]|御製){_DYNASTY}$"))
_SECOND_VERB = re.compile(fold("小?[行草楷隸篆]{1,2}書|[書畫](?![屋齋室院樓堂])"))
_LOOK_BACK = 30

_BEFORE_A_NAME = re.compile(fold(r"(?:^|[\s\0(、仿倣臨摹致與題跋贈和書晉唐宋元明清])") + f"(?=[{HAN}]{{2}})")
_WORD = r"[A-Z][^\W\d_]*(?:['’ʻ-][^\W\d_]+)*"
_TWO_CAPITALISED_WORDS = re.compile(rf"\b(?=({_WORD} {_WORD}))")
_READINGS_OF_A_GUESS = 2


def qualifier_before(text: str, name: LabelMatch, *, is_picture: bool) -> Qualifier:
    before = text[max(name.start - _LOOK_BACK, 0) : name.start]
    if _AFTER.search(before):
        return Qualifier.AFTER
    if _ATTRIBUTED.search(before):
        return Qualifier.ATTRIBUTED
    if _BY.search(before):
        return Qualifier.MAKER
    if IS_ABOUT.match(text, name.end):
        return Qualifier.SUBJECT
    # The two faces of a fan are by two hands: 談志伊畫芙蓉董其昌書七言絕句.
    verb = MAKES.match(text, name.end)
    is_noun = verb is not None and text[verb.end() : verb.end() + 1] in ("像", "意")
    if verb and not (is_noun or _NOT_THE_MAKER.search(before)) and (is_picture or verb[0] in fold("製造")):
        return Qualifier.MAKER
    return Qualifier.SUBJECT


def second_makers(text: str, matches: Sequence[LabelMatch]) -> Iterator[HeadName]:
    """Those whom the vocabulary lacks, as in 蕭愻觀雲圖陳雲誥行楷書七言詩."""
    in_words = {index for match in matches if len(match.key) > 1 for index in range(match.start, match.end)}
    for verb in _SECOND_VERB.finditer(text):
        end = verb.start()
        for start in (end - 3, end - 2):
            is_free = start > 0 and in_words.isdisjoint(range(start, end)) and may_be_name(text[start:end], end - start)
            if is_free and surname_at(text, start) and is_signed(text, start, end):
                if not _NOT_THE_MAKER.search(text[:start]) and not _AFTER.search(text[:start]):
                    yield HeadName(start, end, None)
                break


def names_in_passing(title: str, text: str, matches: Sequence[LabelMatch]) -> Iterator[NameKey]:
    """Whatever may be a name that the vocabulary lacks. A wrong guess matters only to a query that sounds like it."""
    if "<" in text:
        for pair in _TWO_CAPITALISED_WORDS.finditer(title):
            name = re.sub("['’]s$", "", pair[1])
            yield from (NameKey(reading, True, False) for reading in romanised_readings(name))
    starts_of_words = {match.start for match in matches if len(match.key) > 1}
    for cue in _BEFORE_A_NAME.finditer(text):
        start = cue.end()
        surname = surname_at(text, start)
        if surname and start not in starts_of_words:
            for length in (len(surname) + 1, len(surname) + 2):
                readings = name_readings(text[start : start + length], _READINGS_OF_A_GUESS)
                yield from (NameKey(reading, False, False) for reading in readings)
