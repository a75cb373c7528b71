"""The declaration of a reader."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from mappings.markup import Element
from mappings.namespaces import Format
from mappings.readers.record_builder import RecordBuilder


@dataclass(frozen=True, eq=False, kw_only=True)
class Reader:
    """All that the program knows about reading one format.

    Give an instance a top-level name in a new module of `mappings.readers.formats`, and it is used:

        def read_postcard(record: Element, builder: RecordBuilder) -> None:
            builder.add_all("titles", texts(record, "caption"))
            builder.add_remaining_text(record)

        READER = Reader(
            name="Postcard",
            read=read_postcard,
            namespaces=("urn:example:postcard",),
            prefixes=("postcard",),
            record_names=("postcard",),
            richness=25,
        )

    No two readers may claim the same namespace, prefix or record name.
    """

    name: str
    """What the format is called, for error messages."""

    read: Callable[[Element, RecordBuilder], None]
    """Puts the values of one record's element into the builder."""

    namespaces: tuple[str, ...]
    """A payload in one of these is given to this reader. Case, http or https, and a final / or # do not matter."""

    prefixes: tuple[str, ...]
    """The metadataPrefixes that providers use for the format. They count only in choosing which to harvest."""

    record_names: tuple[str, ...]
    """The local names of the element that holds one record. They identify the format where the namespace does not."""

    richness: int
    """Of a source's formats the richest is harvested. Plain Dublin Core has 10, and CDWA Lite 60."""

    ambiguous_record_names: tuple[str, ...] = ()
    """Record names that other formats use too, such as "record". These count only in one of `namespaces`."""

    union_format: Format | None = None
    """How /union/oai offers the records again. With none, it uses the prefix and schema of the first such source."""

    find_private: Callable[[Element], Iterable[Element]] | None = None
    """Finds the elements that the format marks as not for the public, which are then neither read nor passed on.

    A record can be wrapped in anything, so this is given payloads of every format, and must pick out its own elements.
    """

    find_wrapped: Callable[[Element], list[Element]] | None = None
    """Finds the records inside a wrapper such as METS, where their namespace and `record_names` are not enough."""

    may_be_wrapper: bool = False
    """Whether providers put records of other formats inside this format's element."""

    def is_record_name(self, name: str) -> bool:
        return name in self.record_names or name in self.ambiguous_record_names
