"""Work that outlasts a request. Its state is in files, so that saving it never waits for the write turn."""

from store.jobs.lifecycle import DAYS_KEPT, clear_old_jobs, create_job, discard_job, find_job, list_jobs, start_job
from store.jobs.runner import Progress, Work
from store.jobs.state import Job, JobState, file_problem

__all__ = [
    "DAYS_KEPT",
    "Job",
    "JobState",
    "Progress",
    "Work",
    "clear_old_jobs",
    "create_job",
    "discard_job",
    "file_problem",
    "find_job",
    "list_jobs",
    "start_job",
]
