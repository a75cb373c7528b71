"""From a payload to a union record, under the source's own rules; at harvest, and again from the stored XML."""

from collections.abc import Callable

from mappings.markup import Element
from mappings.messages import Message
from mappings.readers.payloads import UnreadablePayload, read_payload
from mappings.union_record import UnionRecord
from store.union.sources import Source

Mapper = Callable[[Element, str], UnionRecord]


def mapper_for(source: Source) -> Mapper:
    rules = None
    if source.options.rules:
        from mappings.source_rules import SourceRules

        rules = SourceRules.model_validate(source.options.rules)

    def read(payload: Element, oai_identifier: str) -> UnionRecord:
        try:
            record = read_payload(payload)
            return rules.apply(record, oai_identifier) if rules else record
        except UnreadablePayload:
            raise
        except Exception as error:
            # A fault of a reader on one odd record must not end the run. The record is kept, with the reason.
            raise UnreadablePayload(
                Message(
                    "harvest.mapping_failed",
                    "The record could not be mapped: %(name)s: %(error)s.",
                    name=type(error).__name__,
                    error=error,
                )
            ) from error

    return read
