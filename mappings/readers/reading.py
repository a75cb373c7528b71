"""Chooses a reader by the payload's namespace, whatever the source calls the format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from mappings.formats.catalogue import CDWA_LITE, OAI_DC
from mappings.markup import Element, namespace
from mappings.readers.cdwalite import read_cdwalite
from mappings.readers.draft import Draft
from mappings.readers.dublin_core import read_dublin_core
from mappings.union_record import UnionRecord


class Unreadable(Exception):
    """The payload holds nothing that a catalogue could show."""


@dataclass(frozen=True)
class Reader:
    namespaces: tuple[str, ...]
    read: Callable[[Element, Draft], None]


# The richest first.
READERS = (
    Reader((CDWA_LITE.namespace,), read_cdwalite),
    Reader((OAI_DC.namespace,), read_dublin_core),
)


def _spelling(namespace: str) -> str:
    return namespace.strip().lower().removeprefix("https://").removeprefix("http://").rstrip("/#")


_BY_NAMESPACE = {_spelling(each): reader for reader in READERS for each in reader.namespaces}


def richest(offered: Iterable[tuple[str, str]]) -> str | None:
    """Of (prefix, namespace) pairs, the prefix of the richest format that has a reader."""
    readable = [(reader, prefix) for prefix, name in offered if (reader := _BY_NAMESPACE.get(_spelling(name)))]
    return min(readable, key=lambda each: READERS.index(each[0]))[1] if readable else None


def read_payload(payload: Element) -> UnionRecord:
    reader = _BY_NAMESPACE.get(_spelling(namespace(payload)))
    draft = Draft()
    (reader.read if reader else read_dublin_core)(payload, draft)
    return draft.finish()
