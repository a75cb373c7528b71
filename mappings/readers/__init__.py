"""A reader for each harvested format. All give a `UnionRecord`, and none requires its input to be valid."""
