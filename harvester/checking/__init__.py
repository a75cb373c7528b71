"""Tests a provider against OAI-PMH 2.0, from outside. docs/checking.md lists the checks."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from threading import Event
from typing import NamedTuple

from harvester.checking import bad_requests, dates, formats, identify, records, sets
from harvester.checking.client import CheckAborted, CheckClient
from harvester.checking.report import Finding, FindingLog, Report
from harvester.checking.rules import Level
from harvester.checking.session import CheckSession
from harvester.protocol.addresses import split_address, strip_credentials
from mappings.messages import Message, joined
from mappings.refusal import Refusal
from store.settings import Settings
from store.union.sources import SourceOptions

__all__ = ["Finding", "Level", "Report", "check"]


class _CheckStep(NamedTuple):
    name: str
    run: Callable[[CheckSession], None]


# In order: each step uses what those before it have learnt.
_STEPS = (
    _CheckStep("Identify", identify.check_identify),
    _CheckStep(Message("check.step.formats", "the formats"), formats.check_format_list),
    _CheckStep(Message("check.step.lists", "the lists"), records.check_lists),
    _CheckStep("GetRecord", records.check_get_record),
    _CheckStep(Message("check.step.other_formats", "records in other formats"), formats.check_other_formats),
    _CheckStep(Message("check.step.sets", "sets"), sets.check_sets),
    _CheckStep(Message("check.step.dates", "selection by date"), dates.check_dates),
    _CheckStep("POST", records.check_post),
    _CheckStep(Message("check.step.bad_requests", "bad requests"), bad_requests.check_bad_requests),
)


def check(
    address: str,
    settings: Settings,
    stop: Event | None = None,
    options: SourceOptions | None = None,
    on_step: Callable[[int, int], None] = lambda *_: None,
) -> Report:
    """Whatever is wrong with the address or the provider is a finding. Only `stop` raises, with `HarvestStopped`."""
    log = FindingLog()
    try:
        url, credentials = split_address(address)
    except Refusal:
        typed = strip_credentials(address).encode(errors="replace").decode()
        message = Message("check.address.not_http", '"%(text)s" is not an http or https address.', text=typed)
        log.add("address", message, request="")
        return log.build_report(typed, requests=0)
    options = options or SourceOptions()
    if credentials:
        options = replace(options, user=credentials.get("user"), password=credentials.get("password"))
    with closing(CheckClient(url, options, settings, log, stop or Event())) as client:
        _run_steps(CheckSession(client, log), on_step)
    return log.build_report(url, client.request_count)


def _run_steps(session: CheckSession, on_step: Callable[[int, int], None]) -> None:
    for number, step in enumerate(_STEPS):
        on_step(number, len(_STEPS))
        try:
            step.run(session)
        except CheckAborted:
            names = joined([remaining.name for remaining in _STEPS[number:]], ", ")
            session.log.skip(
                Message("check.skipped.steps", "The check stopped early, and left out %(steps)s.", steps=names)
            )
            return
    session.log.skip(
        Message(
            "check.skipped.over_time",
            "What one visit cannot show: whether edits move datestamps, tombstones last, "
            "or private records are served.",
        )
    )
