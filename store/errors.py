"""The refusals that more than one subject raises."""

from mappings.refusal import Refusal


class NotFound(Refusal):
    """What was asked for does not exist. A page answers with status 404."""
