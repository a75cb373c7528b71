"""The kinds of source, one module each.

Every source is harvested by the one OAI-PMH client. A kind only supplies the transport that presents a source to that
client as a provider. To add a kind, add a module here that declares a `SourceKind`: nothing else has to list it.

An installation's own collections have no address and so no kind. `lianmu.own_sources` hands their transport to the run.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

from harvester.protocol.transport import Transport
from mappings.declarations import declared_in
from store.settings import Settings
from store.union.sources import Source


@dataclass(frozen=True)
class SourceKind:
    # Whether a source at this http or https address is of this kind. It looks at the text and sends no request.
    takes_address: Callable[[str], bool]
    # Called once for each run, as `with open_transport(source, settings, http) as transport`. `http` asks the source's
    # address, with its credentials and within the limits of a harvest; `http({})` fetches the address as it is.
    # A `HarvestError` fails the run. Only one that the transport itself raises can be retried.
    open_transport: Callable[[Source, Settings, Transport], AbstractContextManager[Transport]]
    # It is asked only about the addresses that no other kind takes.
    is_fallback: bool = False


def find_source_kind(url: str) -> SourceKind:
    """Where two kinds take the address, it is the one whose module comes first by name."""
    kinds = declared_in(__name__, SourceKind)
    for kind in sorted(kinds, key=lambda kind: kind.is_fallback):
        if kind.takes_address(url):
            return kind
    raise LookupError("No kind of source takes the address.")
