"""One check of a provider: what has been learnt so far, and the checks that every response goes through."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from harvester.checking.client import CheckClient, Pairs
from harvester.checking.delivery import parse_and_check
from harvester.checking.envelope import check_echoed_address, check_echoed_arguments, check_envelope
from harvester.checking.report import FindingLog, RequestFindings, quoted
from harvester.checking.syntax import parse_span
from harvester.protocol.errors import HarvestError
from harvester.protocol.responses import child, child_text, children, is_within_set
from mappings.markup import Element, text_of
from mappings.messages import Message, message_of
from mappings.namespaces import OAI_DC, Format

_MAX_CODES_SHOWN = 3


@dataclass(frozen=True)
class CheckedResponse:
    """It has a `root`, or else the `error` that kept it from being read."""

    # Empty where the request had none that could name an element.
    verb: str
    findings: RequestFindings
    root: Element | None = None
    error: HarvestError | None = None
    headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def codes(self) -> set[str]:
        """Of its OAI-PMH errors."""
        if self.root is None:
            return set()
        return {element.get("code", "") for element in children(self.root, "error")}

    @property
    def body(self) -> Element | None:
        if self.root is None or self.codes or not self.verb:
            return None
        return child(self.root, self.verb)

    @property
    def date(self) -> int | None:
        if self.root is None:
            return None
        span = parse_span(child_text(self.root, "responseDate"))
        if span is None:
            return None
        return span[-1]

    @property
    def outcome(self) -> str:
        """What came, as a sentence."""
        if self.error:
            return message_of(self.error)
        if self.codes:
            codes = ", ".join(quoted(code) for code in sorted(self.codes)[:_MAX_CODES_SHOWN])
            return Message("check.outcome.error", "The answer is the error %(codes)s.", codes=codes)
        if self.verb and self.body is None:
            return Message("check.outcome.no_body", "The answer holds no error and no <%(verb)s>.", verb=self.verb)
        return Message("check.outcome.no_error", "The answer holds no error.")

    def expect_body(self, check: str, request: str) -> Element | None:
        """The body, whose absence is a finding. `request` is what that calls the request."""
        if self.body is None:
            message = Message(
                "check.request.failed", "%(request)s failed. %(outcome)s", request=request, outcome=self.outcome
            )
            self.report_failure(check, message)
        return self.body

    def report_failure(self, check: str, message: Message) -> None:
        """`check` is for a response that refuses the request, not for one that could not be read at all."""
        if self.error:
            check = "no-answer"
        self.findings.add(check, message, kind=self.verb)


@dataclass(frozen=True)
class DeclaredIdentity:
    """A value is empty where Identify gives none that is valid."""

    base_url: str = ""
    granularity: str = ""
    earliest: str = ""
    deleted_record: str = ""
    repository: str = ""
    date: int | None = None


@dataclass(frozen=True)
class ListEntry:
    """A header, a record or a set, as far as it is compared with others."""

    # The identifier, or a set's setSpec.
    key: str
    datestamp: str = ""
    sets: frozenset[str] = frozenset()
    is_deleted: bool = False
    fingerprint: bytes | None = None

    def is_in_set(self, spec: str) -> bool:
        return any(is_within_set(own_spec, spec) for own_spec in self.sets)

    def quoted_sets(self) -> str:
        return quoted(" ".join(sorted(self.sets)))


@dataclass
class CheckSession:
    client: CheckClient
    log: FindingLog
    identity: DeclaredIdentity = field(default_factory=DeclaredIdentity)
    formats: dict[str, Format] = field(default_factory=lambda: {OAI_DC.prefix: OAI_DC})
    # What the unselective lists in oai_dc held, by identifier.
    records: dict[str, ListEntry] = field(default_factory=dict)
    # A token of ListIdentifiers.
    token: str | None = None
    # None where ListSets did not show it.
    has_sets: bool | None = None

    def request(self, verb: str, arguments: Mapping[str, str] | None = None, *, post: bool = False) -> CheckedResponse:
        pairs = [("verb", verb)]
        if arguments:
            pairs.extend(arguments.items())
        return self.send(pairs, post=post)

    def send(self, pairs: Pairs, *, post: bool = False) -> CheckedResponse:
        reply, findings = self.client.send(pairs, post=post)
        arguments = dict(pairs)
        verb = arguments.get("verb", "")
        if not verb.isalpha():
            verb = ""
        if isinstance(reply, HarvestError):
            return CheckedResponse(verb, findings, error=reply)
        try:
            root = parse_and_check(reply, findings).root
        except HarvestError as error:
            return CheckedResponse(verb, findings, error=error, headers=reply.headers)
        response = CheckedResponse(verb, findings, root, headers=reply.headers)
        check_envelope(root, findings)
        echo = child(root, "request")
        if echo is not None:
            check_echoed_arguments(echo, arguments, findings, codes=response.codes, has_body=response.body is not None)
            check_echoed_address(text_of(echo), self.identity.base_url, self.client.url, findings)
        return response

    def live_records(self) -> list[ListEntry]:
        return [entry for entry in self.records.values() if not entry.is_deleted]

    def may_have_changed(self, entry: ListEntry) -> bool:
        """Whether the record may have changed since the check began, which would excuse a disagreement."""
        span = parse_span(entry.datestamp)
        if span is None or self.identity.date is None:
            return False
        return span[-1] >= self.identity.date
