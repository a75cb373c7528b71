"""The default engine, which keeps its indexes in the data folder."""
