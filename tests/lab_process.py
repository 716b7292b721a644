"""The lab record as its own process, on loopback, on whichever database the tests are using."""

import html
import os
import subprocess
import sys
import uuid
from contextlib import contextmanager
from html.parser import HTMLParser
from http.cookiejar import CookieJar
from urllib.parse import urlencode, urljoin, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

POSTGRES = os.environ.get("HARDPAN_DATABASE_URL")


def environment(*, on_postgres=bool(POSTGRES)):
    """With an empty database of its own."""
    own = {k: v for k, v in os.environ.items() if not k.startswith(("HARDPAN_", "DJANGO_"))}
    if not on_postgres:
        return own
    import psycopg

    name = f"lab_{uuid.uuid4().hex}"
    with psycopg.connect(POSTGRES, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return own | {"HARDPAN_DATABASE_URL": POSTGRES.replace(urlsplit(POSTGRES).path, f"/{name}", 1)}


def command(env, *arguments):
    line = [sys.executable, "-m", "hardpan", *map(str, arguments)]
    return subprocess.run(line, env=env, capture_output=True, text=True, timeout=120)


@contextmanager
def started(env, folder, *options, stderr=None):
    """Gives the server's process, and the link that it prints."""
    line = [sys.executable, "-m", "hardpan", "serve", "--data", str(folder), "--port", "0"]
    with subprocess.Popen(
        [*line, "--no-browser", *options], env=env, stdout=subprocess.PIPE, stderr=stderr, text=True
    ) as server:
        try:
            yield server, server.stdout.readline().split()[-1]
        finally:
            server.kill()


@contextmanager
def served(env, folder, *options):
    with started(env, folder, *options) as (_, link):
        yield link


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self._select, self._text = [], None, None

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        if tag == "form":
            self.forms.append({})
        elif tag == "select":
            self._select = own["name"]
        elif tag == "textarea":
            self._text = self.forms[-1][own["name"]] = [""]
        elif tag == "option" and self._select:
            if "selected" in own or self._select not in self.forms[-1]:
                self.forms[-1][self._select] = [own["value"]]
        elif tag == "input" and self.forms and "name" in own and "form" not in own:
            is_box = own["type"] in ("checkbox", "radio")
            values = self.forms[-1].setdefault(own["name"], [])
            if own["type"] != "file" and (not is_box or "checked" in own):
                values.append(own.get("value", "on" * is_box))

    def handle_data(self, data):
        if self._text:
            self._text[0] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        self._text = None
        self._select = None if tag == "select" else self._select


def form_with(markup, names):
    reader = _Forms()
    reader.feed(markup)
    return next(form for form in reader.forms if set(names) <= form.keys() and len(form) > 1)


class Browser:
    def __init__(self, link):
        self.base = urljoin(link, "/")
        self.cookies = CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))

    def get(self, path, data=None):
        with self.opener.open(urljoin(self.base, path), data, timeout=300) as response:
            return response.read()

    def text(self, path):
        return html.unescape(self.get(path).decode())

    def send(self, path, **values):
        form = form_with(self.get(path).decode(), values) | values
        return self.get(path, urlencode(form, doseq=True).encode()).decode()
