"""Taking records from one profile to another, and what that does to their values."""
