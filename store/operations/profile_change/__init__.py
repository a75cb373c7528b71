"""Gives a collection another profile, under its existing records."""
