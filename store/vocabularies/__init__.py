"""The vocabulary of an installation: the built-in one, with what its operator and its staff have added."""
