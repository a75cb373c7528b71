"""What stops a save through no fault of the form, in words for the sender: the server's paths are for its operator."""

import errno

from flask_babel import gettext

from mappings.messages import code_of
from mappings.refusal import Refusal
from store.database import StoreUnavailable
from store.index.engine import SearchUnavailable

# In seconds.
RETRY_AFTER = "30"
DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)

_DISK_CODES = ("database.sqlite_failed", "file.tiles_not_written", "job.file_failed", "upload.not_stored")
# After these, the form may be saved or not.
_DOUBT_CODES = ("database.commit_unknown", "submission.under_way")
_SERVER_CODES = ("database.not_connected", "database.rolled_back", "database.lock_lost")


def is_outage(refusal: Refusal) -> bool:
    return isinstance(refusal, StoreUnavailable | SearchUnavailable) or code_of(refusal) in _DISK_CODES


def raise_if_outage(refusal: Refusal) -> None:
    """For a view that shows refusals in its form. An outage is left to `web.errors`, which hands the form back."""
    if is_outage(refusal):
        raise refusal


def is_in_doubt(error: Exception) -> bool:
    return isinstance(error, Refusal) and code_of(error) in _DOUBT_CODES


def describe_outage(error: Refusal | OSError) -> str:
    """The cause and the cure."""
    if isinstance(error, OSError) or code_of(error) in _DISK_CODES:
        return gettext(
            "The server cannot use its disk, which may be full. "
            "Tell its operator, keep this page open, and send the form again when that is mended."
        )
    if is_in_doubt(error):
        return gettext(
            "It is not known yet whether this was saved. "
            "Keep this page open, and send the form again soon: it will not be saved twice."
        )
    if code_of(error) in _SERVER_CODES:
        return gettext(
            "The database server cannot be reached, or has no room. "
            "Tell its operator, keep this page open, and send the form again when that is mended."
        )
    if isinstance(error, SearchUnavailable):
        return gettext("Search is unavailable, and this needs it. Keep this page open, and send the form again soon.")
    return gettext("The server is busy with other work. Keep this page open, and send the form again soon.")
