"""The web application on waitress."""

import logging
import socket
from collections.abc import Sequence
from contextlib import closing

from flask import Flask
from waitress.server import create_server

from lianmu import console
from lianmu.background import until_stopped
from lianmu.own_sources import bring_up_to_date
from mappings.refusal import Refusal
from store.home import Home
from store.publications.address import note_base_url
from web.app import create_app

_SECONDS_TO_WAIT_FOR_THE_INDEX = 10


def build_app(home: Home) -> Flask:
    def after_change() -> None:
        if bring_up_to_date(home):
            home.index.catch_up(wait=_SECONDS_TO_WAIT_FOR_THE_INDEX)

    return create_app(home, after_change)


def listen(host: str, ports: Sequence[int]) -> socket.socket:
    """A socket on the first of the ports that is free."""
    for port in ports:
        try:
            return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (while")[0]
    raise Refusal(f"Cannot listen on {host} port {ports[0]}: {cause}. Choose another with --port or --host.")


def serve_until_stopped(home: Home, listening: socket.socket, host: str, *, with_schedule: bool = True) -> None:
    # waitress warns whenever a request waits for a thread, which is ordinary under load.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    note_base_url(home.database, home.settings.base_url)
    server = create_server(build_app(home), sockets=[listening], threads=8, ident="Lianmu")
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listening.getsockname()[1]}"
    with until_stopped(home, with_schedule=with_schedule), closing(server):
        console.say(f"Search the catalogue at {address}/\nOAI-PMH is at {address}/oai\nPress Ctrl-C to stop.")
        server.run()
