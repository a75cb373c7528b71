"""Tells a record that has come round by another catalogue from one that is new here."""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import urlsplit

from mappings.markup import parse, text_of
from store.database import ReadTransaction
from store.union.pages import ListedItem, is_live
from store.union.sources import Source, all_sources


def without_echoes(
    reading: ReadTransaction, source: Source, found: Sequence[ListedItem]
) -> tuple[list[ListedItem], int | None]:
    """Each echo becomes a deletion. Also says how many there were; None if no record had come by way of another."""
    chains = {at: chain for at, each in enumerate(found) if each.about and (chain := _chain(each.about))}
    if not chains or source.is_own:
        return list(found), None
    ours = f"oai:{reading.fact('repository_id')}:"
    direct = [each for each in all_sources(reading) if each.id != source.id and not each.is_own]

    def is_echo(chain: list[tuple[str, str]]) -> bool:
        url, identifier = chain[-1]
        origins = (each for each in direct if _place(each.url) == _place(url))
        is_held = any(not each.options.sets or is_live(reading, each, identifier) for each in origins)
        return is_held or any(name.startswith(ours) for _, name in chain)

    echoes = {at for at, chain in chains.items() if is_echo(chain)}
    return [replace(each, is_deleted=True) if at in echoes else each for at, each in enumerate(found)], len(echoes)


def _chain(about: bytes) -> list[tuple[str, str]]:
    """The base URL and identifier of each repository that the record has been through, the first of them last."""
    if b"originDescription" not in about:
        return []
    origins = parse(b"<about>%s</about>" % about, huge=True).iter("{*}originDescription")
    return [(text_of(each.find("{*}baseURL")), text_of(each.find("{*}identifier"))) for each in origins]


def _place(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        return url
    return parts.netloc.lower() + parts.path.rstrip("/")
