"""What every kind of bulk change has."""

import json
import logging
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import ClassVar

from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.database import ReadTransaction, WriteTransaction
from store.publications.publisher import RenderedRecord, public_views, render_record

_log = logging.getLogger(__name__)


@dataclass(kw_only=True)
class BulkChange(ABC):
    """The arguments of its constructor are its checkpoint. They are stored, so a later version must still take them."""

    kind: ClassVar[str]
    # What a progress bar calls it.
    stage: ClassVar[str]

    done_count: int = 0
    total_count: int | None = None
    # Its acceptance's place in the database's sequence of changes.
    accepted_change: int = 0

    # Its row in `bulk_changes`, while it has one.
    id: int | None = field(default=None, init=False)
    data_folder: Path = field(default=Path(), init=False)
    is_done: bool = field(default=False, init=False)
    # The keys that a format's writer failed on. None of them is left public in a form that it should not have.
    unrendered: set[str] = field(default_factory=set, init=False)
    _rendered: list[RenderedRecord] = field(default_factory=list, init=False)

    def prepare_batch(self, reading: ReadTransaction, collection: Collection) -> None:
        """Before the write turn. Records may change in between, so the turn checks whatever it takes from here."""
        self._rendered = []
        for view in public_views(reading, collection, self.trees_to_publish(reading, collection)):
            try:
                self._rendered.append(render_record(collection, view))
            except Exception:
                # A fault on one odd record must not keep the change from ever ending.
                _log.exception("%s %s could not be rendered.", collection.name, view.key)
                self.unrendered.add(view.key)

    def trees_to_publish(self, reading: ReadTransaction, collection: Collection) -> Mapping[str, Tree]:
        """Those of the next batch, by key."""
        return {}

    @abstractmethod
    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        """Moves the checkpoint on, and sets `is_done` after the last batch."""

    def remarks(self) -> list[str]:
        """What its author would have been told, had the command not been cut off."""
        return []

    def checkpoint(self) -> str:
        arguments = {argument.name: getattr(self, argument.name) for argument in fields(self) if argument.init}
        return json.dumps(arguments)
