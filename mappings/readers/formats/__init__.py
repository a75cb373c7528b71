"""A module for each format that can be read. Each declares a `Reader`, which is found without being listed."""
