"""Editing a draft of a profile, so that each edit leaves it sound or is refused."""
