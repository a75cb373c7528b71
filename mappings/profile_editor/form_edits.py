"""Adding, changing and removing the entry forms of a profile's document."""

from collections.abc import Mapping

from mappings.profiles.includes import Document


def write_entry_form(document: Document, form_id: str, labels: Mapping[str, str], paths: list[str]) -> None:
    """With no paths, the form is removed."""
    forms = document.setdefault("forms", [])
    existing = _find_entry_form(forms, form_id)
    settings = {"id": form_id, **labels, "entry_only": True, "fields": paths}
    if existing and paths:
        existing.update(settings)
    elif existing:
        forms.remove(existing)
    elif paths:
        forms.append(settings)


def _find_entry_form(forms: list[Document], form_id: str) -> Document | None:
    for form in forms:
        if form["id"] == form_id and form.get("entry_only"):
            return form
    return None
