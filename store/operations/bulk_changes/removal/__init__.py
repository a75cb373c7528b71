"""Removing a collection, and undoing that."""
