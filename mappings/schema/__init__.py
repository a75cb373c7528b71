"""What a profile may say about fields and code tables, and the tree of values that a record is."""
