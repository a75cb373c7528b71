"""ListMetadataFormats, and whether the formats that it offers are served."""

from harvester.checking.client import CheckAborted
from harvester.checking.pagination import walk
from harvester.checking.report import quoted
from harvester.checking.session import CheckedResponse, CheckSession
from harvester.protocol.responses import child, child_text, children
from mappings.namespaces import OAI_DC, Format

_MAX_OTHERS = 3


def check_offer(visit: CheckSession) -> None:
    answer = visit.ask("ListMetadataFormats")
    if answer.root is not None and child(answer.root, "Identify") is not None:
        answer.remark("wrong-answer", "ListMetadataFormats is answered as Identify: the address ignores the verb.")
        raise CheckAborted
    offered = offered_in(answer, "ListMetadataFormats")
    for format in offered:
        if sum(each.prefix == format.prefix for each in offered[:100]) > 1:
            answer.remark("formats", f"The prefix {quoted(format.prefix)} is listed more than once.", "twice")
        if format.prefix == OAI_DC.prefix and format != OAI_DC:
            message = (
                f"oai_dc has the namespace {quoted(format.namespace)} and the schema {quoted(format.schema)}."
                f" They should be {OAI_DC.namespace} and {OAI_DC.schema}."
            )
            answer.remark("formats", message, "addresses")
        if format.prefix:
            visit.formats.setdefault(format.prefix, format)


def offered_in(answer: CheckedResponse, what: str) -> list[Format]:
    if (body := answer.expect_body("formats", what)) is None:
        return []
    offered = [
        Format(*(child_text(each, name) for name in ("metadataPrefix", "metadataNamespace", "schema")))
        for each in children(body, "metadataFormat")
    ]
    if all(each.prefix != OAI_DC.prefix for each in offered):
        answer.remark("formats", f"{what} does not offer oai_dc, which every item must have.", "oai_dc")
    return offered


def check_others(visit: CheckSession) -> None:
    others = [prefix for prefix in visit.formats if prefix != OAI_DC.prefix]
    for number, prefix in enumerate(others[:_MAX_OTHERS]):
        # One second page shows whether tokens keep the format.
        listing = walk(visit, "ListRecords", {"metadataPrefix": prefix}, 1 if number else 2, if_refused="formats")
        if listing.is_complete and not listing.entries and visit.known:
            visit.notes.skip(f"Records in {quoted(prefix)}: the format is offered, but no record is.")
    if others:
        visit.notes.skip("The inside of records in other formats than oai_dc.")
    if rest := others[_MAX_OTHERS:]:
        visit.notes.skip(f"{len(rest)} more of the formats: {quoted(', '.join(rest))}.")
