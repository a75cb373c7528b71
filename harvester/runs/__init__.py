"""A harvest run: which lists it walks, its checkpoints, and how it ends."""
