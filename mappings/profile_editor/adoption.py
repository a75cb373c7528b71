"""An inferred profile that someone has edited.

Each import infers such a profile again from its fields' roles, and checks nothing. So it stays inferred only where that
would keep the edits, and otherwise becomes a written one.
"""

from mappings.labels import normalise_label
from mappings.profile_editor.dependent_parts import field_entries
from mappings.profile_editor.draft import ProfileDraft, build_profile
from mappings.profile_editor.field_edits import generate_id
from mappings.profiles.column_roles import roles
from mappings.profiles.includes import Document
from mappings.profiles.inference import infer_profile
from mappings.profiles.profile import InvalidProfile, Profile
from mappings.schema.spec import FieldSpec

_SETTINGS_KEPT_BY_IMPORT = {
    "id",
    "zh",
    "en",
    "help",
    "note",
    "role",
    "type",
    "display",
    "visibility",
    "for_public",
    "for_staff",
}


def adopt_profile(profile: Profile, last_inferred: Profile | None, collection_name: str) -> Profile:
    """The profile as the collection is to store it."""
    if not profile.spec.inferred:
        return profile
    document = ProfileDraft.of(profile).document
    document["renamed_codes"] = profile.spec.renamed_codes
    for field, (_, entry) in zip(profile.fields, field_entries(document), strict=True):
        entry["was"] = field.spec.was
        # An import would publish the field again by its role.
        if entry.get("visibility") != "public" or entry.get("role") not in roles():
            entry.pop("role", None)
    candidate = build_profile(document)
    if _survives_import(candidate, last_inferred):
        return candidate
    return build_profile(_to_written_profile(document, collection_name))


def _survives_import(profile: Profile, last_inferred: Profile | None) -> bool:
    # A column that was removed or renamed would come back with the next file, perhaps as a public one.
    if last_inferred and not _column_labels(last_inferred) <= _column_labels(profile):
        return False
    specs = profile.spec.fields
    column_ids = {f"c{number}" for number in range(1, len(specs) + 1)}
    if not all(_is_plain_column(spec, column_ids) for spec in specs):
        return False
    try:
        inferred_again = infer_profile({}, {}, profile)
    except InvalidProfile:
        return False
    return inferred_again.spec == profile.spec


def _column_labels(profile: Profile) -> set[str]:
    return {normalise_label(spec.zh) for spec in profile.spec.fields}


def _is_plain_column(spec: FieldSpec, column_ids: set[str]) -> bool:
    if not spec.zh:
        return False
    settings = set(spec.model_dump(exclude_defaults=True))
    if not settings <= _SETTINGS_KEPT_BY_IMPORT:
        return False
    # An import would give such an id to a new column.
    if spec.id.removeprefix("c").isdigit() and spec.id not in column_ids:
        return False
    if spec.role and spec.type == roles()[spec.role].type:
        return True
    return spec.type in ("text", "longtext")


def _to_written_profile(document: Document, collection_name: str) -> Document:
    written = document | {"inferred": False}
    if document["name"] == "inferred":
        written["name"] = collection_name
    if document.get("key"):
        return written
    key_id = generate_id("", "record key", taken=[entry["id"] for entry in document["fields"]])
    key_field = {
        "id": key_id,
        "zh": "紀錄編號",
        "en": "Record key",
        "generate": "r{@serial}",
        "visibility": "public",
        "for_public": [],
    }
    written["key"] = [key_id]
    written["fields"] = [*document["fields"], key_field]
    return written
