"""The `lianmu` command."""

import io
import sys

import click

from lianmu import __version__
from lianmu.commands import (
    backups,
    check,
    collections,
    data_folder,
    dates,
    export,
    harvest,
    imports,
    media,
    profiles,
    search,
    serve,
    sources,
    users,
    vocabularies,
)
from lianmu.invocation import home_option
from lianmu.memory import tune_memory

_MODULES = (
    data_folder,
    serve,
    backups,
    imports,
    export,
    collections,
    profiles,
    users,
    sources,
    harvest,
    media,
    check,
    search,
    vocabularies,
    dates,
)


@click.group(params=[home_option()])
@click.version_option(__version__, prog_name="Lianmu")
def lianmu() -> None:
    """Lianmu 聯目 keeps a museum's records, publishes them over OAI-PMH, and harvests a union catalogue.

    To see it at work: lianmu demo
    """


for module in _MODULES:
    for command in module.COMMANDS:
        lianmu.add_command(command)


def main() -> None:
    tune_memory()
    # Windows gives a pipe its local code page, which cannot hold most records.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    lianmu(prog_name="lianmu")
