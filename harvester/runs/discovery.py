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
from harvester.protocol.responses import child_text, children, is_within_set
from mappings.messages import Message
from mappings.namespaces import OAI_DC
from mappings.readers.payloads import richest_prefix
from store.union.sources import RepositoryInfo, Source

IDENTIFY_WARNING_CODE = "harvest.identify_warning"

_MAX_SET_PAGES = 500
# How a list is counted where it does not announce its size: the verb, its items, and the most pages to read.
_WAYS_TO_COUNT = (("ListIdentifiers", "header", 20), ("ListRecords", "record", 3))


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
    missing_sets: tuple[str, ...] = ()


def discover(client: Client, source: Source, warnings: list[str], *, compare_formats: bool) -> Discovery:
    try:
        identity = _identify(client)
    except (ServerError, NotOaiPmh) as error:
        if isinstance(error, AccessDenied):
            raise
        # It may have ListRecords alone. If it is down altogether, that one more request will show it.
        warnings.append(_identify_warning(error))
        prefix = source.options.prefix or source.info.prefix or OAI_DC.prefix
        return Discovery(Identity(), source.info, prefix)
    except TransientError:
        raise
    except HarvestError as error:
        warnings.append(_identify_warning(error))
        identity = Identity()

    chosen_prefix = None
    if not source.options.prefix:
        chosen_prefix = _choose_format(client, source, warnings, compare_formats)

    set_names = _fetch_set_names(client, warnings)
    missing_sets: tuple[str, ...] = ()
    if set_names is not None:
        missing_sets = tuple(spec for spec in source.options.sets if not _has_set(set_names, spec))

    info = RepositoryInfo(
        name=identity.name or source.info.name,
        prefix=chosen_prefix or source.info.prefix,
        set_names=source.info.set_names if set_names is None else set_names,
    )
    prefix = source.options.prefix or chosen_prefix or OAI_DC.prefix
    return Discovery(identity, info, prefix, missing_sets)


def _identify(client: Client) -> Identity:
    response = client.request({"verb": "Identify"})
    body = response.body("Identify")
    return Identity(
        name=" ".join(child_text(body, "repositoryName").split()),
        date=response.date,
        takes_seconds="hh:mm" in child_text(body, "granularity").lower(),
        keeps_deletions=child_text(body, "deletedRecord").lower() == "persistent",
        has_exact_datestamps=response.has_exact_datestamps,
    )


def _identify_warning(error: HarvestError) -> Message:
    effect = Message("harvest.identify_failed", "Identify failed, so the source is asked by whole days.")
    return Message("harvest.identify_warning", "%(effect)s %(fault)s", effect=effect, fault=error)


def _choose_format(client: Client, source: Source, warnings: list[str], compare_formats: bool) -> str | None:
    """Once chosen, a format stays, so that a source's new offer does not rewrite its records unasked."""
    is_first_choice = not source.info.prefix
    prefix = source.info.prefix or _find_richest_format(client, warnings)
    if prefix is None or prefix == OAI_DC.prefix or source.is_own:
        return prefix
    if not compare_formats and not is_first_choice:
        return prefix

    rich = _count_records(client, prefix, source.options.sets)
    plain = _count_records(client, OAI_DC.prefix, source.options.sets)
    if rich is None or plain is None or rich >= plain:
        return prefix
    # A source with watermarks already has records here, which the change of format would remove.
    if is_first_choice and (rich == 0 or source.state.watermarks):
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


def _find_richest_format(client: Client, warnings: list[str]) -> str | None:
    try:
        response = client.request({"verb": "ListMetadataFormats"}, is_optional=True)
        body = response.body("ListMetadataFormats")
    except HarvestError as error:
        warnings.append(
            Message(
                "harvest.formats_failed",
                "ListMetadataFormats failed, so oai_dc is used for now. %(fault)s",
                fault=error,
            )
        )
        return None
    offered = [
        (child_text(element, "metadataPrefix"), child_text(element, "metadataNamespace"))
        for element in children(body, "metadataFormat")
    ]
    return richest_prefix(offered)


def _count_records(client: Client, prefix: str, sets: tuple[str, ...]) -> int | None:
    if not sets:
        return _count_list(client, {"metadataPrefix": prefix})
    counts = [_count_list(client, {"metadataPrefix": prefix, "set": spec}) for spec in sets]
    if None in counts:
        return None
    return sum(count for count in counts if count)


def _count_list(client: Client, selection: dict[str, str]) -> int | None:
    """The size that the list announces, or its length where it is short; None where neither can be had."""
    for verb, item_name, max_pages in _WAYS_TO_COUNT:
        count = 0
        try:
            for page in client.pages(verb, selection, max_pages):
                count += len(list(children(page.body, item_name)))
                if page.list_size or page.is_last:
                    return page.list_size or count
            return None
        except HarvestError as error:
            if isinstance(error, OaiErrorResponse) and error.code in ("noRecordsMatch", "cannotDisseminateFormat"):
                return count
    return None


def _fetch_set_names(client: Client, warnings: list[str]) -> dict[str, str] | None:
    """Every set's name, or None where the whole list could not be had."""
    names = {}
    try:
        for page in client.pages("ListSets", {}, _MAX_SET_PAGES):
            for element in children(page.body, "set"):
                spec = child_text(element, "setSpec")
                name = " ".join(child_text(element, "setName").split())
                names[spec] = name or spec
            if page.is_last:
                return names
    except HarvestError as error:
        if isinstance(error, OaiErrorResponse) and error.code == "noSetHierarchy":
            return {}
        warnings.append(
            Message("harvest.sets_failed", "ListSets failed, so sets go by their specs. %(fault)s", fault=error)
        )
    return None


def _has_set(set_names: dict[str, str], spec: str) -> bool:
    """Some sources list a:b and not a."""
    return any(is_within_set(listed, spec) for listed in set_names)
