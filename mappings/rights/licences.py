"""Creative Commons licences, by their addresses and by their names. Texts are folded."""

import re
from collections.abc import Iterator

from mappings.rights.patterns import compile_folded, is_doubted
from mappings.rights.statements import LICENCE_CODES, PORTED_VERSIONS, PORTS, VERSIONS, Licence

_ADDRESS = re.compile(
    r"(?:creativecommons\.org|licensebuttons\.net)/(?:licen[cs]es|l)/(?P<code>[a-z+-]+)"
    rf"(?:/(?P<version>\d\.\d)(?:/(?P<port>{PORTS})\b)?)?"
)
_ATTRIBUTION = (
    "attribution|姓名標示|署名|表示|저작자 ?표시|namensnennung"
    "|naamsvermelding|atribuci[oó]n|reconocimiento|attribuzione"
)
# In the order in which they stand in a licence's code.
_RESTRICTIONS = {
    "nc": r"\bnc(?:nd|sa)?\b|non?[ -]?com+er[cz]ial|非商|非營利|비영리|nicht[ -]?kommerziell|niet[ -]?commercieel"
    "|pas d.utilisation commerciale",
    "nd": r"\b(?:nc)?nd\b|no[nt]?[ -]?deriv|禁止改作|禁止演繹|禁止衍生|改變禁止|변경 ?금지|keine ?bearbeitung"
    "|geen ?afgeleide|pas de modification|sin ?(?:obra ?)?derivada|non opere derivate",
    "sa": r"\b(?:nc)?sa\b|share[ -]?alike|相同方式[分共][享用]|繼承|동일 ?조건|gleichen bedingungen|gelijk ?delen"
    "|partage dans les m|compartir ?igual|stesso modo",
}
_RESTRICTION_PATTERNS = {code: compile_folded(source) for code, source in _RESTRICTIONS.items()}
_BRAND = r"\bcc|creative ?commons|創用|知識共享|共享創意|クリエイティブ.?コモンズ|크리에이티브 ?커먼즈"
_OPENING = compile_folded(
    rf"(?:{_BRAND})(?:\W|licen[cs]e|licentie|lizenz|cc|授權|條款|許可|協議|ライセンス|\d\.\d)*(?:by\b|{_ATTRIBUTION})"
    # Without the brand, the first term is only believed before another term or a version.
    rf"|(?:\bby(?=-)|{_ATTRIBUTION})(?=[ -]*(?:{'|'.join(_RESTRICTIONS.values())})| ?[1-4]\.[015]\b)|姓名標示"
)
_ONLY_KNOWN_CODES = re.compile(r"(?:-(?:nc|nd|sa)+\b)*+(?!-[a-z]{1,2}\b)")
_VERSION = re.compile(r"(?<![\d.])v?(\d\.\d)(?!\.?\d)")
_PORT_NAMES = {
    "tw": "taiwan|臺灣",
    "jp": "japan|日本",
    "cn": "china|中國大陸",
    "hk": "hong kong|香港",
    "kr": "korea|대한민국",
    "us": "united states|美國",
    "de": "germany|deutschland",
    "nl": "netherlands|nederland",
    "fr": "france",
    "es": "spain|espana",
    "au": "australia",
}
_PORT_PATTERNS = {port: compile_folded(rf"[ (-]*(?:{names})") for port, names in _PORT_NAMES.items()}
# "in", "at" and "it" are ports too, so a code must end its phrase.
_PORT_CODE = re.compile(rf"[ -]({PORTS})(?! ?(?!licen)[a-z])")


def licences_at_addresses(text: str) -> Iterator[Licence]:
    for match in _ADDRESS.finditer(text):
        # Version 1.0 had the terms in another order.
        code = match["code"].replace("nd-nc", "nc-nd")
        version = match["version"] or ""
        if code in LICENCE_CODES and version in ("", *VERSIONS) and not is_doubted(text, match):
            yield Licence(code, version, _port_if_ported(version, match["port"] or ""))


def licences_named(text: str) -> Iterator[Licence]:
    """A restriction counts wherever it stands before the next licence, so that none is read as more open than it is."""
    openings = list(_OPENING.finditer(text))
    ends = [opening.start() for opening in openings[1:]] + [len(text)]
    for opening, end in zip(openings, ends, strict=False):
        start = 0 if opening is openings[0] else opening.start()
        restrictions = [code for code, pattern in _RESTRICTION_PATTERNS.items() if pattern.search(text, start, end)]
        code = "-".join(["by", *restrictions])
        if code in LICENCE_CODES and _ONLY_KNOWN_CODES.match(text, opening.end()) and not is_doubted(text, opening):
            yield _with_version(code, text[opening.start() : end])


def _with_version(code: str, name: str) -> Licence:
    match = _VERSION.search(name)
    if not match or match[1] not in VERSIONS:
        return Licence(code)
    return Licence(code, match[1], _port_if_ported(match[1], _port_at(name, match.end())))


def _port_at(name: str, start: int) -> str:
    for port, pattern in _PORT_PATTERNS.items():
        if pattern.match(name, start):
            return port
    match = _PORT_CODE.match(name, start)
    return match[1] if match else ""


def _port_if_ported(version: str, port: str) -> str:
    return port if version in PORTED_VERSIONS else ""
