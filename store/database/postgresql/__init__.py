"""What differs on PostgreSQL. It is imported only where database_url is set."""
