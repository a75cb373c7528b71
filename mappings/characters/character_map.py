"""A rule about one character, in the form that str.translate takes."""

from collections.abc import Callable

# More than any real catalogue uses, so only text that runs through all of Unicode meets the bound.
_MAX_REMEMBERED = 50_000


class Translation(dict[int, str]):
    """Asks its rule about a character on first meeting it, so nothing is computed at start-up."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code: int) -> str:
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        self[code] = answer = self._rule(chr(code))
        return answer
