"""check."""

from typing import TYPE_CHECKING

import click

from lianmu import console
from lianmu.invocation import Command, home_folder, json_option

if TYPE_CHECKING:
    from harvester.checking import Report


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
        _say(report)
    if not report.passed:
        raise SystemExit(1)


def _say(report: "Report") -> None:
    for finding in report.findings:
        times = f" (seen {finding.occurrences:,} times)" if finding.occurrences > 1 else ""
        request = f"  Request: {finding.request}\n" if finding.request else ""
        console.say(f"{finding.level} [{finding.check}]: {finding.message}{times}\n  Cure: {finding.cure}\n{request}")
    if report.not_checked:
        console.say("\n  ".join(["Not checked:", *report.not_checked]) + "\n")
    levels = [finding.level.value for finding in report.findings]
    counts = {"error": levels.count("error"), "warning": levels.count("warning"), "request": report.requests}
    totals = ", ".join(console.counted(count, noun) for noun, count in counts.items())
    console.say(f"{report.url} {'passed' if report.passed else 'failed'}: {totals}.")


COMMANDS = (check,)
