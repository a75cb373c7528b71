"""Chooses a reader by the payload's namespace, whatever the source calls the format."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from mappings.markup import Element, local_name, text_of
from mappings.messages import Message
from mappings.readers.fallback import read_unknown_format, read_wrapper
from mappings.readers.privacy import without_private
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.registry import READERS, normalise_namespace
from mappings.union_record import UnionRecord


class UnreadablePayload(Exception):
    """The payload holds nothing that a catalogue could show."""


def richest_prefix(offered: Iterable[tuple[str, str]]) -> str | None:
    """Of (prefix, namespace) pairs, the prefix of the richest format; the first where none is known."""
    formats = [(prefix, normalise_namespace(namespace)) for prefix, namespace in offered if prefix]
    if not formats:
        return None
    uses = Counter(namespace for _, namespace in formats)

    def rank(format: tuple[str, str]) -> tuple[int, bool]:
        prefix, namespace = format
        by_prefix = READERS.for_prefix(prefix)
        by_namespace = READERS.for_namespace(namespace)
        reader = by_namespace or by_prefix
        # Some providers copy one namespace into every format's entry.
        if by_prefix and uses[namespace] > 1:
            reader = by_prefix
        if reader is None:
            return 0, False
        has_usual_prefix = by_prefix is not None
        return reader.richness, has_usual_prefix

    prefix, _ = max(formats, key=rank)
    return prefix


def read_payload(payload: Element) -> UnionRecord:
    """The first reading that has a title, or else the likeliest."""
    untitled = []
    for record in _candidate_readings(payload):
        if record.titles:
            return record
        untitled.append(record)
    if not text_of(without_private(payload)):
        raise UnreadablePayload(
            Message("quarantine.no_text", "The record's metadata holds no text, or none that is for the public.")
        )
    return untitled[0]


def _candidate_readings(payload: Element) -> Iterator[UnionRecord]:
    """The likeliest first: in the payload's own format, as a wrapper of a known format, as an unknown format."""
    own_reader = READERS.for_element(payload)
    if own_reader:
        yield _read_own_format(own_reader, payload)
        if not own_reader.may_be_wrapper:
            return

    public = without_private(payload)
    wrapped = _find_wrapped_records(public)
    for reader in READERS.richest_first:
        if reader in wrapped:
            builder = _read_records(reader.read, wrapped[reader])
            read_wrapper(public, builder)
            yield builder.finish()

    yield _read_records(read_unknown_format, [public]).finish()


def _read_own_format(reader: Reader, payload: Element) -> UnionRecord:
    is_one_record = reader.is_record_name(local_name(payload))
    payload = without_private(payload)
    records = []
    if not is_one_record:
        records = [child for child in payload.iterchildren("*") if _reader_of_record(child) is reader]
    return _read_records(reader.read, records or [payload]).finish()


def _read_records(read: Callable[[Element, RecordBuilder], None], records: list[Element]) -> RecordBuilder:
    """Of several records in one payload, the first with a title is shown, and the others are searched."""
    builders = []
    for record in records:
        builder = RecordBuilder()
        read(record, builder)
        builders.append(builder)
    if len(builders) == 1:
        return builders[0]

    titled = [builder for builder in builders if builder.has("titles")]
    shown = (titled or builders)[0]
    other_texts = []
    for builder in builders:
        if builder is not shown:
            other_texts += builder.finish().searchable()
    shown.add_unused(other_texts)
    return shown


def _reader_of_record(element: Element) -> Reader | None:
    """The element's reader, if the element is one whole record."""
    reader = READERS.for_element(element)
    if reader and reader.is_record_name(local_name(element)):
        return reader
    return None


def _find_wrapped_records(wrapper: Element) -> dict[Reader, list[Element]]:
    wrapped: dict[Reader, list[Element]] = {}
    for element in wrapper.iterdescendants("*"):
        if reader := _reader_of_record(element):
            wrapped.setdefault(reader, []).append(element)
    for reader in READERS.richest_first:
        if reader.find_wrapped is None:
            continue
        if records := reader.find_wrapped(wrapper):
            wrapped[reader] = records
    return wrapped
