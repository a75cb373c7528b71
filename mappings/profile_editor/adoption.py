"""An inferred profile that someone has edited.

Each import infers such a profile again from its fields' roles, and checks nothing. So it stays inferred only where that
would keep the edits, and otherwise becomes a written one.
"""

from mappings.labels import loosely
from mappings.profile_editor.dependent_parts import entries_in
from mappings.profile_editor.draft import ProfileDraft, sound
from mappings.profile_editor.field_edits import new_id
from mappings.profiles.includes import Document
from mappings.profiles.inference import infer_profile, roles
from mappings.profiles.profile import InvalidProfile, Profile
from mappings.schema.spec import FieldSpec

_KEPT_BY_AN_IMPORT = {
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


def adopted(profile: Profile, last_inferred: Profile | None, name: str) -> Profile:
    if not profile.spec.inferred:
        return profile
    document = ProfileDraft.of(profile).document | {"renamed_codes": profile.spec.renamed_codes}
    for field, (_, entry) in zip(profile.fields, entries_in(document), strict=True):
        entry["was"] = field.spec.was
        if entry.get("visibility") != "public" or entry.get("role") not in roles():
            entry.pop("role", None)
    candidate = sound(document)
    return candidate if _survives_an_import(candidate, last_inferred) else sound(_as_written(document, name))


def _survives_an_import(profile: Profile, last_inferred: Profile | None) -> bool:
    specs = profile.spec.fields
    # A column that was removed or renamed would come back with the next file, perhaps as a public one.
    labels = {loosely(spec.zh) for spec in (last_inferred.spec.fields if last_inferred else ())}
    ids = {f"c{number}" for number in range(1, len(specs) + 1)}
    if not (labels <= {loosely(spec.zh) for spec in specs} and all(_is_a_column(spec, ids) for spec in specs)):
        return False
    try:
        again = infer_profile({}, {}, profile)
    except InvalidProfile:
        return False
    return again.spec == profile.spec


def _is_a_column(spec: FieldSpec, ids: set[str]) -> bool:
    is_plain = spec.model_dump(exclude_defaults=True).keys() <= _KEPT_BY_AN_IMPORT
    has_a_safe_id = spec.id in ids or not spec.id.removeprefix("c").isdigit()
    usual_type = roles()[spec.role].type if spec.role else "text"
    return bool(spec.zh) and is_plain and has_a_safe_id and spec.type in (usual_type, "text", "longtext")


def _as_written(document: Document, name: str) -> Document:
    written = document | {"inferred": False, "name": name if document["name"] == "inferred" else document["name"]}
    if document.get("key"):
        return written
    id = new_id("", "record key", [each["id"] for each in document["fields"]])
    key = {"id": id, "zh": "紀錄編號", "en": "Record key", "generate": "r{@serial}"}
    return written | {"key": [id], "fields": [*document["fields"], key | {"visibility": "public", "for_public": []}]}
