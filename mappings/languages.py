"""A text's language, as far as its script shows it. Records seldom state one."""

import re

# Japanese and Korean are written with Han characters too, so they are tried first.
_SCRIPTS = (
    ("ja", re.compile("[ぁ-ゖァ-ヺ]")),
    ("ko", re.compile("[가-힣]")),
    ("zh-Hant", re.compile("[㐀-鿿\U00020000-\U0003ffff]")),
)


def language_of(text: str) -> str:
    if text.isascii():
        return "en"
    for language, script in _SCRIPTS:
        if script.search(text):
            return language
    return "en"
