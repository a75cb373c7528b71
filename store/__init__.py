"""All that persists. The only SQL is here."""
