"""What a check found."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from harvester.checking.rules import ERRORS, WARNINGS, Level
from harvester.protocol.errors import without_secrets

_MAX_OF_ONE_CHECK = 12
_LONGEST_QUOTATION = 120


@dataclass(frozen=True)
class Finding:
    """The first case of one kind of fault, and how often that kind was seen."""

    level: Level
    check: str
    message: str
    cure: str
    request: str
    occurrences: int = 1


@dataclass(frozen=True)
class Report:
    url: str
    findings: tuple[Finding, ...]
    not_checked: tuple[str, ...]
    requests: int

    @property
    def passed(self) -> bool:
        return all(each.level is not Level.ERROR for each in self.findings)

    def summary(self) -> dict[str, Any]:
        return {"passed": self.passed, **vars(self), "findings": [vars(each).copy() for each in self.findings]}


class FindingLog:
    def __init__(self) -> None:
        self._first: dict[tuple[str, str], Finding] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._skipped: list[str] = []
        self._secrets: set[str] = set()

    def keep_out(self, secrets: Iterable[str]) -> None:
        """A provider may echo the credentials that it was sent, and findings quote it."""
        self._secrets.update(secrets)

    def add(self, check: str, message: str, request: str, kind: str = "") -> None:
        """Cases of the same check and kind make one finding."""
        if (check, kind) not in self._first:
            kinds = [key for key in self._first if key[0] == check]
            if len(kinds) >= _MAX_OF_ONE_CHECK:
                kind = kinds[-1][1]
        level, cures = (Level.ERROR, ERRORS) if check in ERRORS else (Level.WARNING, WARNINGS)
        self._first.setdefault((check, kind), Finding(level, check, message, cures[check], request))
        self._counts[check, kind] += 1

    def skip(self, what: str) -> None:
        self._skipped.append(what)

    def report(self, url: str, requests: int) -> Report:
        findings = [
            replace(
                each, message=self._safe(each.message), request=self._safe(each.request), occurrences=self._counts[key]
            )
            for key, each in self._first.items()
        ]
        findings.sort(key=lambda each: each.level is not Level.ERROR)
        return Report(url, tuple(findings), tuple(map(self._safe, self._skipped)), requests)

    def _safe(self, text: str) -> str:
        return without_secrets(text, sorted(self._secrets, key=len, reverse=True))


@dataclass(frozen=True)
class RequestFindings:
    """Notes about one request."""

    notes: FindingLog
    request: str

    def __call__(self, check: str, message: str, kind: str = "") -> None:
        self.notes.add(check, message, self.request, kind)


def quoted(text: str) -> str:
    """A provider's own words, on one short line."""
    cut = text[:_LONGEST_QUOTATION] + "…" * (len(text) > _LONGEST_QUOTATION)
    return '"' + "".join(each if each.isprintable() else ascii(each)[1:-1] for each in cut) + '"'
