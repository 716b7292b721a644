"""The web server."""

import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from typing import Any
from wsgiref.types import WSGIApplication

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from hardpan.web.environment import MOST_UPLOAD_BYTES
from hardpan.web.server.listening import listen
from hardpan.web.server.processes import Load, SharedListener, further_processes, process_count
from hardpan.web.server.proxies import Proxies, behind

_THREADS = 8
MOST_CONNECTIONS = 500  # On Windows, Python can wait on 512 sockets at most.


def _warm_up() -> None:
    """So that the day's first chart does not wait for it."""
    import_module("matplotlib.figure")


def _allow_open_files() -> None:
    """A connection may need three, and macOS allows a process 256 unless it asks for more."""
    if sys.platform != "win32":
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 4 * MOST_CONNECTIONS
        if 0 <= allowed < wanted:
            with suppress(OSError, ValueError):
                raised = wanted if most < 0 else min(wanted, most)
                resource.setrlimit(resource.RLIMIT_NOFILE, (raised, most))


def _stop_as_on_ctrl_c() -> None:
    """Left alone, these signals end the process with requests unanswered and no checkpoint."""
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):  # nohup
            signal.signal(number, signal.default_int_handler)


def _proxies() -> Proxies:
    listed = os.environ.get("HARDPAN_PROXY")
    if settings.PUBLIC_URL:
        return Proxies(listed or "127.0.0.1, ::1")
    if listed:
        logging.getLogger("hardpan").warning("HARDPAN_PROXY is ignored without HARDPAN_URL.")
    return Proxies("")


def _server(application: WSGIApplication, listeners: list[socket.socket]) -> Any:
    threading.Thread(target=_warm_up, daemon=True).start()
    return create_server(
        application,
        sockets=listeners,
        threads=_THREADS,
        ident="Hardpan",
        # Over our own limit, so that a file a little too large gets a page that says so.
        max_request_body_size=3 * MOST_UPLOAD_BYTES,
        connection_limit=MOST_CONNECTIONS,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # `behind` does that.
    )


def serve(host: str, port: int, meanwhile: Callable[[int], AbstractContextManager[None]]) -> None:
    """It returns when the server has been stopped. Call it on the main thread.

    `meanwhile` is given the port. It is entered after any fork, so it may start threads.
    """
    application, count = behind(_proxies(), get_wsgi_application()), process_count()
    listeners = listen(host, port)
    port = listeners[0].getsockname()[1]

    def own_server(*, is_first: bool) -> Any:
        if count == 1:
            return _server(application, listeners)
        load = Load(application, is_first=is_first)
        return _server(load, [SharedListener(own, load) for own in listeners])

    def serve_further() -> None:
        with suppress(KeyboardInterrupt):
            own_server(is_first=False).run()

    _allow_open_files()
    import_module(settings.ROOT_URLCONF)
    _stop_as_on_ctrl_c()
    with suppress(KeyboardInterrupt), further_processes(count - 1, serve_further):
        server = own_server(is_first=True)
        with meanwhile(port):
            server.run()
