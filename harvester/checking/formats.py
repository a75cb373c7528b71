"""ListMetadataFormats, and whether the formats that it offers are served."""

from collections import Counter

from harvester.checking.client import CheckAborted
from harvester.checking.pagination import walk_list
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession
from harvester.protocol.responses import child, child_text, children
from mappings.markup import Element
from mappings.messages import Message
from mappings.namespaces import OAI_DC, Format

_MAX_FORMATS_COMPARED = 100
_MAX_OTHER_FORMATS = 3


def check_format_list(session: CheckSession) -> None:
    response = session.request("ListMetadataFormats")
    if response.root is not None and child(response.root, "Identify") is not None:
        message = Message(
            "check.wrong_answer.ignores_verb",
            "ListMetadataFormats is answered as Identify: the address ignores the verb.",
        )
        response.findings.add("wrong-answer", message)
        raise CheckAborted
    offered = read_formats(response, "ListMetadataFormats")
    times_listed = Counter(format.prefix for format in offered[:_MAX_FORMATS_COMPARED])
    for format in offered:
        if times_listed[format.prefix] > 1:
            message = Message(
                "check.formats.listed_twice",
                "The prefix %(prefix)s is listed more than once.",
                prefix=quoted(format.prefix),
            )
            response.findings.add("formats", message, kind="twice")
        if format.prefix == OAI_DC.prefix:
            _check_oai_dc_addresses(format, response.findings)
        if format.prefix:
            session.formats.setdefault(format.prefix, format)


def _check_oai_dc_addresses(format: Format, findings: RequestFindings) -> None:
    if format == OAI_DC:
        return
    message = Message(
        "check.formats.oai_dc_addresses",
        "oai_dc has the namespace %(namespace)s and the schema %(schema)s. "
        "They should be %(right_namespace)s and %(right_schema)s.",
        namespace=quoted(format.namespace),
        schema=quoted(format.schema),
        right_namespace=OAI_DC.namespace,
        right_schema=OAI_DC.schema,
    )
    findings.add("formats", message, kind="addresses")


def read_formats(response: CheckedResponse, request: str) -> list[Format]:
    """`request` is what a finding calls the request."""
    body = response.expect_body("formats", request)
    if body is None:
        return []
    offered = [_read_format(element) for element in children(body, "metadataFormat")]
    if all(format.prefix != OAI_DC.prefix for format in offered):
        message = Message(
            "check.formats.no_oai_dc", "%(request)s does not offer oai_dc, which every item must have.", request=request
        )
        response.findings.add("formats", message, kind="oai_dc")
    return offered


def _read_format(element: Element) -> Format:
    return Format(
        prefix=child_text(element, "metadataPrefix"),
        namespace=child_text(element, "metadataNamespace"),
        schema=child_text(element, "schema"),
    )


def check_other_formats(session: CheckSession) -> None:
    prefixes = [prefix for prefix in session.formats if prefix != OAI_DC.prefix]
    if not prefixes:
        return
    for prefix in prefixes[:_MAX_OTHER_FORMATS]:
        # One second page is enough to show whether tokens keep the format.
        max_pages = 2 if prefix == prefixes[0] else 1
        listing = walk_list(
            session, "ListRecords", {"metadataPrefix": prefix}, max_pages=max_pages, check_if_refused="formats"
        )
        if listing.is_complete and not listing.entries and session.records:
            session.log.skip(
                Message(
                    "check.skipped.empty_format",
                    "Records in %(prefix)s: the format is offered, but no record is.",
                    prefix=quoted(prefix),
                )
            )
    session.log.skip(Message("check.skipped.other_payloads", "The inside of records in other formats than oai_dc."))
    if rest := prefixes[_MAX_OTHER_FORMATS:]:
        session.log.skip(
            Message(
                "check.skipped.more_formats",
                "%(count)s more of the formats: %(prefixes)s.",
                count=len(rest),
                prefixes=quoted(", ".join(rest)),
            )
        )
