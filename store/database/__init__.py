"""The tables, transactions and clock, on SQLite or PostgreSQL. Nothing here knows what a record means."""

from store.database.backend import StoreUnavailable
from store.database.transactions import BATCH_SIZE, FILE_NAME, Database, ReadTransaction, WriteTransaction, batched

__all__ = ["BATCH_SIZE", "FILE_NAME", "Database", "ReadTransaction", "StoreUnavailable", "WriteTransaction", "batched"]
