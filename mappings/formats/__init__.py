"""A writer for each format that the provider offers."""
