"""Authority files: people, places, periods and terms, each with the names that it goes by."""
