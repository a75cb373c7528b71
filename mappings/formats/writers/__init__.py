"""A module for each format on offer. Each declares an `OutputFormat`, which is found without being listed."""
