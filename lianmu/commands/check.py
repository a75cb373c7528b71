"""The `check` command."""

from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.invocation import Command, home_folder, json_option

if TYPE_CHECKING:
    from harvester.checking import Finding, Report


@click.command(cls=Command)
@click.argument("url")
@json_option
def check(url: str, as_json: bool) -> None:
    """Test any provider against OAI-PMH 2.0, and say how to mend what is wrong."""
    from harvester import checking
    from store.settings import load_settings

    report = checking.check(url, load_settings(home_folder()))
    if as_json:
        console.say_json(report.summary())
    else:
        _say_report(report)
    if not report.passed:
        raise SystemExit(1)


def _say_report(report: "Report") -> None:
    from harvester.checking import Level

    for finding in report.findings:
        _say_finding(finding)
    if report.not_checked:
        console.say("Not checked:")
        for note in report.not_checked:
            console.say(f"  {note}")
        console.say("")
    levels = [finding.level for finding in report.findings]
    errors = console.counted(levels.count(Level.ERROR), "error")
    warnings = console.counted(levels.count(Level.WARNING), "warning")
    requests = console.counted(report.requests, "request")
    verdict = "passed" if report.passed else "failed"
    console.say(f"{report.url} {verdict}: {errors}, {warnings}, {requests}.")


def _say_finding(finding: "Finding") -> None:
    headline = f"{finding.level} [{finding.check}]: {finding.message}"
    if finding.occurrences > 1:
        headline += f" (seen {finding.occurrences:,} times)"
    console.say(headline)
    console.say(f"  Cure: {finding.cure}")
    if finding.request:
        console.say(f"  Request: {finding.request}")
    console.say("")


COMMANDS = (check,)
