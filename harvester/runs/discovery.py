"""What a run learns about its source before it asks for records."""

from dataclasses import dataclass

from harvester.protocol.client import Client
from harvester.protocol.errors import (
    AccessDenied,
    HarvestError,
    NotOaiPmh,
    OaiErrorResponse,
    ServerError,
    TransientError,
)
from harvester.protocol.responses import child_text, children
from mappings.messages import Message, joined
from mappings.namespaces import OAI_DC
from mappings.readers.payloads import richest
from store.union.sources import RepositoryInfo, Source

NO_IDENTIFY = Message("harvest.identify_failed", "Identify failed, so the source is asked by whole days.")

_MAX_SET_PAGES = 500
# How a list is counted where it does not announce its size: the verb, its items, and the most pages.
_COUNTING = (("ListIdentifiers", "header", 20), ("ListRecords", "record", 3))


@dataclass(frozen=True)
class Identity:
    name: str = ""
    date: int | None = None
    # Every source must take days, so they are the safe choice where it has not said.
    takes_seconds: bool = False
    keeps_deletions: bool = False
    has_exact_datestamps: bool = False


@dataclass(frozen=True)
class Discovery:
    identity: Identity
    info: RepositoryInfo
    prefix: str
    missing_sets: tuple[str, ...]


def survey(client: Client, source: Source, warnings: list[str], *, compares_formats: bool) -> Discovery:
    prefix = source.options.prefix
    try:
        identity = _identify(client, warnings)
    except (ServerError, NotOaiPmh) as fault:
        if isinstance(fault, AccessDenied):
            raise
        # It may have ListRecords alone. If it is down altogether, that one more request will show it.
        warnings.append(joined([NO_IDENTIFY, fault]))
        return Discovery(Identity(), source.info, prefix or source.info.prefix or OAI_DC.prefix, ())
    chosen = None if prefix else _choose_format(client, source, warnings, compares_formats)
    set_names = _set_names(client, warnings)
    missing = () if set_names is None else tuple(spec for spec in source.options.sets if not _has(set_names, spec))
    names = source.info.set_names if set_names is None else set_names
    info = RepositoryInfo(identity.name or source.info.name, chosen or source.info.prefix, names)
    return Discovery(identity, info, prefix or chosen or OAI_DC.prefix, missing)


def _has(set_names: dict[str, str], spec: str) -> bool:
    """Some sources list a:b and not a."""
    return any(f"{each}:".startswith(f"{spec}:") for each in set_names)


def _identify(client: Client, warnings: list[str]) -> Identity:
    try:
        response = client.ask({"verb": "Identify"})
        body = response.body("Identify")
    except (TransientError, NotOaiPmh):
        raise
    except HarvestError as fault:
        warnings.append(joined([NO_IDENTIFY, fault]))
        return Identity()
    return Identity(
        " ".join(child_text(body, "repositoryName").split()),
        response.date,
        "hh:mm" in child_text(body, "granularity").lower(),
        child_text(body, "deletedRecord").lower() == "persistent",
        response.has_exact_datestamps,
    )


def _choose_format(client: Client, source: Source, warnings: list[str], compares: bool) -> str | None:
    """Once chosen, a format stays, so that a source's new offer does not rewrite its records unasked."""
    prefix = source.info.prefix or _richest_offered(client, warnings)
    is_new = not source.info.prefix
    if prefix in (None, OAI_DC.prefix) or source.is_own or not (compares or is_new):
        return prefix
    rich, plain = (_count(client, each, source.options.sets) for each in (str(prefix), OAI_DC.prefix))
    if rich is not None and plain is not None and rich < plain:
        # Records that are already held would be removed by the change.
        if is_new and (rich == 0 or source.state.watermarks):
            warnings.append(
                Message(
                    "harvest.fewer_records_fallback",
                    "The source offers fewer records in %(prefix)s (%(rich)s) than in oai_dc, which is used.",
                    prefix=prefix,
                    rich=rich,
                )
            )
            return OAI_DC.prefix
        warnings.append(
            Message(
                "harvest.fewer_records",
                "The source offers fewer records in %(prefix)s (%(rich)s) than in oai_dc (%(plain)s). To get them "
                'all, run "lianmu source edit %(name)s --prefix oai_dc".',
                prefix=prefix,
                rich=rich,
                plain=plain,
                name=source.name,
            )
        )
    return prefix


def _richest_offered(client: Client, warnings: list[str]) -> str | None:
    try:
        body = client.ask({"verb": "ListMetadataFormats"}, is_optional=True).body("ListMetadataFormats")
    except HarvestError as fault:
        warnings.append(
            Message(
                "harvest.formats_failed",
                "ListMetadataFormats failed, so oai_dc is used for now. %(fault)s",
                fault=fault,
            )
        )
        return None
    offered = children(body, "metadataFormat")
    return richest((child_text(each, "metadataPrefix"), child_text(each, "metadataNamespace")) for each in offered)


def _count(client: Client, prefix: str, sets: tuple[str, ...]) -> int | None:
    counts = [
        _count_list(client, {"metadataPrefix": prefix} | ({"set": spec} if spec else {})) for spec in sets or [""]
    ]
    return None if None in counts else sum(filter(None, counts))


def _count_list(client: Client, arguments: dict[str, str]) -> int | None:
    """The size that the list announces, or its length where it is short; None where neither can be had."""
    for verb, item, most in _COUNTING:
        count = 0
        try:
            for body, size, is_last in client.pages(verb, arguments, most):
                count += sum(1 for _ in children(body, item))
                if size or is_last:
                    return size or count
            return None
        except HarvestError as fault:
            if isinstance(fault, OaiErrorResponse) and fault.code in ("noRecordsMatch", "cannotDisseminateFormat"):
                return count
    return None


def _set_names(client: Client, warnings: list[str]) -> dict[str, str] | None:
    """Every set's name, or None where the whole list could not be had."""
    names = {}
    try:
        for body, _, is_last in client.pages("ListSets", {}, _MAX_SET_PAGES):
            for each in children(body, "set"):
                spec = child_text(each, "setSpec")
                names[spec] = " ".join(child_text(each, "setName").split()) or spec
            if is_last:
                return names
    except HarvestError as fault:
        if isinstance(fault, OaiErrorResponse) and fault.code == "noSetHierarchy":
            return {}
        warnings.append(
            Message("harvest.sets_failed", "ListSets failed, so sets go by their specs. %(fault)s", fault=fault)
        )
    return None
