"""What each label in a title means. Its place decides: 竹 is the matter of 竹筆筒, and the motif of 竹紋碗."""

import re
from collections.abc import Iterable, Sequence

from mappings.characters import fold
from mappings.enrichment.findings import ConceptLink
from mappings.enrichment.title_makers import MAKES
from mappings.enrichment.title_names import qualifier_before
from mappings.enrichment.work_classes import WorkClass, WorkClasses
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import WORD_START
from mappings.vocabulary.vocabulary import LabelMatch

THINGS = (ConceptKind.OBJECT, ConceptKind.FORMAT)
_MAKING = (ConceptKind.WARE, ConceptKind.TECHNIQUE, ConceptKind.MATERIAL)
_SETTING = (ConceptKind.SCRIPT, ConceptKind.PLACE, ConceptKind.CULTURE, ConceptKind.PERIOD)

_END_OF_PHRASE = re.compile(
    fold(r"$|[\s(「『\[,、;:.\-—/]|[連附及與並]|[一二三四五六七八九十\d]+[件對組套幅首則通]|殘[片件]|模型|[蓋座字]$")
)
# In English the thing is named before the first of these: "Vase with dragons".
_END_OF_ENGLISH_HEAD = re.compile(r"<(?:with|in|on|of|from|for|depicting|showing|decorated|shaped|after|by)>|[(:,;]")
_COUNTED = re.compile(r"(?:<(?:a|one|two|three|four|five|pair|set|group|fragment|model|section|part)>)+<of>")
_AS_MOTIF = re.compile(fold("[紋圖形式鈕耳足]|<(?:design|pattern|motif|decoration|shaped)>"))
_NUMERAL = fold("0123456789〇一二三四五六七八九十廿卅正閏初某")
_QUOTED = re.compile("[「『][^」』]*")
_IS_LETTER = re.compile(fold("[致與答].*(?:尺牘|[函札書啟])"))


