"""The OAI-PMH client, and the runs that feed the union catalogue."""
