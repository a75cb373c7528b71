"""The ways in which asking a source can fail. Each message is for the operator."""


class Fault(Exception):
    """Asking again would not help."""


class Transient(Fault):
    """Asking again may help, after `wait` seconds if the source said how many."""

    def __init__(self, message: str, wait: float | None = None) -> None:
        super().__init__(message)
        self.wait = wait


class Unreachable(Transient):
    """No answer began."""


class NotOai(Fault):
    """The answer is a web page, or anything else than OAI-PMH."""


class Refused(Fault):
    """The source answered with one of the protocol's errors."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(f"The source answered {code}: {text.rstrip('.') or 'no reason given'}.")
        self.code = code


class Stopped(Exception):
    """The program was told to stop. It is no fault of the source."""
