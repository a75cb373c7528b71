"""The web application on waitress, with what runs beside it."""

import logging
import signal
import socket
from collections.abc import Sequence
from threading import Event, Thread

from flask import Flask
from waitress.server import create_server

from lianmu import console
from lianmu.recovery import recover
from mappings.refusal import Refusal
from store.home import Home
from store.publications.address import note_base_url
from web.app import create_app

_SECONDS_BETWEEN_CHECKS = 5
_log = logging.getLogger(__name__)


def build_app(home: Home) -> Flask:
    return create_app(home)


def listen(host: str, ports: Sequence[int]) -> socket.socket:
    """A socket on the first of the ports that is free."""
    for port in ports:
        try:
            return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (while")[0]
    raise Refusal(f"Cannot listen on {host} port {ports[0]}: {cause}. Choose another with --port or --host.")


def serve_until_stopped(home: Home, listening: socket.socket, host: str) -> None:
    logging.basicConfig(level=logging.WARNING)
    # waitress warns whenever a request waits for a thread, which is ordinary under load.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    note_base_url(home.database, home.settings.base_url)
    server = create_server(build_app(home), sockets=[listening], threads=8, ident="Lianmu")
    stop = Event()
    Thread(target=_keep_up, args=(home, stop), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listening.getsockname()[1]}"
    try:
        console.say(f"Search the catalogue at {address}/\nOAI-PMH is at {address}/oai\nPress Ctrl-C to stop.")
        server.run()
    except KeyboardInterrupt:
        pass
    finally:
        stop.set()
        server.close()


def _keep_up(home: Home, stop: Event) -> None:
    while not stop.is_set():
        try:
            recover(home)
        except Exception as error:
            _log.error("Search could not be brought up to date: %s", error, exc_info=not isinstance(error, Refusal))
        stop.wait(_SECONDS_BETWEEN_CHECKS)
