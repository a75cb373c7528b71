"""Tells the operator once when a source has failed several times running, and once when it works again."""

from collections.abc import Callable
from functools import partial

from harvester.mail import send_mail
from mappings.messages import Message, message_of
from mappings.refusal import Refusal
from store.home import Home
from store.union.runs import Run, RunStatus, recent_runs, save_run
from store.union.sources import Source

_MAX_RUNS_READ = 1000
_WEBHOOK_TIMEOUT_SECONDS = 20


def notify(home: Home, source: Source, run: Run) -> None:
    settings = home.settings
    if not settings.notify_webhook and not settings.notify_email:
        return
    earlier_failures = _failures_before_latest_run(home, source)
    was_notified = any(failure.was_notified for failure in earlier_failures)
    if run.status is RunStatus.COMPLETE:
        if was_notified:
            _send(home, run, "recovered", f"{source.name} is being harvested again.")
        return
    failures = len(earlier_failures) + 1
    if not was_notified and failures >= settings.notify_after_failures:
        _send(home, run, "failing", f"The last {failures} harvests of {source.name} were not complete.")


def _failures_before_latest_run(home: Home, source: Source) -> list[Run]:
    """Back to the last run that was complete."""
    with home.database.reading() as reading:
        runs = recent_runs(reading, source, _MAX_RUNS_READ)
    failures = []
    for run in runs[1:]:
        if run.status is RunStatus.COMPLETE:
            break
        failures.append(run)
    return failures


def _send(home: Home, run: Run, event: str, headline: str) -> None:
    """If nobody could be told, the run says so, and the next failure tries again."""
    settings = home.settings
    text = f"{settings.name}: {headline} {run.message}".strip()
    deliveries: list[Callable[[], None]] = []
    if settings.notify_webhook:
        payload = {"event": event, "text": text, **run.summary()}
        deliveries.append(partial(_post_webhook, settings.notify_webhook, payload))
    if settings.notify_email:
        deliveries.append(partial(send_mail, settings, settings.notify_email, headline, text))
    for deliver in deliveries:
        try:
            deliver()
        except Refusal as refusal:
            run.warnings.append(message_of(refusal))
        else:
            run.was_notified = True
    with home.database.writing() as writing:
        save_run(writing, run)


def _post_webhook(url: str, payload: dict[str, object]) -> None:
    import requests

    # A webhook's address is its secret, so no message repeats it.
    try:
        response = requests.post(
            url, json=payload, timeout=_WEBHOOK_TIMEOUT_SECONDS, allow_redirects=False, stream=True
        )
    except requests.RequestException as error:
        raise _webhook_refusal(type(error).__name__) from None
    response.close()
    if response.status_code >= 300:
        raise _webhook_refusal(f"HTTP {response.status_code}")


def _webhook_refusal(cause: str) -> Refusal:
    return Refusal(
        Message(
            "harvest.webhook_failed", "The webhook was not notified (%(cause)s). Check notify_webhook.", cause=cause
        )
    )
