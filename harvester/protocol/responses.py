"""Reads a response's envelope. Elements are matched by name and position, under any prefix."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime

from harvester.protocol.documents import ParsedXml
from harvester.protocol.errors import HarvestError, OaiErrorResponse, redact
from mappings.datestamps import moment_of
from mappings.markup import Element, local_name, text_of
from mappings.messages import Message

# In seconds. No zone is further ahead of UTC than this.
MAX_ZONE_OFFSET = 14 * 3600

_MAX_ERROR_CODE = 60
_MAX_ERROR_TEXT = 300


class UnexpectedResponse(HarvestError):
    """A well-formed response that holds neither what was asked for nor an error."""


def children(parent: Element, name: str) -> Iterator[Element]:
    return parent.iterchildren(f"{{*}}{name}")


def child(parent: Element, name: str) -> Element | None:
    return next(children(parent, name), None)


def child_text(parent: Element, name: str) -> str:
    return text_of(child(parent, name))


def first_child(parent: Element) -> Element | None:
    """The first that is an element, not a comment or a processing instruction."""
    for node in parent:
        if isinstance(node.tag, str):
            return node
    return None


def is_deleted(header: Element) -> bool:
    return header.get("status", "").strip().lower() == "deleted"


def is_within_set(spec: str, ancestor: str) -> bool:
    """Whether a setSpec names that set, or one beneath it."""
    return spec == ancestor or spec.startswith(f"{ancestor}:")


@dataclass(frozen=True)
class OaiResponse:
    document: ParsedXml
    has_exact_datestamps: bool = False
    secrets: tuple[str, ...] = field(default=(), repr=False)
    # An earlier reply to the same request was sent, but did not arrive whole.
    follows_lost_reply: bool = False

    @property
    def token(self) -> str | None:
        return text_of(self.document.root.find("*/{*}resumptionToken")) or None

    @property
    def record_count(self) -> int:
        return len(self.document.root.findall("*/{*}record")) + len(self.document.broken)

    @property
    def date(self) -> int | None:
        """The responseDate; where it names no zone, the earliest moment that it could mean."""
        try:
            written = datetime.fromisoformat(child_text(self.document.root, "responseDate"))
            if written.tzinfo:
                return moment_of(written)
            return moment_of(written.replace(tzinfo=UTC)) - MAX_ZONE_OFFSET
        except (ValueError, OverflowError):
            return None

    @property
    def error(self) -> OaiErrorResponse | None:
        errors = [self._parse_error(element) for element in children(self.document.root, "error")]
        if not errors:
            return None
        # Any other error beside noRecordsMatch is the real one.
        for error in errors:
            if error.code != "noRecordsMatch":
                return error
        return errors[0]

    def _parse_error(self, element: Element) -> OaiErrorResponse:
        code = element.get("code", "an error")
        text = redact(text_of(element), self.secrets)
        return OaiErrorResponse(code[:_MAX_ERROR_CODE], text[:_MAX_ERROR_TEXT])

    def body(self, *verbs: str) -> Element:
        """The element that is named after one of the verbs. An error in the response is raised."""
        if error := self.error:
            raise error
        names = [verb.lower() for verb in verbs]
        for element in self.document.root:
            if local_name(element).lower() in names:
                return element
        raise UnexpectedResponse(
            Message(
                "harvest.empty_answer",
                "The source's answer holds neither %(verb)s nor an error. Tell its owner.",
                verb=verbs[0],
            )
        )

    def continuation(self, body: Element) -> tuple[str | None, int | None]:
        """The token, None where it is absent, empty or blank; and the list's size, where that is given."""
        element = child(body, "resumptionToken")
        if element is None:
            element = child(self.document.root, "resumptionToken")
        if element is None:
            return None, None
        token = text_of(element) or None
        size = element.get("completeListSize", "").strip()
        if re.fullmatch(r"[0-9]{1,12}", size):
            return token, int(size)
        return token, None
