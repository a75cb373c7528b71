"""Searching the union catalogue and the collections, and what their indexes are made from."""
