"""The encodings of text files, as Windows writes them."""

import codecs
import re
from dataclasses import dataclass

# Stands for bytes that cannot be decoded, until the reader knows which row to name. No valid text holds a surrogate.
UNREADABLE = "\udcff"
PRIVATE_USE = re.compile("[\ue000-\uf8ff]")

# Big5's user-defined areas: first pair, last pair, and the private-use code point at which Windows starts each.
_USER_AREAS = (
    (b"\xfa\x40", b"\xfe\xfe", 0xE000),
    (b"\x8e\x40", b"\xa0\xfe", 0xE311),
    (b"\x81\x40", b"\x8d\xfe", 0xEEB8),
    (b"\xc6\xa1", b"\xc8\xfe", 0xF6B1),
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
_NAMES = {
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


def encoding_named(name: str) -> Encoding | None:
    try:
        codec = codecs.lookup(re.sub(r"(?i)^windows-(9\d\d)$", r"cp\1", name.strip())).name
        # Python also lists codecs that are not character sets, such as zip and idna.
        b"text".decode(codec, "lianmu-mark")
    except (LookupError, ValueError):
        return None
    return next((each for each, names in _NAMES.items() if codec in names), Encoding(codec, name))


def big5_pair(private: str) -> bytes:
    """The bytes that a user-defined character was read from."""
    first, _, start = max((area for area in _USER_AREAS if area[2] <= ord(private)), key=lambda area: area[2])
    lead, trail = divmod(_position(first) + ord(private) - start, len(_TRAIL_BYTES))
    return bytes([lead, _TRAIL_BYTES[trail]])


def _position(pair: bytes) -> int:
    return pair[0] * len(_TRAIL_BYTES) + _TRAIL_BYTES.index(pair[1])


def _mark(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return UNREADABLE, error.end


def _big5_extension(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    pair = bytes(error.object[error.start : error.start + 2])
    if len(pair) == 2 and pair[1] in _TRAIL_BYTES:
        if UNREADABLE not in (known := pair.decode("cp950", "lianmu-mark")):
            return known, error.start + 2
        for first, last, start in _USER_AREAS:
            if first <= pair <= last:
                return chr(start + _position(pair) - _position(first)), error.start + 2
    return _mark(error)


def _gbk_euro(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return ("€", error.start + 1) if error.object[error.start] == 0x80 else _mark(error)


codecs.register_error("lianmu-mark", _mark)
codecs.register_error("lianmu-big5", _big5_extension)
codecs.register_error("lianmu-gbk", _gbk_euro)
