"""Makes derived data again after the code that makes it has changed: renderings, union records and indexes."""
