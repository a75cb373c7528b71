"""The encodings of text files, as Windows writes them."""

import codecs
import re
from dataclasses import dataclass
from typing import NamedTuple

# Stands for bytes that cannot be decoded, until the reader knows which row to name. No valid text holds a surrogate.
UNREADABLE = "\udcff"
PRIVATE_USE = re.compile("[\ue000-\uf8ff]")


class _UserArea(NamedTuple):
    """A range of Big5's user-defined characters, and the private-use code point at which Windows starts it."""

    first_pair: bytes
    last_pair: bytes
    first_code_point: int


# In the order of their code points.
_USER_AREAS = (
    _UserArea(b"\xfa\x40", b"\xfe\xfe", 0xE000),
    _UserArea(b"\x8e\x40", b"\xa0\xfe", 0xE311),
    _UserArea(b"\x81\x40", b"\x8d\xfe", 0xEEB8),
    _UserArea(b"\xc6\xa1", b"\xc8\xfe", 0xF6B1),
)
_TRAIL_BYTES = bytes([*range(0x40, 0x7F), *range(0xA1, 0xFF)])


@dataclass(frozen=True)
class Encoding:
    codec: str
    label: str
    errors: str = "lianmu-mark"

    def decode(self, data: bytes) -> str:
        return data.decode(self.codec, self.errors)


UTF8 = Encoding("utf-8", "UTF-8")
UTF16_LE = Encoding("utf-16-le", "UTF-16")
UTF16_BE = Encoding("utf-16-be", "UTF-16")
BIG5 = Encoding("cp950", "Big5", "lianmu-big5")
HKSCS = Encoding("big5hkscs", "Big5-HKSCS", "lianmu-big5")
GB18030 = Encoding("gb18030", "GB18030", "lianmu-gbk")
SHIFT_JIS = Encoding("cp932", "Shift_JIS")
WESTERN = Encoding("cp1252", "Windows-1252")

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: Encoding("utf-32-le", "UTF-32"),
    codecs.BOM_UTF32_BE: Encoding("utf-32-be", "UTF-32"),
    codecs.BOM_UTF8: UTF8,
    codecs.BOM_UTF16_LE: UTF16_LE,
    codecs.BOM_UTF16_BE: UTF16_BE,
    "\ufeff".encode("gb18030"): GB18030,
}

# People name the standard, and their files hold Windows' superset of it.
_CODEC_NAMES = {
    UTF8: ("utf-8", "utf-8-sig"),
    UTF16_LE: ("utf-16", "utf-16-le"),
    UTF16_BE: ("utf-16-be",),
    BIG5: ("big5", "cp950"),
    HKSCS: ("big5hkscs",),
    GB18030: ("gb2312", "gbk", "gb18030"),
    SHIFT_JIS: ("shift_jis", "cp932"),
    WESTERN: ("iso8859-1", "cp1252"),
    BYTE_ORDER_MARKS[codecs.BOM_UTF32_LE]: ("utf-32",),
}


def find_encoding(name: str) -> Encoding | None:
    python_name = re.sub(r"(?i)^windows-(9\d\d)$", r"cp\1", name.strip())
    try:
        codec = codecs.lookup(python_name).name
        # Python also lists codecs that are not character sets, such as zip and idna.
        b"text".decode(codec, "lianmu-mark")
    except (LookupError, ValueError):
        return None
    for encoding, codec_names in _CODEC_NAMES.items():
        if codec in codec_names:
            return encoding
    return Encoding(codec, name)


def encode_user_defined(character: str) -> bytes:
    """The Big5 bytes that a private-use character was read from."""
    code_point = ord(character)
    started_areas = [area for area in _USER_AREAS if area.first_code_point <= code_point]
    area = started_areas[-1]
    position = _big5_position(area.first_pair) + code_point - area.first_code_point
    lead, trail = divmod(position, len(_TRAIL_BYTES))
    return bytes([lead, _TRAIL_BYTES[trail]])


def _big5_position(pair: bytes) -> int:
    lead, trail = pair
    return lead * len(_TRAIL_BYTES) + _TRAIL_BYTES.index(trail)


def _mark_unreadable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return UNREADABLE, error.end


def _decode_big5_extension(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    end = error.start + 2
    pair = bytes(error.object[error.start : end])
    if len(pair) < 2 or pair[1] not in _TRAIL_BYTES:
        return _mark_unreadable(error)
    windows_character = pair.decode("cp950", "lianmu-mark")
    if UNREADABLE not in windows_character:
        return windows_character, end
    for area in _USER_AREAS:
        if area.first_pair <= pair <= area.last_pair:
            offset = _big5_position(pair) - _big5_position(area.first_pair)
            return chr(area.first_code_point + offset), end
    return _mark_unreadable(error)


def _decode_gbk_euro(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.object[error.start] == 0x80:
        return "€", error.start + 1
    return _mark_unreadable(error)


codecs.register_error("lianmu-mark", _mark_unreadable)
codecs.register_error("lianmu-big5", _decode_big5_extension)
codecs.register_error("lianmu-gbk", _decode_gbk_euro)
