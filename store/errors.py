"""The refusals that more than one subject raises."""

from mappings.refusal import Refusal


class NotFound(Refusal):
    pass
