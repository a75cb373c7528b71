"""A message that is English as it stands, and that the pages can still translate."""

from typing import Self


class Worded(str):
    template: str
    values: dict[str, object]

    def __new__(cls, template: str, **values: object) -> Self:
        message = super().__new__(cls, template % values)
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str.__str__(self),)
