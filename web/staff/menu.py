"""The workbench's pages, and the right that each entry of its menus needs."""

from flask import Flask
from flask_babel import gettext

from store.accounts.rights import Right, Role
from store.collections.workflow import STATE_NAMES
from web.access import actor
from web.staff import accounts, authority_files, entering, images, lists, records, sets, signing_in
from web.staff.controls import name_of

_MODULES = (
    signing_in,
    lists,
    records,
    entering,
    images,
    sets,
    authority_files,
    accounts,
)


def site_menu() -> list[tuple[str, str]]:
    """Endpoints with their labels."""
    who = actor()
    entries = [
        ("lists.front", gettext("Collections"), True),
        ("authority_files.listing", gettext("Authority files"), who.may_somewhere(Right.VIEW)),
        ("accounts.listing", gettext("Accounts"), who.may(Right.ADMINISTER)),
    ]
    return [(endpoint, label) for endpoint, label, is_allowed in entries if is_allowed]


def collection_menu(name: str) -> list[tuple[str, str]]:
    entries = [
        ("lists.collection", gettext("Records"), Right.VIEW),
        ("entering.new", gettext("New record"), Right.EDIT),
        ("sets.listing", gettext("Published sets"), Right.PUBLISH),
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
    for module in _MODULES:
        app.register_blueprint(module.blueprint, url_prefix="/staff")
    functions = (site_menu, collection_menu, role_labels, action_labels)
    app.jinja_env.globals.update(
        {each.__name__: each for each in functions}, state_names=STATE_NAMES, control_name=name_of
    )
