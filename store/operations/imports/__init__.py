"""Spreadsheets in: from headings and rows to stored, and perhaps published, records."""
