"""Staff and readers: their accounts, their secrets, and what each may do."""
