"""Loading vocabularies and correcting links, and having the union index follow."""
