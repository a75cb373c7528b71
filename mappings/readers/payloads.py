"""Chooses a reader by the payload's namespace, whatever the source calls the format."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from mappings.markup import Element, text_of
from mappings.messages import Message
from mappings.namespaces import CDWA_LITE, DC_ELEMENTS, LIDO, MARC21, OAI_DC
from mappings.readers.cdwalite import read_cdwalite
from mappings.readers.dublin_core import read_dublin_core
from mappings.readers.fallback import read_any, read_wrapper
from mappings.readers.lido import read_lido
from mappings.readers.marc import read_marc
from mappings.readers.mods import read_mods
from mappings.readers.privacy import without_private
from mappings.readers.record_builder import RecordBuilder
from mappings.union_record import UnionRecord


class UnreadablePayload(Exception):
    """The payload holds nothing that a catalogue could show."""


@dataclass(frozen=True, eq=False)
class Reader:
    read: Callable[[Element, RecordBuilder], None]
    namespaces: tuple[str, ...]
    prefixes: tuple[str, ...]
    # The names of the element that holds one record.
    records: tuple[str, ...]
    has_privacy_marks: bool = False


_QUALIFIED = (
    "http://worldcat.org/xmlschemas/qdc-1.0/",
    "http://epubs.cclrc.ac.uk/xmlns/qdc/",
    "http://www.bl.uk/namespaces/oai_dcq/",
    "http://www.openarchives.org/OAI/2.0/oai_dcterms/",
    "http://www.openarchives.org/OAI/2.0/oai_qdc/",
    "http://dspace.org/qualifieddc/",
    "http://www.bepress.com/OAI/2.0/qualified-dublin-core/",
    "http://purl.org/dc/terms/",
)
_MARC = (MARC21.namespace, "info:lc/xmlns/marcxchange-v1", "info:lc/xmlns/marcxchange-v2")
_PLAIN = Reader(read_dublin_core, (OAI_DC.namespace, DC_ELEMENTS), ("oai_dc", "dc"), ("dc",))
_ANY = Reader(read_any, (), (), ())

# The richest first.
READERS = (
    Reader(read_cdwalite, (CDWA_LITE.namespace,), ("cdwalite", "cdwa_lite", "cdwa", "oai_cdwalite"), ("cdwalite",)),
    Reader(read_lido, (LIDO.namespace,), ("lido", "oai_lido"), ("lido",)),
    Reader(read_mods, ("http://www.loc.gov/mods/v3", "http://www.loc.gov/mods"), ("mods", "oai_mods"), ("mods",), True),
    Reader(read_marc, _MARC, ("marc21", "marcxml", "marc", "marc_xml", "oai_marc21"), ("record", "oai_marc"), True),
    Reader(
        read_dublin_core,
        _QUALIFIED,
        ("qdc", "oai_qdc", "dcq", "oai_dcq", "dcterms", "oai_dcterms"),
        ("qualifieddc", "dcterms", "qdc"),
    ),
    _PLAIN,
)


def _spelling(namespace: str) -> str:
    return namespace.strip().lower().removeprefix("https://").removeprefix("http://").rstrip("/#")


_BY_NAMESPACE = {_spelling(each): reader for reader in READERS for each in reader.namespaces}
_BY_PREFIX = {each: reader for reader in READERS for each in reader.prefixes}
_BY_RECORD = {each: reader for reader in READERS for each in reader.records if each != "record"}


def richest(offered: Iterable[tuple[str, str]]) -> str | None:
    """Of (prefix, namespace) pairs, the prefix of the richest format; the first where none is known."""
    listed = [(prefix, _spelling(namespace)) for prefix, namespace in offered if prefix]
    uses = Counter(namespace for _, namespace in listed)

    def rank(prefix: str, namespace: str) -> tuple[int, bool]:
        named = _BY_PREFIX.get(prefix.lower())
        declared = _BY_NAMESPACE.get(namespace)
        # Some providers copy one namespace into every format's entry.
        reader = (named or declared) if uses[namespace] > 1 else (declared or named)
        return READERS.index(reader) if reader else len(READERS), prefix != OAI_DC.prefix and named is None

    return min(listed, key=lambda each: rank(*each))[0] if listed else None


def read_payload(payload: Element) -> UnionRecord:
    untitled = []
    for record in _readings(payload):
        if record.titles:
            return record
        untitled.append(record)
    if not text_of(without_private(payload)):
        raise UnreadablePayload(
            Message("quarantine.no_text", "The record's metadata holds no text, or none that is for the public.")
        )
    return untitled[0]


def _readings(payload: Element) -> Iterator[UnionRecord]:
    """The ways to read a payload, the likeliest first."""
    reader, is_record = _reader_for(str(payload.tag))
    if reader:
        public = without_private(payload) if reader.has_privacy_marks else payload
        yield _read(reader, [public] if is_record else _records(reader, public) or [public])
    # Dublin Core's own element is sometimes used as a wrapper.
    if reader is None or reader.read is read_dublin_core:
        public = without_private(payload)
        wrapped = _wrapped_records(public)
        yield from (_read(each, wrapped[each], public) for each in READERS if each in wrapped)
        yield _read(_ANY, [public])


@lru_cache(maxsize=1024)
def _reader_for(tag: str) -> tuple[Reader | None, bool]:
    """The reader for an element, and whether the element is one record. A name serves where the namespace is wrong."""
    namespace, _, name = tag.removeprefix("{").rpartition("}")
    reader = _BY_NAMESPACE.get(_spelling(namespace)) or _BY_RECORD.get(name)
    return reader, reader is not None and name in reader.records


def _records(reader: Reader, collection: Element) -> list[Element]:
    return [each for each in collection.iterchildren("*") if _reader_for(str(each.tag)) == (reader, True)]


def _read(reader: Reader, records: list[Element], wrapper: Element | None = None) -> UnionRecord:
    """Of several records in one payload, the first with a title is shown, and the others are searched."""
    drafts = [RecordBuilder() for _ in records]
    for record, draft in zip(records, drafts, strict=True):
        reader.read(record, draft)
    main = drafts[0] if len(drafts) == 1 else next((draft for draft in drafts if draft.has("titles")), drafts[0])
    if len(drafts) > 1:
        main.add_unplaced([text for draft in drafts if draft is not main for text in draft.finish().searchable()])
    if wrapper is not None:
        read_wrapper(wrapper, main)
    return main.finish()


def _wrapped_records(wrapper: Element) -> dict[Reader, list[Element]]:
    wrapped: dict[Reader, list[Element]] = {}
    for element in wrapper.iterdescendants("*"):
        reader, is_record = _reader_for(str(element.tag))
        if reader and is_record:
            wrapped.setdefault(reader, []).append(element)
    # MARC's "record" is too common a name to go by where it has no namespace, but its fields are not.
    if marc := dict.fromkeys(each.getparent() for each in wrapper.iterdescendants("{*}datafield")):
        wrapped[_BY_PREFIX["marc21"]] = [each for each in marc if each is not None]
    return wrapped
