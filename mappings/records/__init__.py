"""Records: trees of text, checked against a profile, and their public views."""
