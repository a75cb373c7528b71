"""The refusal of an edit that says what is wrong with each of its fields."""

from collections.abc import Mapping

from mappings.messages import Message
from mappings.refusal import Refusal


class InvalidFields(Refusal):
    """`problems` has one message for each attribute at fault, so that a form can show them all at once."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(Message("form.not_saved", "It was not saved. Correct what is marked, and save it again."))
        self.problems = problems
