"""Opens the engine that the settings name. Each is slow to load, so only that one is imported."""

from pathlib import Path

from store.index.engine import Engine
from store.index.feed import Feed
from store.settings import Settings


def open_engine(settings: Settings, folder: Path, feed: Feed) -> Engine:
    if not settings.elasticsearch_url:
        from store.index.tantivy.engine import TantivyEngine

        return TantivyEngine(folder / "index" / feed.name, feed.facets)

    from store.index.elasticsearch.cluster import Cluster
    from store.index.elasticsearch.engine import ElasticsearchEngine

    alias = f"{settings.elasticsearch_prefix}-{feed.name}"
    return ElasticsearchEngine(Cluster(settings, folder), alias, feed.facets)
