"""Which statements a record's rights name. What is unclear names none."""

import re
from collections.abc import Iterator
from functools import lru_cache

from mappings.characters import fold
from mappings.rights.licences import licences_at_addresses, licences_named
from mappings.rights.patterns import compile_folded, is_doubted
from mappings.rights.statements import CC0, PUBLIC_DOMAIN, RIGHTS_STATEMENTS, Licence, Statement, statement_at

MAX_STATEMENT_LENGTH = 2000

_HYPHENS = str.maketrans(dict.fromkeys("‐‑‒–—―─−_", "-"))
_ADDRESS = re.compile(r"(?:https?://|\b(?:creativecommons|rightsstatements)\.org/)[!#-&*-;=?-~]*")
_STATEMENT_ADDRESS = re.compile(r"rightsstatements\.org/(?:vocab|page|data)/([a-z-]+)")
_IN_COPYRIGHT = r"(?:\bin[ -]copyright|受著作權法?保護|著作權あり)"
_NO_COPYRIGHT = r"(?:\bno copyright|無著作權|著作權なし)"
_PUBLIC_DOMAIN = r"(?:public[ -]?domain|公眾領域|公共領域|公有領域|パブリック.?ドメイン|gemeinfrei|domaine public)"

# What one of these has matched is hidden from those after it, so the longer names come first.
_NAMES = {
    "inc-ow-eu": rf"{_IN_COPYRIGHT}\W*(?:eu orphan|歐盟孤兒|eu ?孤兒)",
    "inc-edu": rf"{_IN_COPYRIGHT}\W*(?:educational use permitted|允許教育|教育目的の利用可)",
    "inc-nc": rf"{_IN_COPYRIGHT}\W*(?:non-?commercial use permitted|允許非商業|非營利目的の利用可)",
    "inc-ruu": rf"{_IN_COPYRIGHT}\W*(?:rights.?holder\S* (?:unlocatable|not found)|權利人不明|著作權者不明)",
    "noc-cr": rf"{_NO_COPYRIGHT}\W*(?:contractual restrictions|受契約限制|契約による制限)",
    "noc-nc": rf"{_NO_COPYRIGHT}\W*(?:non-?commercial use only|限非商業|非營利目的のみ)",
    "noc-oklr": rf"{_NO_COPYRIGHT}\W*(?:other (?:known )?legal restrictions|受其他法律限制|他の法的制限)",
    "noc-us": rf"(?:{_NO_COPYRIGHT}|{_PUBLIC_DOMAIN})\W*(?:in the )?(?:united states|usa?\b|u\.s\.|米國)"
    "|在美國無著作權",
    "cne": "copyright not evaluated|著作權未經?評估|著作權未評價",
    "und": "copyright undetermined|著作權狀態未定|著作權未決定",
    "nkc": "no known copyright|無已知著作權|知る限り著作權なし",
    "inc": rf"{_IN_COPYRIGHT}|all rights reserved|(?:版權|著作權)所有(?![人者])|保留[所一][有切]權利"
    "|alle rechte vorbehalten"
    r"|tous droits reserves|todos los derechos reservados|europeana\.eu/rights/rr-",
}
_NAME_PATTERNS = [(RIGHTS_STATEMENTS[code], compile_folded(source)) for code, source in _NAMES.items()]
_CC0 = compile_folded(
    r"creativecommons\.org/(?:publicdomain|p)/zero|\bcc[ -]?(?:0|zero)\b(?![.-]\d{2})|creative commons zero"
)
_PUBLIC_DOMAIN_MARK = compile_folded(
    rf"creativecommons\.org/(?:publicdomain|p)/mark|{_PUBLIC_DOMAIN} ?(?:mark|標章|標誌|.?マーク)|^pdm(?: 1\.0)?$"
)
# Prose often only speaks of the public domain, so the words must be a phrase by themselves, or be said of the work.
_IN_THE_PUBLIC_DOMAIN = compile_folded(
    rf"(?:^|[.,;:(/|。、] ?|- |(?:work|item|image|object) is in the |屬於?|已進入)"
    rf"{_PUBLIC_DOMAIN}(?= ?(?:$|[.,;)/|。]))"
)
_RESERVATION = compile_folded(r"\b(?:but|except|only|unless|however)\b|non-?commercial|但|僅|非商|除外")


@lru_cache(maxsize=5_000)
def rights_uris(texts: tuple[str, ...]) -> tuple[str, ...]:
    found = [statement for text in texts for statement in _statements_in(text)]
    uris = [statement.uri for statement in found if not any(_says_more(other, statement) for other in found)]
    return tuple(dict.fromkeys(uris))


def rights_meant(written: str) -> list[str]:
    """For a filter, in which a licence's name without a version means every version."""
    if statement_at(written):
        return [written]
    uris: list[str] = []
    for statement in _statements_in(written):
        if isinstance(statement, Licence) and not statement.version:
            uris += [licence.uri for licence in statement.in_every_version()]
        else:
            uris.append(statement.uri)
    return uris


def rights_label(uri: str, language: str) -> str | None:
    statement = statement_at(uri)
    return statement.label(language) if statement else None


def _statements_in(written: str) -> Iterator[Licence | Statement]:
    # It is not cut short, since the part cut off might hold a restriction.
    if len(written) > MAX_STATEMENT_LENGTH:
        return
    text = " ".join(fold(written).translate(_HYPHENS).split())
    yield from licences_at_addresses(text)
    yield from licences_named(_ADDRESS.sub(" ", text))
    for code in _STATEMENT_ADDRESS.findall(text):
        if code in RIGHTS_STATEMENTS:
            yield RIGHTS_STATEMENTS[code]
    if text in RIGHTS_STATEMENTS:
        yield RIGHTS_STATEMENTS[text]
    for statement, pattern in _NAME_PATTERNS:
        if _is_stated(pattern, text):
            yield statement
        text = pattern.sub("#", text)
    yield from _public_domain_statements(text)


def _public_domain_statements(text: str) -> Iterator[Statement]:
    if _RESERVATION.search(text):
        return
    if _is_stated(_CC0, text):
        yield CC0
    elif _is_stated(_PUBLIC_DOMAIN_MARK, text) or _is_stated(_IN_THE_PUBLIC_DOMAIN, text):
        yield PUBLIC_DOMAIN


def _is_stated(pattern: re.Pattern[str], text: str) -> bool:
    return any(not is_doubted(text, match) for match in pattern.finditer(text))


def _says_more(one: Licence | Statement, other: Licence | Statement) -> bool:
    """A record often gives a statement twice: loosely in words, and exactly by its address."""
    if one == other:
        return False
    if isinstance(one, Licence) and isinstance(other, Licence):
        has_its_terms = set(other.code.split("-")) <= set(one.code.split("-"))
        return has_its_terms and other.version in ("", one.version) and other.port in ("", one.port)
    if other is PUBLIC_DOMAIN:
        return one is CC0 or "/NoC-" in one.uri
    return other is RIGHTS_STATEMENTS["inc"] and "/InC-" in one.uri
