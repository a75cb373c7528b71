"""Tells the operator once when a source has failed several times running, and once when it works again."""

from collections.abc import Callable
from itertools import takewhile

from harvester.mail import send_mail
from mappings.refusal import Refusal
from store.home import Home
from store.union.runs import Run, RunStatus, recent_runs, save_run
from store.union.sources import Source

_RUNS_REMEMBERED = 1000


def notify(home: Home, source: Source, run: Run) -> None:
    settings = home.settings
    if not (settings.notify_webhook or settings.notify_email):
        return
    with home.database.reading() as reading:
        earlier = recent_runs(reading, source, _RUNS_REMEMBERED)[1:]
    failures = list(takewhile(lambda each: each.status is not RunStatus.COMPLETE, earlier))
    was_told = any(each.was_notified for each in failures)
    if run.status is RunStatus.COMPLETE and was_told:
        _send(home, run, "recovered", f"{source.name} is being harvested again.")
    elif run.status is not RunStatus.COMPLETE and not was_told and len(failures) + 1 >= settings.notify_after_failures:
        _send(home, run, "failing", f"The last {len(failures) + 1} harvests of {source.name} were not complete.")


def _send(home: Home, run: Run, event: str, headline: str) -> None:
    """If nobody could be told, the run says so, and the next failure tries again."""
    settings, text = home.settings, f"{home.settings.name}: {headline} {run.message}".strip()
    ways: list[tuple[str, Callable[[str], None]]] = [
        (settings.notify_webhook, lambda to: _post(to, {"event": event, "text": text, **run.summary()})),
        (settings.notify_email, lambda to: send_mail(settings, to, headline, text)),
    ]
    for to, send in ways:
        try:
            if to:
                send(to)
                run.was_notified = True
        except Refusal as refusal:
            run.warnings.append(str(refusal))
    with home.database.writing() as writing:
        save_run(writing, run)


def _post(url: str, message: dict[str, object]) -> None:
    import requests

    # A webhook's address is its secret, so no message repeats it.
    try:
        with requests.post(url, json=message, timeout=20, allow_redirects=False, stream=True) as response:
            cause = None if response.status_code < 300 else f"HTTP {response.status_code}"
    except requests.RequestException as error:
        cause = type(error).__name__
    if cause:
        raise Refusal(f"The webhook was not notified ({cause}). Check notify_webhook.")
