"""What the pages of background jobs share."""

from collections.abc import Callable

from flask import abort, current_app

from store.jobs import Job, find_job
from web.access import actor
from web.context import after_change, home


def get_job_or_404(id: str, kind: str) -> Job:
    job = find_job(home(), id)
    if job is None or job.kind != kind or not job.is_open_to(actor()):
        abort(404)
    return job


def after_change_later() -> Callable[[], bool]:
    """For a job's thread, which outlives the request."""
    context = current_app.app_context()

    def catch_up() -> bool:
        with context:
            try:
                return after_change()
            except Exception:
                # The records are committed, and the job must not say that they are not.
                current_app.logger.exception("Search could not be brought up to date.")
                return False

    return catch_up
