"""A real server that can be stopped, and phones whose browser can be restarted."""

import json
import re
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from chromium import LAUNCH
from lab_process import command, environment, started
from lab_support import PASSWORD
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
FIRST_RESULT = {
    **{"Project": "Access road", "Zone": "pavement", "Minimum compaction, %": "95"},
    **{"Moisture from, such as -2": "-2", "Moisture to, such as +2": "+2"},
    **{"Maximum dry density": "120", "Optimum moisture, %": "10"},
    **{"Density count": "2500", "Moisture count": "650"},
    **{"Location": "Sta 0+50", "Wet density": "127.6", "Moisture content, %": "10"},
}


class Server:
    def __init__(self, folder, **settings):
        self.folder, self.env, self._running = folder, environment() | settings, ExitStack()
        self.port, self._token = 0, None

    def start(self, *options):
        line = ("--port", str(self.port), *options)
        self.link = self._running.enter_context(started(self.env, self.folder, *line))[1]
        self.port = urlsplit(self.link).port
        self.base = f"http://127.0.0.1:{self.port}"

    def stop(self):
        self._running.close()

    def read(self, path):
        if not self._token:
            self._token = command(self.env, "token", "chief", "--data", self.folder).stdout.strip()
        url, headers = (
            f"{self.base}/api/v1/projects/1/{path}",
            {"Authorization": f"Bearer {self._token}"},
        )
        with build_opener(ProxyHandler({})).open(Request(url, headers=headers)) as reply:
            return json.load(reply)

    def tests(self):
        return self.read("field-tests?limit=500")["items"]


class Phone:
    def __init__(self, playwright, profile, server, width=390):
        self._playwright, self._profile, self.server, self._width = (
            playwright,
            profile,
            server,
            width,
        )
        self.faults, self.asked = [], []
        self.switch_on()

    def switch_on(self):
        self.context = self._playwright.chromium.launch_persistent_context(
            self._profile, **LAUNCH, viewport={"width": self._width, "height": 800},
            has_touch=True, permissions=["geolocation"],
            geolocation={"latitude": 36.7, "longitude": -105.5, "accuracy": 4},
        )  # fmt: skip
        self.page = self.context.pages[0]
        self.page.on("pageerror", self.faults.append)
        self.page.on("dialog", lambda asked: (self.asked.append(asked.message), asked.accept()))
        self.page.on(
            "console",
            lambda said: "Content Security" in said.text and self.faults.append(said.text),
        )

    def restart(self):
        self.context.close()
        self.switch_on()

    def open(self, path, then):
        self.page.goto(self.server.base + path)
        self.see(then)

    def box(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def fill(self, values):
        for label, value in values.items():
            box = self.box(label)
            is_list = box.evaluate("box => box.tagName") == "SELECT"
            box.select_option(value) if is_list else box.fill(value)

    def see(self, words, within="body"):
        expect(self.page.locator(within)).to_contain_text(words, use_inner_text=True)
        expect(self.page.locator(".htmx-request, .htmx-settling, .htmx-added")).to_have_count(0)
        self.page.wait_for_load_state()
        assert not self.page.evaluate("document.documentElement.scrollWidth > innerWidth"), words

    def press(self, name, then):
        named = {"name": name, "exact": isinstance(name, str)}
        found = self.page.get_by_role("button", **named).or_(self.page.get_by_role("link", **named))
        found.first.click()
        self.see(then)

    def type(self, *texts):
        """As a keyboard or a scanner does: each text, then Enter."""
        for text in texts:
            self.page.keyboard.type(text)
            self.page.keyboard.press("Enter")

    def become_administrator(self, then="There is no project yet"):
        self.page.goto(self.server.link)
        self.fill({"Full name": "Chief", "Username": "chief", "Password": PASSWORD})
        self.press("Create and sign in", then)

    def get_first_result(self):
        """T01 passes against P1, of 120 pcf at 10 %, by gauge G1."""
        self.become_administrator()
        self.press("Get a first result", "What the fill must reach")
        self.fill(FIRST_RESULT)
        self.press("Save, and show the result", "96.7 % meets the 95 % required")

    def sign_in(self, name="chief"):
        self.open("/sign-in/", "Sign in")
        self.fill({"Username": name, "Password": PASSWORD})
        self.press("Sign in", "Home")

    def go_on_site(self):
        self.open(
            "/projects/1/site/", re.compile(r"This phone's copy is from.*New field test", re.S)
        )

    def enter(self, place, wet, then, moisture="10"):
        self.fill({"Location": place, "Wet density, pcf": wet, "Moisture": moisture})
        self.press("Save, and show the result", then)

    def send(self):
        self.press("Queue", "Not yet sent")
        self.press("Send now", "Nothing is waiting")
