"""The web application on waitress."""

import logging
import socket
import sys
import time
from collections.abc import Sequence
from threading import Thread
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from lianmu import console
from lianmu.background import until_stopped
from lianmu.child_process import hand_over_large_backlog
from lianmu.own_sources import harvest_changed_collections
from mappings.refusal import Refusal
from store.home import Home
from store.jobs import clear_old_jobs
from store.operations.vocabularies.relinking import relink
from store.publications.base_url import update_served_base_url
from store.settings import MEGABYTE, Settings
from web.app import create_app

_SECONDS_TO_FINISH_REQUESTS = 30
# SQLite gives up Python's lock for each row, and behind a thread that computes, gets it back only after this long.
_SECONDS_BETWEEN_THREAD_SWITCHES = 0.0005
_PROXY_HEADERS = "x-forwarded-for x-forwarded-host x-forwarded-port x-forwarded-proto"
_log = logging.getLogger(__name__)


def build_app(home: Home) -> Flask:
    def after_change() -> None:
        hand_over_large_backlog(home)
        if harvest_changed_collections(home):
            home.index.catch_up()
        if relink(home):
            hand_over_large_backlog(home)
            home.index.catch_up()

    return create_app(home, after_change)


def listen(host: str, ports: Sequence[int]) -> socket.socket:
    """A socket on the first of the ports that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in ports:
        try:
            return socket.create_server((host, port), family=family)
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (while")[0]
    raise Refusal(f"Cannot listen on {host} port {ports[0]}: {cause}. Choose another with --port or --host.")


def serve_until_stopped(home: Home, listening: socket.socket, host: str, *, with_schedule: bool = True) -> None:
    sys.setswitchinterval(_SECONDS_BETWEEN_THREAD_SWITCHES)
    update_served_base_url(home.database, home.settings.base_url)
    clear_old_jobs(home)
    address = f"http://{_host_in_address(host)}:{listening.getsockname()[1]}"
    sockets: dict[int, Any] = {}
    app = build_app(home)
    Thread(target=_compile_templates, args=(app,), daemon=True).start()
    server = create_server(app, sockets, sockets=[listening], **adjustments(home.settings))
    with until_stopped(home, with_schedule=with_schedule) as is_stopped:
        console.say(f"Search the catalogue at {address}/\nOAI-PMH is at {address}/oai\nPress Ctrl-C to stop.")
        while not is_stopped():
            _poll(sockets)
            _add_threads(server)
            drop_stalled_clients(server)
        _finish_requests(server, sockets)


def _compile_templates(app: Flask) -> None:
    """Else a page's first visitor waits for that, which takes seconds on a busy machine."""
    for name in app.jinja_env.list_templates():
        app.jinja_env.get_template(name)


def _host_in_address(host: str) -> str:
    """A server that listens on every address is reached from here on loopback."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    if ":" in host:
        return f"[{host}]"
    return host


def adjustments(settings: Settings) -> dict[str, Any]:
    largest = max(settings.max_image_megabytes, settings.max_import_megabytes, 4 * settings.max_record_megabytes)
    options: dict[str, Any] = {
        "ident": "Lianmu",
        # To begin with. More are added as connections are.
        "threads": settings.server_threads,
        # Above the application's own limits, whose refusals say what to do.
        "max_request_body_size": (largest + 2) * MEGABYTE,
        # Windows can watch 512 sockets, and many systems let a process open 1,024 files.
        "connection_limit": 500,
        "backlog": 1024,
        # A larger answer goes by way of a temporary file, which an ordinary OAI-PMH page should not.
        "outbuf_overflow": 8 * MEGABYTE,
    }
    if settings.trusted_proxy:
        options["trusted_proxy"] = settings.trusted_proxy
        options["trusted_proxy_headers"] = _PROXY_HEADERS
    return options


def _poll(sockets: dict[int, Any]) -> None:
    wasyncore.loop(timeout=0.2, use_poll=True, map=sockets, count=1)


def _add_threads(server: Any) -> None:
    """A thread for each connection: waitress has one queue for all, in which a save would wait behind every download.

    How many of the threads work at a time is for `web.request_limits` to say.
    """
    connection_count = len(server.active_channels)
    if connection_count <= len(server.task_dispatcher.threads):
        return
    try:
        server.task_dispatcher.set_thread_count(connection_count)
    except RuntimeError as error:
        _log.warning("The system allows no more threads, so requests may wait for one: %s", error)


def drop_stalled_clients(server: Any) -> None:
    """waitress never times out a client that stops reading a long answer, which would keep its place for good."""
    cutoff = time.time() - server.adj.channel_timeout
    for channel in list(server.active_channels.values()):
        if channel.last_activity < cutoff and channel.total_outbufs_len > server.adj.outbuf_high_watermark:
            channel.handle_close()


def _finish_requests(server: Any, sockets: dict[int, Any]) -> None:
    """waitress's own stop drops the requests that wait for a thread, and the answers that are not yet sent."""
    # Not server.close(), which also closes the pipe by which threads announce their answers.
    wasyncore.dispatcher.close(server)
    deadline = time.monotonic() + _SECONDS_TO_FINISH_REQUESTS
    while server.active_channels and time.monotonic() < deadline:
        _poll(sockets)
        for channel in list(server.active_channels.values()):
            if not (channel.request or channel.requests or channel.total_outbufs_len):
                channel.handle_close()
    if server.active_channels:
        _log.warning("Stopped with %s requests unfinished.", len(server.active_channels))
    server.task_dispatcher.shutdown(timeout=1)
    wasyncore.close_all(sockets)
