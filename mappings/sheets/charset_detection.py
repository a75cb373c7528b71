"""Chooses a text file's encoding where the evidence is clear, and asks for it where it is not."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mappings.sheets import charsets
from mappings.sheets.charsets import BIG5, GB18030, HKSCS, SHIFT_JIS, UNREADABLE, UTF8, WESTERN, Encoding
from mappings.sheets.plausibility import Plausibility, plausibility
from mappings.sheets.table import MB, Recognise, SheetError, SheetLocation

_EVIDENCE_BYTES = 64 * 1024
_CANDIDATES = {
    BIG5: ("traditional",),
    GB18030: ("simplified", "traditional"),
    SHIFT_JIS: ("kanji", "kana"),
    WESTERN: ("western",),
}
# Never chosen. Their bytes also read as everyday GB18030, so they are tried to keep that from looking certain.
_LOOKALIKES = {Encoding("cp949", "EUC-KR"): ("hangul",), Encoding("euc_jp", "EUC-JP"): ("kanji", "kana")}
_ANY_SCRIPT = ("traditional", "simplified", "kanji", "kana", "hangul", "western")
_CELL_BREAK = re.compile(r'[,;\t|"\r\n]+')


@dataclass(frozen=True)
class _Attempt:
    encoding: Encoding
    text: str
    headings: int
    looks: Plausibility

    def beats(self, rival: "_Attempt") -> bool:
        if self.headings > rival.headings:
            return True
        fewer = rival.looks.surprises - self.looks.surprises
        margin = self.looks.share - rival.looks.share
        return self.looks.share >= 0.7 and fewer >= 2 and margin >= 0.12


def choose_encoding(path: Path, named: str | None, recognise: Recognise) -> tuple[Encoding, list[str]]:
    """The encoding, and what the user should be told about it."""
    place = SheetLocation(path.name)
    with path.open("rb") as file:
        opening = file.read(4096)
    asked = _asked_for(named, place) if named else None
    marked = next((each for mark, each in charsets.BYTE_ORDER_MARKS.items() if opening.startswith(mark)), None)
    if marked:
        overruled = asked is not None and asked.label != marked.label
        return marked, [place.say(f"the file is marked as {marked.label}, so --encoding was not used.")] * overruled
    if wide := _unmarked_utf16(opening):
        if not asked or asked.label == wide.label:
            return wide, [place.say("read as UTF-16.")]
        raise place.refuse(f"the file is in UTF-16, not {asked.label}. Leave out --encoding.")
    if asked or _is_utf8(path):
        return asked or UTF8, []
    return _detect(path, recognise, place)


def _asked_for(name: str, place: SheetLocation) -> Encoding:
    if encoding := charsets.encoding_named(name):
        return encoding
    raise place.refuse(f'"{name}" is not an encoding. Pass --encoding utf-8, utf-16, big5, gb18030, cp932 or cp1252.')


def _unmarked_utf16(opening: bytes) -> Encoding | None:
    if b"\0" not in opening:
        return None
    fits = []
    for encoding in (charsets.UTF16_LE, charsets.UTF16_BE):
        text = encoding.decode(opening).replace("\0", "")
        plain = len(re.findall(r"[\t\r\n -~]", text))
        if plain >= 2 and re.search(r"[,;\t|\r\n]", text) and UNREADABLE not in text[:-1]:
            fits.append((1 - plausibility(text, _ANY_SCRIPT).surprises / len(text), encoding))
    share, best = max(fits, key=lambda fit: fit[0], default=(0, None))
    return best if share >= 0.7 else None


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with path.open("rb") as file:
            while block := file.read(MB):
                decoder.decode(block)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _detect(path: Path, recognise: Recognise, place: SheetLocation) -> tuple[Encoding, list[str]]:
    evidence = _evidence(path)
    if _mostly_utf8(evidence):
        # The reader then stops at the bad byte, and can name its row.
        return UTF8, []
    attempts = [_attempt(evidence, each, scripts, recognise) for each, scripts in (_CANDIDATES | _LOOKALIKES).items()]
    best = max(attempts[: len(_CANDIDATES)], key=lambda each: (each.headings, each.looks.share))
    if not all(best.beats(rival) for rival in attempts if rival is not best):
        raise _unclear(path, attempts, place)
    if _has_utf8_lines(path, best.encoding):
        return UTF8, []
    note = place.say(f"read as {best.encoding.label}. If the text looks wrong, name the encoding with --encoding.")
    if best.encoding is BIG5:
        return _kind_of_big5(path, place, note)
    return best.encoding, [note]


def _lines_beyond_ascii(path: Path) -> Iterator[tuple[int, bytes]]:
    # Latin-1 keeps every byte as it is, and text mode knows every kind of line end.
    with path.open(encoding="latin-1") as file:
        number = 1
        while line := file.readline(4 * MB):
            if not line.isascii():
                yield number, line.encode("latin-1")
            number += line.endswith("\n")


def _evidence(path: Path) -> bytes:
    evidence = bytearray()
    for _, line in _lines_beyond_ascii(path):
        evidence += re.sub(rb"(?<=[\0-\x7f]{8})[\0-\x7f]{64,}(?=[\0-\x7f]{8})", b" ", line)
        if len(evidence) > _EVIDENCE_BYTES:
            break
    return bytes(evidence[: 2 * _EVIDENCE_BYTES])


def _mostly_utf8(evidence: bytes) -> bool:
    text = UTF8.decode(evidence)
    bad = text.count(UNREADABLE)
    looks = plausibility(text.replace(UNREADABLE, ""), _ANY_SCRIPT)
    return looks.characters >= 8 * bad or (looks.characters >= bad and looks.share >= 0.7)


def _attempt(evidence: bytes, encoding: Encoding, scripts: tuple[str, ...], recognise: Recognise) -> _Attempt:
    text = encoding.decode(evidence)
    cells = {cell.strip() for cell in _CELL_BREAK.split(text[:2000]) if UNREADABLE not in cell}
    headings = sum(recognise(cell) for cell in cells if not cell.isascii())
    return _Attempt(encoding, text, headings, plausibility(text, scripts))


def _has_utf8_lines(path: Path, legacy: Encoding) -> bool:
    """Rows pasted in from a UTF-8 file often decode without an error, as nonsense."""
    for _, line in _lines_beyond_ascii(path):
        try:
            looks = plausibility(line.decode(), _ANY_SCRIPT)
        except UnicodeDecodeError:
            continue
        if looks.share >= 0.7 and looks.share > plausibility(legacy.decode(line), _CANDIDATES[legacy]).share:
            return True
    return False


def _kind_of_big5(path: Path, place: SheetLocation, note: str) -> tuple[Encoding, list[str]]:
    """Hong Kong's extra characters lie on the codes that Taiwan leaves for an office's own (造字)."""
    private: set[str] = set()
    for _, line in _lines_beyond_ascii(path):
        private.update(charsets.PRIVATE_USE.findall(BIG5.decode(line)))
    if not private:
        return BIG5, [note]
    extras = HKSCS.decode(b"".join(map(charsets.big5_pair, sorted(private))))
    if not charsets.PRIVATE_USE.search(extras) and plausibility(extras, _ANY_SCRIPT).share >= 0.5:
        advice = "If these are the museum's own characters (造字), pass --encoding big5."
        return HKSCS, [place.say(f"read as Big5 with Hong Kong's characters, such as {extras[:5]}. {advice}")]
    kept = f"user-defined characters (造字) are kept as private-use characters, as in Windows: {len(private)} in all."
    return BIG5, [note, place.say(f"{kept} If the file is from Hong Kong, pass --encoding big5hkscs.")]


def _unclear(path: Path, attempts: list[_Attempt], place: SheetLocation) -> SheetError:
    with path.open("rb") as file:
        opening = file.read(4096)
    if len(re.findall(rb"[\0-\x08\x0e-\x1f]", opening)) > 2 + len(opening) / 20:
        return place.refuse("this is not a spreadsheet, or it is damaged. Save it again as .xlsx or CSV UTF-8.")
    row = next((number for number, line in _lines_beyond_ascii(path) if UNREADABLE in UTF8.decode(line)), None)
    readable = sorted((each for each in attempts if UNREADABLE not in each.text), key=lambda each: -each.looks.share)
    choices = ", ".join(f'{each.encoding.codec} gives "{_example(each.text)}"' for each in readable[:4])
    return place.refuse(
        f"the text is not UTF-8, and its encoding is not clear{f' ({choices})' if choices else ''}. "
        'Name it with --encoding (big5, gb18030, cp932, cp1252…), or save the file from Excel as "CSV UTF-8".',
        row,
    )


def _example(text: str) -> str:
    found = re.search(r"[A-Za-z]{0,8}[^\0-\x7f][^\0-\x1f,;\"]{0,9}", text)
    return found[0] if found else ""
