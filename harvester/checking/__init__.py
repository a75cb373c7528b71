"""Tests a provider against OAI-PMH 2.0, from outside. docs/checking.md lists the checks."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from threading import Event

from harvester.checking import bad_requests, dates, formats, identify, records, sets
from harvester.checking.client import CheckAborted, CheckClient
from harvester.checking.report import Finding, FindingLog, Report
from harvester.checking.rules import Level
from harvester.checking.session import CheckSession
from harvester.protocol.addresses import split_address
from mappings.refusal import Refusal
from store.settings import Settings
from store.union.sources import SourceOptions

__all__ = ["Finding", "Level", "Report", "check"]

# In order: each step uses what those before it have learnt.
_STEPS = {
    "Identify": identify.check_identify,
    "the formats": formats.check_offer,
    "the lists": records.check_lists,
    "GetRecord": records.check_get_record,
    "records in other formats": formats.check_others,
    "sets": sets.check_sets,
    "selection by date": dates.check_dates,
    "POST": records.check_post,
    "bad requests": bad_requests.check_bad_requests,
}
_UNSEEN = "What one visit cannot show: whether edits move datestamps, tombstones last, or private records are served."


def check(
    address: str,
    settings: Settings,
    stop: Event | None = None,
    options: SourceOptions | None = None,
    on_step: Callable[[int, int], None] = lambda *_: None,
) -> Report:
    """Whatever is wrong with the address or the provider is a finding. Only `stop` raises, with `Stopped`."""
    notes = FindingLog()
    try:
        url, credentials = split_address(address)
    except Refusal:
        typed = address.rpartition("@")[2].encode(errors="replace").decode()
        notes.add("address", f'"{typed}" is not an http or https address.', "")
        return notes.report(typed, 0)
    options = options or SourceOptions()
    if credentials:
        options = replace(options, user=credentials.get("user"), password=credentials.get("password"))
    with closing(CheckClient(url, options, settings, notes, stop or Event())) as asker:
        _take_steps(CheckSession(asker, notes), on_step)
    return notes.report(url, asker.count)


def _take_steps(visit: CheckSession, on_step: Callable[[int, int], None]) -> None:
    for number, step in enumerate(_STEPS.values()):
        on_step(number, len(_STEPS))
        try:
            step(visit)
        except CheckAborted:
            visit.notes.skip(f"The check stopped early, and left out {', '.join([*_STEPS][number:])}.")
            return
    visit.notes.skip(_UNSEEN)
