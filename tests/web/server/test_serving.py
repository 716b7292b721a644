"""The server as a process: its addresses, its proxy, its connections and how it stops."""

import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from unittest.mock import Mock
from urllib.parse import urlsplit

import pytest
from lab_process import POSTGRES, Browser, environment, served, started
from lab_support import PASSWORD

from hardpan.core.errors import HardpanError
from hardpan.web.server import listening, processes, proxies
from hardpan.web.server.proxies import Proxies

on_sqlite = pytest.mark.skipif(bool(POSTGRES), reason="PostgreSQL has no part in it")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


needs_ipv6 = pytest.mark.skipif(not has_ipv6(), reason="This machine has no IPv6")


@on_sqlite
@pytest.mark.skipif(os.name != "posix", reason="It sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_copy_of_the_stopped_database_has_every_save(name):
    with started(environment(), "lab") as (server, link):
        Browser(link).send(link, name="A", username="last", new_password=PASSWORD, time_zone="UTC")
        server.send_signal(getattr(signal, name))
        assert server.wait(30) == 0
    with closing(sqlite3.connect(shutil.copy("lab/lab.sqlite3", "copy.sqlite3"))) as copy:
        assert copy.execute("SELECT username FROM lab_user").fetchall() == [("last",)]


@on_sqlite
@needs_ipv6
def test_the_link_to_an_ipv6_address_opens():
    with served(environment(), "lab", "--host", "[0::1]") as link:
        assert link.startswith("http://[::1]:")
        assert "administrator" in Browser(link).text(link)


@needs_ipv6
def test_every_address_means_both_families():
    with ExitStack() as stack:
        (port,) = {stack.enter_context(own).getsockname()[1] for own in listening.listen("::", 0)}
        for address in ("127.0.0.1", "::1"):
            socket.create_connection((address, port), 5).close()
    assert listening.link_to("::", 80) == "http://127.0.0.1:80"
    assert listening.link_to("fe80::1%eth0", 80) == "http://[fe80::1%25eth0]:80"  # RFC 6874


def test_on_windows_the_port_is_claimed_exclusively(monkeypatch):
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", -5, raising=False)  # As winsock2.h has it.
    listening.claim(listener := Mock())
    listener.setsockopt.assert_called_once_with(socket.SOL_SOCKET, -5, 1)


def test_a_port_is_taken_from_the_moment_it_is_bound():
    (first,) = listening.listen("localhost", 0)
    with first, pytest.raises(HardpanError, match="cannot listen on localhost, port"):
        listening.listen("localhost", first.getsockname()[1])


def test_a_named_proxy_is_believed_and_the_limit_of_connections_is_logged():
    (free,) = listening.listen("localhost", 0)
    with free:
        address = free.getsockname()
    env = environment() | {"HARDPAN_URL": "https://[2001:db8::1]", "HARDPAN_PROXY": "localhost"}
    env, options = env | {"HARDPAN_PROCESSES": "1"}, ("--port", str(address[1]))
    with started(env, "lab", *options, stderr=subprocess.PIPE) as (server, link), ExitStack() as s:
        assert urlsplit(link).netloc == "[2001:db8::1]"
        for _ in range(150):
            s.enter_context(socket.create_connection(address))
        call = s.enter_context(closing(HTTPConnection(*address, timeout=30)))
        call.request(
            "GET", "/health/", None, {"Host": "[2001:db8::1]", "X-Forwarded-Proto": "https"}
        )
        answer = call.getresponse()
        # Django sends this header only where it takes the request for a secure one.
        assert (answer.status, "Strict-Transport-Security" in answer.headers) == (200, True)
        for _ in range(350):
            s.enter_context(socket.create_connection(address))
        assert any("reached the connection limit" in line for line in server.stderr)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a server is one process")
def test_another_process_answers_for_a_busy_one_and_ends_with_it():
    env = environment() | {"HARDPAN_PROCESSES": "3"}
    with started(env, "lab") as (server, link):
        server.send_signal(signal.SIGSTOP)
        assert "administrator" in Browser(link).text(link)
        server.kill()
        assert server.stdout.read() == ""  # It ends when no process has it open.
    with pytest.raises(ConnectionError):
        for _ in range(100):
            socket.create_connection(("127.0.0.1", urlsplit(link).port)).close()
            time.sleep(0.05)


@pytest.mark.parametrize("wrong", ["0", "two", "1000"])
def test_a_wrong_number_of_processes_is_refused(wrong, monkeypatch):
    monkeypatch.setenv("HARDPAN_PROCESSES", wrong)
    with pytest.raises(HardpanError, match=r"HARDPAN_PROCESSES.*from 1 to 64"):
        processes.process_count()


def seen_through(listed, peer):
    seen = {}
    application = proxies.behind(Proxies(listed), lambda environ, _: seen.update(environ))
    request = {"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": "198.51.100.7"}
    application(request | {"wsgi.url_scheme": "http"}, None)
    return seen["REMOTE_ADDR"], "HTTP_X_FORWARDED_FOR" in seen


@pytest.mark.parametrize("listed", ["*", "10.1.2.3", "[::1], 10.0.0.0/8"])
def test_a_listed_proxy_is_believed(listed):
    assert seen_through(listed, "10.1.2.3") == ("198.51.100.7", True)


@pytest.mark.parametrize("listed", ["", "10.1.2.30", "::/0"])
def test_another_is_not_and_the_log_says_so(listed, caplog):
    assert seen_through(listed, "10.1.2.3") == ("10.1.2.3", False)
    assert "from 10.1.2.3 are ignored" in caplog.text


def test_a_proxys_name_is_followed_and_a_wrong_one_is_refused(monkeypatch):
    look_up = Mock(return_value=[(2, 1, 6, "", ("10.0.0.2", 0))])
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    monkeypatch.setattr(proxies, "_LOOK_UP_EVERY_S", -1)
    named = Proxies("nginx")
    look_up.return_value = [(2, 1, 6, "", ("10.0.0.3", 0))]
    assert ("10.0.0.2" in named, "10.0.0.3" in named) == (False, True)
    look_up.side_effect = socket.gaierror(-2, "Name or service not known")
    assert "10.0.0.3" in named
    with pytest.raises(HardpanError, match=r"HARDPAN_PROXY.*no address was found for 'ngnix'"):
        Proxies("ngnix")
    for wrong in ("10.0.0.2:443", "https://nginx", "10.0.0.256", "10.0.0"):
        with pytest.raises(HardpanError, match=r"HARDPAN_PROXY.*is not an address"):
            Proxies(wrong)
