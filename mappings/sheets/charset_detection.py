"""Chooses a text file's encoding where the evidence is clear, and asks for it where it is not."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mappings.messages import Message, joined
from mappings.sheets import charsets
from mappings.sheets.charsets import BIG5, GB18030, HKSCS, SHIFT_JIS, UNREADABLE, UTF8, WESTERN, Encoding
from mappings.sheets.errors import SheetError, SheetLocation
from mappings.sheets.plausibility import Plausibility, score_plausibility
from mappings.sheets.table import MB, Recogniser

_SAMPLE_BYTES = 64 * 1024
# The share of everyday characters from which a decoding passes for real text.
_PLAUSIBLE = 0.7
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
_LONG_ASCII_RUN = re.compile(rb"(?<=[\0-\x7f]{8})[\0-\x7f]{64,}(?=[\0-\x7f]{8})")
_CONTROL_BYTE = re.compile(rb"[\0-\x08\x0e-\x1f]")


@dataclass(frozen=True)
class _TrialDecoding:
    encoding: Encoding
    text: str
    known_headings: int
    score: Plausibility

    def beats(self, rival: "_TrialDecoding") -> bool:
        if self.known_headings > rival.known_headings:
            return True
        fewer_surprises = rival.score.surprises - self.score.surprises
        margin = self.score.share - rival.score.share
        return self.score.share >= _PLAUSIBLE and fewer_surprises >= 2 and margin >= 0.12


def choose_encoding(path: Path, name: str | None, recognise: Recogniser) -> tuple[Encoding, list[Message]]:
    """The encoding, and what the user should be told about it. `name` is the encoding that the user asked for."""
    location = SheetLocation(path.name)
    start = _read_start(path)
    requested = None
    if name:
        requested = _find_requested(name, location)

    marked = _find_by_byte_order_mark(start)
    if marked:
        if requested is None or requested.label == marked.label:
            return marked, []
        note = Message(
            "sheet.encoding_overruled",
            "the file is marked as %(encoding)s, so --encoding was not used.",
            encoding=marked.label,
        )
        return marked, [location.locate(note)]

    utf16 = _find_unmarked_utf16(start)
    if utf16:
        if requested is None or requested.label == utf16.label:
            note = Message("sheet.read_as_utf16", "read as UTF-16.")
            return utf16, [location.locate(note)]
        message = Message(
            "sheet.is_utf16", "the file is in UTF-16, not %(encoding)s. Leave out --encoding.", encoding=requested.label
        )
        raise location.error(message)

    if requested:
        return requested, []
    if _is_utf8(path):
        return UTF8, []
    encoding, notes = _detect_legacy_encoding(path, recognise)
    return encoding, [location.locate(note) for note in notes]


def _read_start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _find_requested(name: str, location: SheetLocation) -> Encoding:
    encoding = charsets.find_encoding(name)
    if encoding is None:
        message = Message(
            "sheet.unknown_encoding",
            '"%(name)s" is not an encoding. Pass --encoding utf-8, utf-16, big5, gb18030, cp932 or cp1252.',
            name=name,
        )
        raise location.error(message)
    return encoding


def _find_by_byte_order_mark(start: bytes) -> Encoding | None:
    for mark, encoding in charsets.BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    return None


def _find_unmarked_utf16(start: bytes) -> Encoding | None:
    if b"\0" not in start:
        return None
    little_endian = _score_as_table(start, charsets.UTF16_LE)
    big_endian = _score_as_table(start, charsets.UTF16_BE)
    if max(little_endian, big_endian) < _PLAUSIBLE:
        return None
    if big_endian > little_endian:
        return charsets.UTF16_BE
    return charsets.UTF16_LE


def _score_as_table(start: bytes, encoding: Encoding) -> float:
    """The share of unsurprising characters, ASCII included. Text that cannot be a table scores 0."""
    text = encoding.decode(start).replace("\0", "")
    ascii_count = len(re.findall(r"[\t\r\n -~]", text))
    has_delimiter = re.search(r"[,;\t|\r\n]", text)
    # The last character may have been cut in two.
    if ascii_count < 2 or not has_delimiter or UNREADABLE in text[:-1]:
        return 0
    return 1 - score_plausibility(text, _ANY_SCRIPT).surprises / len(text)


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


def _detect_legacy_encoding(path: Path, recognise: Recogniser) -> tuple[Encoding, list[Message]]:
    """A damaged or mixed file is read as UTF-8: the reader then stops at the bad byte, and can name its row."""
    sample = _read_sample(path)
    if _is_mostly_utf8(sample):
        return UTF8, []
    trials = []
    for encoding, scripts in (_CANDIDATES | _LOOKALIKES).items():
        trials.append(_try_decoding(sample, encoding, scripts, recognise))
    candidates = [trial for trial in trials if trial.encoding in _CANDIDATES]
    best = max(candidates, key=lambda trial: (trial.known_headings, trial.score.share))
    if not all(best.beats(rival) for rival in trials if rival is not best):
        raise _unclear_encoding_error(path, trials)
    if _has_utf8_lines(path, best.encoding):
        return UTF8, []
    if best.encoding is BIG5:
        return _choose_big5_variant(path)
    return best.encoding, [_read_as_note(best.encoding)]


def _read_as_note(encoding: Encoding) -> Message:
    return Message(
        "sheet.read_as",
        "read as %(encoding)s. If the text looks wrong, name the encoding with --encoding.",
        encoding=encoding.label,
    )


def _lines_beyond_ascii(path: Path) -> Iterator[tuple[int, bytes]]:
    # Latin-1 keeps every byte as it is, and text mode knows every kind of line end.
    with path.open(encoding="latin-1") as file:
        number = 1
        while line := file.readline(4 * MB):
            if not line.isascii():
                yield number, line.encode("latin-1")
            if line.endswith("\n"):
                number += 1


def _read_sample(path: Path) -> bytes:
    sample = bytearray()
    for _, line in _lines_beyond_ascii(path):
        sample += _LONG_ASCII_RUN.sub(b" ", line)
        if len(sample) > _SAMPLE_BYTES:
            break
    return bytes(sample[: 2 * _SAMPLE_BYTES])


def _is_mostly_utf8(sample: bytes) -> bool:
    text = UTF8.decode(sample)
    unreadable = text.count(UNREADABLE)
    score = score_plausibility(text.replace(UNREADABLE, ""), _ANY_SCRIPT)
    if score.characters >= 8 * unreadable:
        return True
    return score.characters >= unreadable and score.share >= _PLAUSIBLE


def _try_decoding(sample: bytes, encoding: Encoding, scripts: tuple[str, ...], recognise: Recogniser) -> _TrialDecoding:
    text = encoding.decode(sample)
    cells = {cell.strip() for cell in _CELL_BREAK.split(text[:2000]) if UNREADABLE not in cell}
    known_headings = sum(recognise(cell) for cell in cells if not cell.isascii())
    return _TrialDecoding(encoding, text, known_headings, score_plausibility(text, scripts))


def _has_utf8_lines(path: Path, legacy: Encoding) -> bool:
    """Rows pasted in from a UTF-8 file often decode without an error, as nonsense."""
    for _, line in _lines_beyond_ascii(path):
        try:
            as_utf8 = score_plausibility(line.decode(), _ANY_SCRIPT)
        except UnicodeDecodeError:
            continue
        if as_utf8.share < _PLAUSIBLE:
            continue
        as_legacy = score_plausibility(legacy.decode(line), _CANDIDATES[legacy])
        if as_utf8.share > as_legacy.share:
            return True
    return False


def _choose_big5_variant(path: Path) -> tuple[Encoding, list[Message]]:
    """Hong Kong's extra characters lie on the codes that Taiwan leaves for an office's own (造字)."""
    user_defined: set[str] = set()
    for _, line in _lines_beyond_ascii(path):
        user_defined.update(charsets.PRIVATE_USE.findall(BIG5.decode(line)))
    if not user_defined:
        return BIG5, [_read_as_note(BIG5)]

    pairs = b"".join(charsets.encode_user_defined(character) for character in sorted(user_defined))
    as_hkscs = HKSCS.decode(pairs)
    if not charsets.PRIVATE_USE.search(as_hkscs) and score_plausibility(as_hkscs, _ANY_SCRIPT).share >= 0.5:
        note = Message(
            "sheet.read_as_hkscs",
            "read as Big5 with Hong Kong's characters, such as %(examples)s. "
            "If these are the museum's own characters (造字), pass --encoding big5.",
            examples=as_hkscs[:5],
        )
        return HKSCS, [note]

    note = Message(
        "sheet.user_defined_characters",
        "user-defined characters (造字) are kept as private-use characters, as in Windows: %(count)s in all. "
        "If the file is from Hong Kong, pass --encoding big5hkscs.",
        count=len(user_defined),
    )
    return BIG5, [_read_as_note(BIG5), note]


def _unclear_encoding_error(path: Path, trials: list[_TrialDecoding]) -> SheetError:
    location = SheetLocation(path.name)
    start = _read_start(path)
    if len(_CONTROL_BYTE.findall(start)) > 2 + len(start) / 20:
        message = Message(
            "sheet.binary_file", "this is not a spreadsheet, or it is damaged. Save it again as .xlsx or CSV UTF-8."
        )
        return location.error(message)

    readable = [trial for trial in trials if UNREADABLE not in trial.text]
    readable.sort(key=lambda trial: trial.score.share, reverse=True)
    if readable:
        examples = [_describe_trial(trial) for trial in readable[:4]]
        message = Message(
            "sheet.encoding_unclear",
            "the text is not UTF-8, and its encoding is not clear (%(trials)s). "
            'Name it with --encoding (big5, gb18030, cp932, cp1252…), or save the file from Excel as "CSV UTF-8".',
            trials=joined(examples, ", "),
        )
    else:
        message = Message(
            "sheet.no_encoding_fits",
            "the text is not UTF-8, and its encoding is not clear. "
            'Name it with --encoding (big5, gb18030, cp932, cp1252…), or save the file from Excel as "CSV UTF-8".',
        )
    return location.error(message, _first_line_not_utf8(path))


def _describe_trial(trial: _TrialDecoding) -> Message:
    example = ""
    match = re.search(r"[A-Za-z]{0,8}[^\0-\x7f][^\0-\x1f,;\"]{0,9}", trial.text)
    if match:
        example = match[0]
    return Message("sheet.encoding_trial", '%(codec)s gives "%(example)s"', codec=trial.encoding.codec, example=example)


def _first_line_not_utf8(path: Path) -> int | None:
    for number, line in _lines_beyond_ascii(path):
        if UNREADABLE in UTF8.decode(line):
            return number
    return None
