"""Hands any form of the workbench back to its sender, from the request alone: the database may be what has failed."""

from web.unsaved_forms.forms import (
    TOKEN_FIELD,
    UnsavedForm,
    find_unsaved_form,
    is_form_post,
    is_script_request,
    load_form,
)
from web.unsaved_forms.page import render_unsaved_form

__all__ = [
    "TOKEN_FIELD",
    "UnsavedForm",
    "find_unsaved_form",
    "is_form_post",
    "is_script_request",
    "load_form",
    "render_unsaved_form",
]
