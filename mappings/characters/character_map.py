"""A rule about one character, in the form that str.translate takes."""

from collections.abc import Callable

# More than any real catalogue uses, so only text that runs through all of Unicode meets the bound.
MAX_CACHED_CHARACTERS = 50_000


class CharacterMap(dict[int, str]):
    """Applies its rule to a character on first meeting it, so nothing is computed at start-up."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code_point: int) -> str:
        if len(self) >= MAX_CACHED_CHARACTERS:
            self.clear()
        replacement = self._rule(chr(code_point))
        self[code_point] = replacement
        return replacement
