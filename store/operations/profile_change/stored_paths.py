"""What is stored about published records and names a field by its path: links, and the saved queries of sets."""

import json

from sqlalchemy import select

from mappings.profile_changes.code_map import CodeMap
from mappings.profile_changes.field_map import FieldMap
from store.collections.collections import Collection
from store.database import WriteTransaction
from store.database.tables import links, publications, selections
from store.publications import publisher
from store.publications.aggregates import remove_sets
from store.publications.links import link_fields


def relink(writing: WriteTransaction, collection: Collection, matching: FieldMap) -> None:
    """Before any record is rendered, or a set would lose the members of later batches and then regain them."""
    _move_links(writing, collection, matching)
    _move_queries(writing, collection, matching)
    if matching.old.spec.aggregate and not matching.new.spec.aggregate:
        for approved in publisher.approved_records(writing, collection):
            remove_sets(writing, collection, set(approved))


def _move_links(writing: WriteTransaction, collection: Collection, matching: FieldMap) -> None:
    live = select(publications.c.id).filter_by(collection_id=collection.id).where(publications.c.fields.is_not(None))
    own = links.update().where(links.c.publication_id.in_(live))
    # In two steps, since two fields may have changed places.
    writing.execute(own.values(field="/" + links.c.field))
    for field in link_fields(matching.old):
        heir = matching.heirs.get(field.path)
        if heir and matching.origin(heir) is field:
            writing.execute(own.where(links.c.field == f"/{field.path}").values(field=heir.path))


def _move_queries(writing: WriteTransaction, collection: Collection, matching: FieldMap) -> None:
    recoding = CodeMap(matching.old, matching.new.spec.codes, matching.new.spec.renamed_codes)
    for row in writing.execute(select(selections).filter_by(collection_id=collection.id)).all():
        definition = json.loads(row.definition)
        if query := definition["query"]:
            query["by_field"] = {
                heir.path if (heir := matching.heirs.get(path)) else path: recoding.value(
                    matching.old.root.below(path), text
                )
                for path, text in query["by_field"].items()
            }
            changed = {"collection_id": collection.id, "name": row.name}
            writing.update(selections, [changed | {"definition": json.dumps(definition, ensure_ascii=False)}])
