class Refusal(Exception):
    """Something a person can mend. The message names the place, the cause and the cure, and is shown as it is."""
