"""Reads a vocabulary that an operator loads: SKOS, or a table."""
