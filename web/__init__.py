"""Pages, the JSON API and the HTTP side of OAI-PMH."""
