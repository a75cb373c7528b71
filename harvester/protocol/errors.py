"""The ways in which asking a source can fail. Each message is for the operator."""

import re
from collections.abc import Iterable

from mappings.messages import Message


class HarvestError(Exception):
    """Asking again would not help."""


class TransientError(HarvestError):
    """Asking again may help, after `wait` seconds if the source said how many."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


class SourceUnreachable(TransientError):
    """No answer began."""


class SourceBusy(TransientError):
    """The source, or a gateway before it, takes no requests for now. It says nothing of what was asked."""


class ServerError(TransientError):
    """HTTP 500 and its like, which is also how some servers refuse an old token or a verb that they lack."""


class NotOaiPmh(HarvestError):
    """The answer is a web page, or anything else than OAI-PMH."""


class AccessDenied(NotOaiPmh):
    """The source wants other credentials, or keeps robots out."""


class OaiErrorResponse(HarvestError):
    """The source answered with one of the protocol's errors."""

    def __init__(self, code: str, text: str) -> None:
        reason = text.rstrip(".") or Message("harvest.no_reason", "no reason given")
        super().__init__(
            Message("harvest.oai_error", "The source answered %(code)s: %(reason)s.", code=code, reason=reason)
        )
        self.code = code


class HarvestStopped(Exception):
    """The program was told to stop. It is no fault of the source."""


def redact(text: str, secrets: Iterable[str]) -> str:
    """For quoting a source, which may echo the credentials that it refuses, whole or cut short."""
    for secret in secrets:
        text = re.sub(rf"{re.escape(secret)}|{re.escape(secret[:8])}[^\s<]*", "…", text)
    return text


def root_cause(error: BaseException) -> str:
    """The innermost reason, without the request that the outer ones quote."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error) or type(error).__name__
