"""Collections, their profiles and their records."""
