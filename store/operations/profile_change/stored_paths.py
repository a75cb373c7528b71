"""What is stored about published records and names a field by its path: links, and the saved queries of sets."""

import json
from typing import Any

from sqlalchemy import ColumnElement, Select, select

from mappings.profile_changes.code_map import CodeMap
from mappings.profile_changes.field_map import FieldMap
from store.collections.collections import Collection
from store.database import WriteTransaction
from store.database.tables import links, publications, selections
from store.publications.aggregates import remove_aggregate_sets
from store.publications.links import link_fields


def update_stored_paths(writing: WriteTransaction, collection: Collection, field_map: FieldMap) -> None:
    """Before any record is rendered, or a set would lose the members of later batches and then regain them."""
    _move_links(writing, collection, field_map)
    _move_queries(writing, collection, field_map)
    if field_map.old.spec.aggregate and not field_map.new.spec.aggregate:
        keys = writing.execute(_select_live(publications.c.key, collection)).scalars()
        remove_aggregate_sets(writing, collection, set(keys))


def _select_live(column: ColumnElement[Any], collection: Collection) -> Select[Any]:
    return select(column).where(publications.c.collection_id == collection.id, publications.c.fields.is_not(None))


def _move_links(writing: WriteTransaction, collection: Collection, field_map: FieldMap) -> None:
    new_paths: dict[str, str | None] = {}
    for field in link_fields(field_map.old):
        target = field_map.targets.get(field.path)
        if target is None or field_map.source_of(target) is not field:
            new_paths[field.path] = None
        elif target.path != field.path:
            new_paths[field.path] = target.path
    if not new_paths:
        return
    update_links = links.update().where(links.c.publication_id.in_(_select_live(publications.c.id, collection)))
    # In two steps, since two fields may have changed places.
    writing.execute(update_links.where(links.c.field.in_(new_paths)).values(field="/" + links.c.field))
    for old_path, new_path in new_paths.items():
        if new_path:
            writing.execute(update_links.where(links.c.field == f"/{old_path}").values(field=new_path))


def _move_queries(writing: WriteTransaction, collection: Collection, field_map: FieldMap) -> None:
    code_map = CodeMap(field_map.old, field_map.new.spec.codes, field_map.new.spec.renamed_codes)
    for row in writing.execute(select(selections).filter_by(collection_id=collection.id)).all():
        definition = json.loads(row.definition)
        query = definition["query"]
        if not query:
            continue
        query["by_field"] = _convert_criteria(query["by_field"], field_map, code_map)
        changed = {
            "collection_id": collection.id,
            "name": row.name,
            "definition": json.dumps(definition, ensure_ascii=False),
        }
        writing.update(selections, [changed])


def _convert_criteria(by_field: dict[str, str], field_map: FieldMap, code_map: CodeMap) -> dict[str, str]:
    converted = {}
    for path, text in by_field.items():
        new_path = path
        if path in field_map.targets:
            new_path = field_map.targets[path].path
        converted[new_path] = code_map.new_value(field_map.old.root.below(path), text)
    return converted
