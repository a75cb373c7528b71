"""The readers that the modules of formats/ declare, and the ways to look one up."""

from collections.abc import Iterable
from functools import lru_cache

from mappings.declarations import DeclarationConflict, declared_in
from mappings.markup import Element, local_name, namespace
from mappings.namespaces import Format
from mappings.readers.reader import Reader


class ReaderRegistry:
    def __init__(self, readers: Iterable[Reader]) -> None:
        self.richest_first = sorted(readers, key=lambda reader: reader.richness, reverse=True)
        # By namespace: what /union/oai calls a harvested format, whatever its sources do.
        self.union_formats: dict[str, Format] = {}
        self._claims: dict[tuple[str, str], Reader] = {}
        for reader in self.richest_first:
            self._register(reader)

    def for_namespace(self, uri: str) -> Reader | None:
        return self._claims.get(("namespace", normalise_namespace(uri)))

    def for_prefix(self, prefix: str) -> Reader | None:
        return self._claims.get(("prefix", prefix.lower()))

    def for_element(self, element: Element) -> Reader | None:
        """By the element's namespace, or by its name where the namespace is wrong or missing."""
        return self.for_namespace(namespace(element)) or self._claims.get(("record name", local_name(element)))

    def _register(self, reader: Reader) -> None:
        for uri in reader.namespaces:
            self._claim(reader, "namespace", normalise_namespace(uri))
        for prefix in reader.prefixes:
            self._claim(reader, "prefix", prefix.lower())
        for name in reader.record_names:
            self._claim(reader, "record name", name)
        if reader.union_format:
            self._claim(reader, "namespace", normalise_namespace(reader.union_format.namespace))
            self._claim(reader, "prefix", reader.union_format.prefix.lower())
            self.union_formats[reader.union_format.namespace] = reader.union_format

    def _claim(self, reader: Reader, kind: str, value: str) -> None:
        owner = self._claims.setdefault((kind, value), reader)
        if owner is not reader:
            raise DeclarationConflict(
                f'The readers "{owner.name}" and "{reader.name}" both claim the {kind} "{value}". '
                "Take it out of one of their declarations in mappings/readers/formats."
            )


@lru_cache(maxsize=1024)
def normalise_namespace(uri: str) -> str:
    """Without the differences that providers make in copying it."""
    return uri.strip().lower().removeprefix("https://").removeprefix("http://").rstrip("/#")


# Made on import, so that a faulty declaration stops the program. During a harvest it would quarantine every record.
READERS = ReaderRegistry(declared_in("mappings.readers.formats", Reader))
