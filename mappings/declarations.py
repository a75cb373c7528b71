"""Finds what the modules of a package declare, so that an extension is one new module and nothing must list it."""

import pkgutil
from importlib import import_module
from typing import TypeVar

Declaration = TypeVar("Declaration")


def declared_in(package_name: str, kind: type[Declaration]) -> list[Declaration]:
    """Each instance of `kind` that has a top-level name in one of the package's modules, in their order by name."""
    package = import_module(package_name)
    declarations: list[Declaration] = []
    for listed in pkgutil.iter_modules(package.__path__):
        module = import_module(f"{package_name}.{listed.name}")
        for value in vars(module).values():
            # A module may import what another declares.
            if isinstance(value, kind) and value not in declarations:
                declarations.append(value)
    return declarations


class DeclarationConflict(Exception):
    """Two declarations claim what only one can have. It is a programmer's mistake, which no user can mend."""
