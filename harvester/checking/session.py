"""One visit to a provider: what has been learnt so far, and the checks that every answer goes through."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from harvester.checking.client import CheckClient, Pairs
from harvester.checking.delivery import document_of
from harvester.checking.report import FindingLog, RequestFindings, quoted
from harvester.checking.structure import check_structure, schema_named
from harvester.checking.syntax import span_of
from harvester.protocol.errors import HarvestError
from harvester.protocol.responses import child, child_text, children
from mappings.markup import Element, text_of
from mappings.namespaces import OAI_DC, Format


@dataclass(frozen=True)
class CheckedResponse:
    verb: str
    remark: RequestFindings
    root: Element | None = None
    fault: HarvestError | None = None
    headers: Mapping[str, str] = field(default_factory=dict)

    @property
    def codes(self) -> set[str]:
        return set() if self.root is None else {each.get("code", "") for each in children(self.root, "error")}

    @property
    def body(self) -> Element | None:
        return None if self.root is None or self.codes or not self.verb else child(self.root, self.verb)

    @property
    def date(self) -> int | None:
        span = None if self.root is None else span_of(child_text(self.root, "responseDate"))
        return span[-1] if span else None

    @property
    def outcome(self) -> str:
        """What came, as a sentence."""
        if self.root is None:
            return str(self.fault)
        if self.codes:
            return f"The answer is the error {', '.join(map(quoted, sorted(self.codes)[:3]))}."
        return f"The answer holds no error{f' and no <{self.verb}>' * (self.body is None and bool(self.verb))}."

    def expect_body(self, check: str = "wrong-answer", what: str = "") -> Element | None:
        if self.body is None:
            message = f"{what or self.verb} failed. {self.outcome}"
            self.remark("no-answer" if self.fault else check, message, self.verb)
        return self.body


@dataclass(frozen=True)
class DeclaredIdentity:
    """A value is empty where Identify gives none that is sound."""

    base_url: str = ""
    granularity: str = ""
    earliest: str = ""
    deleted_record: str = ""
    repository: str = ""
    date: int | None = None


@dataclass(frozen=True)
class ListEntry:
    """A header, a record or a set, as far as it is compared with others."""

    key: str
    datestamp: str = ""
    sets: frozenset[str] = frozenset()
    is_deleted: bool = False
    fingerprint: bytes | None = None

    def is_in(self, spec: str) -> bool:
        return any(f"{each}:".startswith(f"{spec}:") for each in self.sets)


@dataclass
class CheckSession:
    asker: CheckClient
    notes: FindingLog
    identity: DeclaredIdentity = field(default_factory=DeclaredIdentity)
    formats: dict[str, Format] = field(default_factory=lambda: {OAI_DC.prefix: OAI_DC})
    # What the unselective lists in oai_dc held, by identifier.
    known: dict[str, ListEntry] = field(default_factory=dict)
    # A token of ListIdentifiers.
    token: str | None = None
    has_sets: bool | None = None

    def ask(self, verb: str, arguments: Mapping[str, str] | None = None, *, post: bool = False) -> CheckedResponse:
        return self.send([("verb", verb), *(arguments or {}).items()], post=post)

    def send(self, pairs: Pairs, *, post: bool = False) -> CheckedResponse:
        reply, remark = self.asker.send(pairs, post=post)
        verb = dict(pairs).get("verb", "")
        verb = verb if verb.isalpha() else ""
        if isinstance(reply, HarvestError):
            return CheckedResponse(verb, remark, fault=reply)
        try:
            root = document_of(reply, remark).root
        except HarvestError as fault:
            return CheckedResponse(verb, remark, fault=fault, headers=reply.headers)
        answer = CheckedResponse(verb, remark, root, headers=reply.headers)
        _check_envelope(root, remark)
        if (echo := child(root, "request")) is not None:
            _check_echoed_arguments(echo, dict(pairs), answer)
            self._check_echoed_address(text_of(echo), remark)
        return answer

    def is_fresh(self, entry: ListEntry) -> bool:
        """Whether the record may have changed since the visit began, which would excuse a disagreement."""
        span = span_of(entry.datestamp)
        return span is not None and self.identity.date is not None and span[-1] >= self.identity.date

    def _check_echoed_address(self, address: str, remark: RequestFindings) -> None:
        declared = self.identity.base_url
        scheme, host, _ = place_of(address)
        if scheme not in ("http", "https") or not host or "verb=" in address:
            remark("request-echo", f"<request> holds {quoted(address)}, which is not a base URL.", "address")
        elif declared and place_of(address) not in (place_of(declared), place_of(self.asker.url)):
            remark("other-address", f"<request> holds {quoted(address)}, but baseURL is {quoted(declared)}.", "echo")


def place_of(url: str) -> tuple[str, str, str]:
    """The scheme, host and path, without what makes no difference."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return "", url, ""
    return (
        parts.scheme,
        parts.netloc.lower().removesuffix(":443" if parts.scheme == "https" else ":80"),
        parts.path or "/",
    )


def _check_envelope(root: Element, remark: RequestFindings) -> None:
    check_structure(root, remark)
    if schema_named(root) is None:
        remark("schema-location", "<OAI-PMH> does not name its schema.")
    if root.prefix:
        remark("prefixes", f"The envelope has the prefix {root.prefix}:, under which some harvesters find no records.")


def _check_echoed_arguments(echo: Element, asked: Mapping[str, str], answer: CheckedResponse) -> None:
    echoed = dict(echo.items())
    if answer.codes & {"badVerb", "badArgument"}:
        if echoed:
            answer.remark(
                "request-echo", "<request> has attributes, though the error is badVerb or badArgument.", "refused"
            )
        return
    # Beside any other error an argument may be left out, as one that the schema would refuse has to be.
    names = echoed if answer.body is None else echoed | dict(asked)
    if name := next((each for each in names if echoed.get(each) != asked.get(each)), None):
        said, sent = (quoted(each[name]) if name in each else "absent" for each in (echoed, asked))
        answer.remark("request-echo", f"In <request>, {name} is {said}; in the request it was {sent}.", "arguments")
