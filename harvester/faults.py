"""The ways in which asking a source can fail. Each message is for the operator."""

import re
from collections.abc import Iterable

from mappings.wording import Worded, worded


class Fault(Exception):
    """Asking again would not help."""

    def __init__(self, message: str, /, **values: object) -> None:
        super().__init__(worded(message, values))


class Transient(Fault):
    """Asking again may help, after `wait` seconds if the source said how many."""

    def __init__(self, message: str, wait: float | None = None, /, **values: object) -> None:
        super().__init__(message, **values)
        self.wait = wait


class Unreachable(Transient):
    """No answer began."""


class Busy(Transient):
    """The source, or a gateway before it, takes no requests for now. It says nothing of what was asked."""


class Crashed(Transient):
    """HTTP 500 and its like, which is also how some servers refuse an old token or a verb that they lack."""


class NotOai(Fault):
    """The answer is a web page, or anything else than OAI-PMH."""


class Forbidden(NotOai):
    """The source wants other credentials, or keeps robots out."""


class Refused(Fault):
    """The source answered with one of the protocol's errors."""

    def __init__(self, code: str, text: str) -> None:
        reason = text.rstrip(".") or Worded("no reason given")
        super().__init__(Worded("The source answered %(code)s: %(reason)s.", code=code, reason=reason))
        self.code = code


class Stopped(Exception):
    """The program was told to stop. It is no fault of the source."""


def without_secrets(text: str, secrets: Iterable[str]) -> str:
    """For quoting a source, which may echo the credentials that it refuses, whole or cut short."""
    for secret in secrets:
        text = re.sub(rf"{re.escape(secret)}|{re.escape(secret[:8])}[^\s<]*", "…", text)
    return text