class TitleWords:
    """Decides what each label in one title means."""

    def __init__(self, title: str, text: str, matches: Sequence[LabelMatch], work_class: WorkClass) -> None:
        self._title = title
        self._text = text
        self._matches = matches
        self._work_class = work_class
        self._is_picture = work_class.is_picture
        self._quoted = {index for quoted in _QUOTED.finditer(text) for index in range(*quoted.span())}
        # An addressee's name and a date are not what a letter is about.
        self._is_letter = self._is_picture and _IS_LETTER.search(text) is not None

    def link_for(self, match: LabelMatch, classes: WorkClasses) -> ConceptLink | None:
        by_kind: dict[ConceptKind, Concept] = {}
        for concept in match.concepts:
            # 函 is a box or a letter, as the rest of the record says.
            if concept.kind not in by_kind or not self._may_be(by_kind[concept.kind], classes):
                by_kind[concept.kind] = concept
        is_quoted = match.start in self._quoted
        if ConceptKind.PERSON in by_kind and (len(by_kind) == 1 or MAKES.match(self._text, match.end)):
            qualifier = qualifier_before(self._text, match, is_picture=self._is_picture)
            return self._link(by_kind[ConceptKind.PERSON], match, is_mention=is_quoted, qualifier=qualifier)
        if is_quoted and not self._is_picture:
            # The words of an inscription, or a thing's own name.
            return self._mention(match.concepts, match)
        for concept in self._in_order_of_fit(match, by_kind):
            if concept.kind in THINGS:
                if self._names_the_thing(match) and self._may_be(concept, classes):
                    return self._link(concept, match)
            elif self._is_plausible(concept, match):
                return self._link(concept, match, is_mention=self._is_in_passing(concept, match))
        return self._mention(match.concepts, match)

    def is_head_noun(self, match: LabelMatch) -> bool:
        return any(concept.kind in THINGS for concept in match.concepts) and self._names_the_thing(match)

    def _names_the_thing(self, match: LabelMatch) -> bool:
        if not match.key.startswith(WORD_START):
            return _END_OF_PHRASE.match(self._text, match.end) is not None
        counted = _COUNTED.match(self._text)
        head_end = _END_OF_ENGLISH_HEAD.search(self._text, counted.end() if counted else 0)
        is_in_head = head_end is None or match.start < head_end.start()
        is_in_brackets = self._text[match.start - 1 : match.start] == "(" and self._text[match.end :].startswith(")")
        return is_in_brackets or (is_in_head and not self._is_followed_by_thing(match))

    def _may_be(self, concept: Concept, classes: WorkClasses) -> bool:
        """A picture only shows a vase, and an ink stick only bears a poem. A screen or a fan may be either."""
        if concept.kind is not ConceptKind.OBJECT or self._work_class is WorkClass.UNKNOWN:
            return True
        return classes.of([concept]).is_picture == self._is_picture

    def _is_followed_by_thing(self, match: LabelMatch) -> bool:
        following = [other for other in self._matches if other.start == match.end]
        return any(concept.kind in THINGS for other in following for concept in other.concepts)

    def _in_order_of_fit(self, match: LabelMatch, by_kind: dict[ConceptKind, Concept]) -> Iterable[Concept]:
        if len(by_kind) == 1:
            return by_kind.values()
        is_motif = _AS_MOTIF.match(self._text, match.end) is not None or self._is_beside_a_motif(match)
        kinds = (*THINGS, *_MAKING, ConceptKind.SUBJECT, *_SETTING)
        if self._is_picture:
            kinds = (ConceptKind.FORMAT, ConceptKind.OBJECT, ConceptKind.SUBJECT, *_SETTING, *_MAKING)
        elif is_motif:
            kinds = (*THINGS, ConceptKind.SUBJECT, *_MAKING, *_SETTING)
        return (by_kind[kind] for kind in kinds if kind in by_kind)

    def _is_beside_a_motif(self, match: LabelMatch) -> bool:
        """As 竹 is in 松竹梅紋, and bamboo after "with"."""
        if match.key.startswith(WORD_START):
            return "<with>" in self._text[: match.start] and ConceptKind.SUBJECT in _kinds(match)
        following = [other for other in self._matches if other.start == match.end]
        return any(_AS_MOTIF.match(self._text, other.end) and len(other.key) == 1 for other in following)

    def _is_plausible(self, concept: Concept, match: LabelMatch) -> bool:
        if len(match.key) > 1:
            return True
        if match.key in "月日" and match.start and self._text[match.start - 1] in _NUMERAL:
            return False
        return not self._is_letter and not (self._is_picture and concept.kind in _MAKING)

    def _is_in_passing(self, concept: Concept, match: LabelMatch) -> bool:
        """A period counts at the head of a title, and a picture of a jade pool is not of jade."""
        if concept.kind is ConceptKind.PERIOD:
            return True
        return self._is_picture and concept.kind in (ConceptKind.MATERIAL, ConceptKind.WARE) and "本" not in match.key

    def _mention(self, concepts: Sequence[Concept], match: LabelMatch) -> ConceptLink | None:
        """One character is too often part of another word, unless it ends the phrase or is the shape of something."""
        is_sure = len(match.key) > 1
        if concepts and not is_sure and concepts[0].kind in THINGS and not self._is_letter:
            is_sure = bool(_END_OF_PHRASE.match(self._text, match.end) or _AS_MOTIF.match(self._text, match.end))
        if not (concepts and is_sure):
            return None
        return self._link(concepts[0], match, is_mention=True)

    def _link(
        self, concept: Concept, match: LabelMatch, *, is_mention: bool = False, qualifier: Qualifier | None = None
    ) -> ConceptLink:
        if concept.kind is ConceptKind.PERSON:
            qualifier = qualifier or Qualifier.SUBJECT
        return ConceptLink(concept, "titles", self._title, match.key, qualifier, True, is_mention)


def _kinds(match: LabelMatch) -> set[ConceptKind]:
    return {concept.kind for concept in match.concepts}
