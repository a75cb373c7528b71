"""The search index, which is derived from the database and can always be built again."""
