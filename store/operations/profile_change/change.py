"""Gives a collection another profile, and takes every version of every record along."""

from collections.abc import Callable, Iterator

from sqlalchemy import func, select

from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profile_editor.adoption import adopt_profile
from mappings.profiles.profile import Profile, profile_from_json
from store.collections.collections import Collection, save_profile
from store.collections.records import Record, RecordState, all_records
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import profiles, renderings, unique_values
from store.operations.profile_change.record_converter import RecordConverter
from store.operations.profile_change.set_aside import count_set_aside
from store.operations.profile_change.stored_paths import update_stored_paths
from store.operations.publication import render_again

Progress = Callable[[str, int, int | None], None]


def apply_profile(
    writing: WriteTransaction, collection: Collection, profile: Profile, progress: Progress = lambda *_: None
) -> Impact:
    """To see the consequences without having them, abandon the transaction."""
    profile = prepare_profile(writing, collection, profile)
    if profile.to_json() == collection.profile.to_json():
        return Impact(FieldMap(collection.profile, collection.profile))
    field_map = FieldMap(collection.profile, profile)
    field_map.check_was_paths([count.path for count in count_set_aside(writing, collection)])

    changed = save_profile(writing, collection, profile)
    impact = Impact(field_map)
    writing.execute(unique_values.delete().filter_by(collection_id=collection.id))
    converter = RecordConverter(writing, changed, field_map, impact)
    for batch in batched(_records_with_deleted_last(writing, collection)):
        converter.convert_batch(batch)
        progress("Converting", impact.records, None)
    update_stored_paths(writing, changed, field_map)

    progress("Publishing", 0, impact.published)
    impact.withdrawn = len(render_again(writing, changed).held_back)
    impact.outputs_changed = _count_changed_publications(writing, changed)
    return impact


def prepare_profile(reading: ReadTransaction, collection: Collection, profile: Profile) -> Profile:
    """The profile as the collection would have it. Only an inferred one comes back different."""
    return adopt_profile(profile, _find_last_inferred(reading, collection), collection.name)


def _find_last_inferred(reading: ReadTransaction, collection: Collection) -> Profile | None:
    query = (
        select(profiles.c.document)
        .filter_by(collection_id=collection.id)
        .where(profiles.c.document.contains('"inferred":true'))
        .order_by(profiles.c.version.desc())
        .limit(1)
    )
    document = reading.scalar(query)
    if not document:
        return None
    return profile_from_json(document)


def _records_with_deleted_last(reading: ReadTransaction, collection: Collection) -> Iterator[Record]:
    """The living come first, so that a unique value is theirs before it is a deleted record's."""
    yield from all_records(reading, collection)
    for record in all_records(reading, collection, with_deleted=True):
        if record.state is RecordState.DELETED:
            yield record


def _count_changed_publications(writing: WriteTransaction, collection: Collection) -> int:
    """Those with a rendering that this transaction has changed."""
    query = select(func.count(renderings.c.publication_id.distinct()))
    return writing.number(query.filter_by(collection_id=collection.id, change_id=writing.change_id))
