"""Gives a collection another profile, and takes every version of every record along."""

from collections.abc import Callable

from sqlalchemy import func, select

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profile_editor.adoption import adopt_profile
from mappings.profiles.profile import Profile, profile_from_json
from store.collections import bulk_queue
from store.collections.collections import Collection, begin_conversion, get_collection
from store.collections.records import last_record_change
from store.collections.set_aside import count_set_aside
from store.collections.unique_values import drop_outdated_claims
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import profiles, renderings
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.conversion import ConvertRecords, RenderAgain
from store.operations.bulk_changes.runner import accept, carry_out, no_progress, sole_bulk_writer
from store.operations.profile_change.review import ProfileReview
from store.operations.profile_change.stored_paths import update_stored_paths
from store.operations.workflow import Conflict


def review_profile(
    reading: ReadTransaction, collection: Collection, profile: Profile, progress: Progress = no_progress
) -> Impact:
    """The consequences, without having them."""
    if collection.converting_since:
        message = Message(
            "profile_change.under_way",
            "The records are still being converted to the present profile. Try again when that has ended.",
        )
        raise Conflict(message)
    review = _start_review(reading, collection, profile)
    if review.impact.is_change:
        review.check_all(reading, progress, with_outputs=True)
    return review.impact


def apply_profile(
    home: Home,
    name: str,
    profile: Profile,
    progress: Progress = no_progress,
    on_accept: Callable[[WriteTransaction, Collection], None] = lambda *_: None,
) -> Impact:
    """`on_accept` is called in the turn that stores the profile, with the collection as it was. It may refuse."""
    with sole_bulk_writer(home, name, progress):
        with home.database.reading() as reading:
            reviewed_change = last_record_change(reading)
            review = _start_review(reading, get_collection(reading, name), profile)
            impact = review.impact
            if impact.is_change:
                review.check_all(reading, progress, with_outputs=False)

        rendering = RenderAgain(total_count=impact.published)
        changes = [ConvertRecords(total_count=impact.records), rendering]
        with home.database.writing() as writing:
            collection = get_collection(writing, name)
            on_accept(writing, collection)
            if not impact.is_change:
                return impact
            review.check_keys_changed_after(writing, reviewed_change)
            collection = begin_conversion(writing, collection, review.field_map.new)
            drop_outdated_claims(writing, collection, review.field_map)
            update_stored_paths(writing, collection, review.field_map)
            accept(home, writing, name, changes, is_large=impact.records > bulk_queue.MAX_RECORDS_AT_ONCE)
        carry_out(home, name, changes, progress)

    impact.withdrawn = len(rendering.report.held_back)
    with home.database.reading() as reading:
        impact.outputs_changed = _count_changed_publications(reading, collection)
    return impact


def prepare_profile(reading: ReadTransaction, collection: Collection, profile: Profile) -> Profile:
    """The profile as the collection would have it. Only an inferred one comes back different."""
    return adopt_profile(profile, _find_last_inferred(reading, collection), collection.name)


def _start_review(reading: ReadTransaction, collection: Collection, profile: Profile) -> ProfileReview:
    profile = prepare_profile(reading, collection, profile)
    if profile.to_json() == collection.profile.to_json():
        return ProfileReview(collection, FieldMap(collection.profile, collection.profile))
    field_map = FieldMap(collection.profile, profile)
    field_map.check_was_paths([count.path for count in count_set_aside(reading, collection)])
    return ProfileReview(collection, field_map)


def _count_changed_publications(reading: ReadTransaction, collection: Collection) -> int:
    """Those whose datestamp has moved since its conversion began, for their XML or for their sets."""
    query = select(func.count(renderings.c.publication_id.distinct())).filter_by(collection_id=collection.id)
    return reading.number(query.where(renderings.c.change_id >= collection.converting_since))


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
