"""The workbench's pages, and the right that each entry of its menus needs."""

from flask import Flask
from flask_babel import gettext

from store.accounts.rights import Right, Role
from store.operations.workflow import STATE_NAMES
from web.access import actor
from web.staff import (
    accounts,
    authorities,
    collections,
    corrections,
    profiles,
    records,
    sources,
    spreadsheets,
    submissions,
)
from web.staff.records.controls import build_control_name

_BLUEPRINTS = (
    *accounts.BLUEPRINTS,
    *records.BLUEPRINTS,
    *spreadsheets.BLUEPRINTS,
    *sources.BLUEPRINTS,
    *profiles.BLUEPRINTS,
    *collections.BLUEPRINTS,
    *authorities.BLUEPRINTS,
    *corrections.BLUEPRINTS,
)


def site_menu() -> list[tuple[str, str]]:
    """Endpoints with their labels."""
    current_actor = actor()
    entries = [("lists.front", gettext("Collections"))]
    if current_actor.may_somewhere(Right.VIEW):
        entries.append(("authority_files.listing", gettext("Authority files")))
    if current_actor.may(Right.ADMINISTER):
        entries.append(("imports.new_collection", gettext("Import a collection")))
        entries.append(("source_admin.listing", gettext("Sources")))
        entries.append(("corrections.listing", gettext("Corrections")))
        entries.append(("accounts.listing", gettext("Accounts")))
    return entries


def collection_menu(name: str) -> list[tuple[str, str]]:
    entries = [
        ("lists.collection", gettext("Records"), Right.VIEW),
        ("record_form.new", gettext("New record"), Right.EDIT),
        ("imports.upload", gettext("Import"), Right.EDIT),
        ("exports.choose", gettext("Export"), Right.VIEW),
        ("sets.listing", gettext("Published sets"), Right.PUBLISH),
        ("entry_forms.edit", gettext("Entry forms"), Right.EDIT),
        ("set_aside.listing", gettext("Values set aside"), Right.VIEW),
        ("profiles.fields", gettext("Fields and codes"), Right.ADMINISTER),
        ("collection_settings.edit", gettext("Settings"), Right.ADMINISTER),
    ]
    return [(endpoint, label) for endpoint, label, right in entries if actor().may(right, name)]


def role_labels() -> dict[Role, str]:
    return {
        Role.CATALOGUER: gettext("Cataloguer"),
        Role.REVIEWER: gettext("Reviewer"),
        Role.SUPERVISOR: gettext("Supervisor"),
        Role.VIEWER: gettext("Viewer"),
        Role.READER: gettext("Reader"),
        Role.ADMIN: gettext("Administrator"),
    }


def action_labels() -> dict[str, str]:
    return {
        "save": gettext("Save"),
        "submit": gettext("Submit"),
        "approve": gettext("Approve"),
        "return": gettext("Return"),
        "publish": gettext("Publish"),
        "withdraw": gettext("Withdraw"),
        "delete": gettext("Delete"),
        "restore": gettext("Restore"),
        "attach": gettext("Attach"),
        "image open": gettext("Open an image"),
        "image restricted": gettext("Restrict an image"),
        "image closed": gettext("Close an image"),
    }


def install(app: Flask) -> None:
    submissions.install(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint, url_prefix="/staff")
    app.jinja_env.globals.update(
        site_menu=site_menu,
        collection_menu=collection_menu,
        role_labels=role_labels,
        action_labels=action_labels,
        state_names=STATE_NAMES,
        control_name=build_control_name,
    )
