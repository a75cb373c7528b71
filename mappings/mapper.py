"""From a payload to a union record, under a source's own rules; at harvest, and again from the stored XML."""

from collections.abc import Callable, Mapping
from typing import Any

from mappings.markup import Element
from mappings.messages import Message
from mappings.readers.payloads import UnreadablePayload, read_payload
from mappings.union_record import UnionRecord

# Takes a payload with its OAI identifier, and raises `UnreadablePayload`.
Mapper = Callable[[Element, str], UnionRecord]


def build_mapper(stored_rules: Mapping[str, Any] | None) -> Mapper:
    rules = None
    if stored_rules:
        # Most sources have no rules, and pydantic is slow to load.
        from mappings.source_rules import SourceRules

        rules = SourceRules.model_validate(stored_rules)

    def map_payload(payload: Element, oai_identifier: str) -> UnionRecord:
        try:
            record = read_payload(payload)
            if rules:
                record = rules.apply(record, oai_identifier)
        except UnreadablePayload:
            raise
        except Exception as error:
            # A fault of a reader on one odd record must not end the run. The record is kept, with the reason.
            reason = Message(
                "harvest.mapping_failed",
                "The record could not be mapped: %(name)s: %(error)s.",
                name=type(error).__name__,
                error=error,
            )
            raise UnreadablePayload(reason) from error
        return record

    return map_payload
