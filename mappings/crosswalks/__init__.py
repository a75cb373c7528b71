"""Crosswalks: the rules that turn a public view into the statements of a format."""
