"""The workbench's pages, and the right that each entry of its menus needs."""

from flask import Flask
from flask_babel import gettext

from store.accounts.rights import Right, Role
from store.operations.workflow import STATE_NAMES
from web.access import actor
from web.staff import accounts, authorities, collections, profiles, records, sources, spreadsheets
from web.staff.records.controls import name_of

_BLUEPRINTS = (
    *accounts.BLUEPRINTS,
    *records.BLUEPRINTS,
    *spreadsheets.BLUEPRINTS,
    *sources.BLUEPRINTS,
    *profiles.BLUEPRINTS,
    *collections.BLUEPRINTS,
    authorities.blueprint,
)


def site_menu() -> list[tuple[str, str]]:
    """Endpoints with their labels."""
    who = actor()
    entries = [
        ("lists.front", gettext("Collections"), True),
        ("authority_files.listing", gettext("Authority files"), who.may_somewhere(Right.VIEW)),
        ("imports.new_collection", gettext("Import a collection"), who.may(Right.ADMINISTER)),
        ("source_admin.listing", gettext("Sources"), who.may(Right.ADMINISTER)),
        ("accounts.listing", gettext("Accounts"), who.may(Right.ADMINISTER)),
    ]
    return [(endpoint, label) for endpoint, label, is_allowed in entries if is_allowed]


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
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint, url_prefix="/staff")
    functions = (site_menu, collection_menu, role_labels, action_labels)
    app.jinja_env.globals.update(
        {each.__name__: each for each in functions}, state_names=STATE_NAMES, control_name=name_of
    )
