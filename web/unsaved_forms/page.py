"""The page on which a form comes back, to be corrected and sent again."""

from functools import partial

from flask import render_template

from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.collections import get_collection
from web.access import actor, requested_address
from web.context import home
from web.languages import language
from web.unsaved_forms.forms import UnsavedForm
from web.unsaved_forms.labels import ALL_LABELS, PROFILE_FIELD_PREFIX


def render_unsaved_form(form: UnsavedForm, advice: str, *, address: str = "", is_in_doubt: bool = False) -> str:
    """With no address, the form is sent to where it was sent before."""
    return render_template(
        "staff/unsaved_form.html",
        unsaved=form,
        advice=advice,
        address=address or requested_address(),
        is_in_doubt=is_in_doubt,
        label_of=partial(_label_of, _find_profile(form)),
    )


def _find_profile(form: UnsavedForm) -> Profile | None:
    """Only for its labels, so the page does without it if it must."""
    if not form.collection:
        return None
    try:
        actor().require(Right.VIEW, form.collection)
        with home().database.reading() as reading:
            return get_collection(reading, form.collection).profile
    except Refusal:
        return None


def _label_of(profile: Profile | None, name: str) -> str:
    if name in ALL_LABELS:
        return str(ALL_LABELS[name])
    # Between the ids of the fields stand the numbers of their repeats.
    steps = name.removeprefix(PROFILE_FIELD_PREFIX).split(".")
    path = ".".join(step for step in steps if not step.isdecimal())
    if profile and (field := profile.root.below(path)):
        return field.heading(language())
    return path
