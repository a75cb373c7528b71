"""What a check found."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from harvester.checking.rules import ERRORS, WARNINGS, Level
from harvester.protocol.errors import redact
from mappings.messages import Message

_MAX_FINDINGS_OF_A_CHECK = 12
_MAX_QUOTATION = 120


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
        return all(finding.level is not Level.ERROR for finding in self.findings)

    def summary(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "url": self.url,
            "findings": [dict(vars(finding)) for finding in self.findings],
            "not_checked": self.not_checked,
            "requests": self.requests,
        }


class FindingLog:
    def __init__(self) -> None:
        # By check and kind.
        self._findings: dict[tuple[str, str], Finding] = {}
        self._skipped: list[Message] = []
        self._secrets: set[str] = set()

    def add_secrets(self, secrets: Iterable[str]) -> None:
        """A provider may echo the credentials that it was sent, and findings quote it."""
        self._secrets.update(secrets)

    def add(self, check: str, message: str, request: str, kind: str = "") -> None:
        """Cases of the same check and kind make one finding."""
        key = self._choose_key(check, kind)
        if first := self._findings.get(key):
            self._findings[key] = replace(first, occurrences=first.occurrences + 1)
        elif check in ERRORS:
            self._findings[key] = Finding(Level.ERROR, check, message, cure=ERRORS[check], request=request)
        else:
            self._findings[key] = Finding(Level.WARNING, check, message, cure=WARNINGS[check], request=request)

    def _choose_key(self, check: str, kind: str) -> tuple[str, str]:
        """Once a check has all the findings that it may, a new kind is counted with the last of them."""
        if (check, kind) in self._findings:
            return check, kind
        keys = [key for key, finding in self._findings.items() if finding.check == check]
        if len(keys) >= _MAX_FINDINGS_OF_A_CHECK:
            return keys[-1]
        return check, kind

    def skip(self, note: Message) -> None:
        """Notes what was not checked."""
        self._skipped.append(note)

    def build_report(self, url: str, requests: int) -> Report:
        findings = [
            replace(finding, message=self._redact(finding.message), request=self._redact(finding.request))
            for finding in self._findings.values()
        ]
        errors = [finding for finding in findings if finding.level is Level.ERROR]
        warnings = [finding for finding in findings if finding.level is Level.WARNING]
        not_checked = tuple(self._redact(note) for note in self._skipped)
        return Report(url, (*errors, *warnings), not_checked, requests)

    def _redact(self, text: str) -> str:
        """A message's parameters are stored and shown too, so the secrets are taken out of each."""
        # One secret may begin with another.
        longest_first = sorted(self._secrets, key=len, reverse=True)
        redacted_text = redact(text, longest_first)
        if not isinstance(text, Message):
            return redacted_text
        parameters = dict(text.parameters)
        for name, value in text.parameters.items():
            if isinstance(value, str):
                parameters[name] = self._redact(value)
        redacted_message = Message(text.code, text.template, **parameters)
        # Where a match reaches beyond one parameter, only the plain text is sure to be free of the secret.
        if redacted_message != redacted_text:
            return redacted_text
        return redacted_message


@dataclass(frozen=True)
class RequestFindings:
    """Adds findings about one request to the log."""

    log: FindingLog
    request: str

    def add(self, check: str, message: str, *, kind: str = "") -> None:
        self.log.add(check, message, self.request, kind)


def quoted(text: str) -> str:
    """A provider's own words, on one short line."""
    if len(text) > _MAX_QUOTATION:
        text = text[:_MAX_QUOTATION] + "…"
    printable = "".join(_escape_unprintable(character) for character in text)
    return f'"{printable}"'


def _escape_unprintable(character: str) -> str:
    if character.isprintable():
        return character
    return ascii(character).strip("'")
