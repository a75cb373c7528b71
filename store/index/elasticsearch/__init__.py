"""Elasticsearch as the engine. It is imported only where elasticsearch_url is set."""
