"""Editing a draft of a profile, so that each edit leaves it valid or is refused."""
