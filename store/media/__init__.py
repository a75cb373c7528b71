"""Images and other files that belong to records."""
