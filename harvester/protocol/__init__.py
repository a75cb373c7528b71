"""The OAI-PMH client: one request out and one parsed response back, however broken the server."""
