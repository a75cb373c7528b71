"""Personal names: how Chinese ones are read and romanised, and what a statement of authorship says."""
