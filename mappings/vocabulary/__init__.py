"""Concepts with their labels in several languages, and how a label is found in a text."""
