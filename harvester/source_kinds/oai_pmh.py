"""An OAI-PMH provider at its base URL. Nothing marks such an address, so this kind takes all that the others leave."""

from collections.abc import Iterator
from contextlib import contextmanager

from harvester.protocol.transport import Transport
from harvester.source_kinds import SourceKind
from store.settings import Settings
from store.union.sources import Source


@contextmanager
def open_provider(source: Source, settings: Settings, http: Transport) -> Iterator[Transport]:
    yield http


OAI_PMH = SourceKind(takes_address=lambda url: True, open_transport=open_provider, is_fallback=True)
