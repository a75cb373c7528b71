"""Meaning, with no database or network: profiles, crosswalks, formats, dates and characters."""
