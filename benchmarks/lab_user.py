"""What the lab record's benchmarks share: a user of a server on loopback. Readings are made up.

They run on SQLite; or, with HARDPAN_DATABASE_URL set, in new databases on that PostgreSQL server.
"""

import datetime
import random
import re
import sqlite3
import sys
import tempfile
import time
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import Request

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from lab_process import POSTGRES, Browser, command, environment, form_with, started

__all__ = [
    "DATABASE",
    "POSTGRES",
    "PROJECT",
    "User",
    "command",
    "environment",
    "sheet",
    "started",
    "stored",
]

DATABASE = "PostgreSQL" if POSTGRES else "SQLite"
PROJECT, PASSWORD = "/projects/1/", "gravel and sand"
_FIRST_DAY, _A_DAY = datetime.date(2020, 1, 1), 100


class User(Browser):
    project = PROJECT

    def post(self, path, form):
        """Gives the page that it leads to."""
        return self.get(path, urlencode(form, doseq=True).encode()).decode()

    def form(self, path, **values):
        return form_with(self.get(path).decode(), values) | values

    def sign_in(self):
        self.send("/sign-in/", username="chief", password=PASSWORD)
        return self

    def set_up(self, link):
        """A project, with an approved Proctor that is record 1, and a gauge counted today."""
        self.send(link, name="Chief", username="chief", new_password=PASSWORD)
        self.send("/laboratory/", name="Benchmark", allows_self_approval="on")
        self.add_project()
        self.send("/equipment/new/gauge/", name="G1", prescale="16", months="")
        self.send(
            f"{self.project}field/count/", gauge="G1", density_count="2500", moisture_count="650"
        )
        return self

    def add_project(self):
        """It becomes this user's own."""
        self.project = re.search(r'"(/projects/\d+/)"', self.send("/projects/new/", name="Road"))[1]
        peak = {"max_dry_density_pcf": "120", "optimum_water_pct": "10"}
        self.send(f"{self.project}proctors/new/", proctor_id="P1", **peak)
        self.approve_some()
        return self

    def awaited(self, page):
        """What a page of progress leads to, once its background job has ended."""
        while job := re.search(r'hx-get="(/background/\d+/)"', page):
            time.sleep(1)
            page = self.get(job[1]).decode()
        return page

    def issue(self):
        """The report of the first Proctor. Gives its number."""
        form = self.form(f"{self.project}reports/", **{"issue-first": ""}) | {"record": 1}
        return re.search(
            r"Issued (R-\d+)\.", self.awaited(self.post(f"{self.project}reports/", form))
        )[1]

    def approve_some(self):
        for action in ("submit", "approve"):
            page = self.get(f"{self.project}review/").decode()
            chosen = re.findall(rf'form="{action}" name="chosen" value="(.+?)"', page)
            form = form_with(page, ["day", "once"]) | {"action": action, "chosen": chosen}
            self.post(f"{self.project}review/act/", form)

    def test_form(self, name, wet="127.6"):
        place = {"location": "Sta 1+00", "zone": "pavement", "proctor_id": "P1", "gauge": "G1"}
        readings = {"wet_density_pcf": wet, "water_content_pct": "10"}
        return self.form(f"{self.project}field/new/", test_id=name, **place, **readings)

    def save_test(self, form):
        if "% meets the 95 % required" not in self.post(f"{self.project}field/new/", form):
            raise RuntimeError(f"{form['test_id']} was not saved")

    def upload(self, text):
        """Gives the page that imports it: its address and its form."""
        path, boundary = f"{self.project}imports/", "made-up-boundary"
        form = self.form(path, file=[])
        parts = [(f'name="{name}"', value) for name, values in form.items() for value in values]
        parts.append(('name="file"; filename="field.csv"', text))
        body = "".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {what}\r\n\r\n{value}\r\n"
            for what, value in parts
        )
        request = Request(
            urljoin(self.base, path),
            f"{body}--{boundary}--\r\n".encode(),
            {"Content-Type": f"multipart/form-data; boundary={boundary}"},
        )
        with self.opener.open(request, timeout=300) as response:
            page = response.read().decode()
        path = re.search(r'href="(/imports/\d+/)"', self.get(path).decode())[1]
        return path, form_with(self.awaited(page), ["encoding"])

    def import_upload(self, path, form):
        if not re.search(
            r"Imported [\d,]+ record", self.awaited(self.post(path, form | {"import": ""}))
        ):
            raise RuntimeError(f"{path} was not imported")


def sheet(prefix, numbers):
    """One test in ten fails, and nine in ten of those are retested."""
    chance = random.Random(numbers[0])
    lines = [
        "test_id,date,location,zone,proctor_id,method,wet_density_pcf,water_content_pct,retest_of"
    ]
    for n in numbers:
        wet = 115 if n % 10 == 0 else chance.uniform(126, 132)
        original = f"{prefix}{n - 1:06}" if n % 10 == 1 and n % 100 != 1 else ""
        day = _FIRST_DAY + datetime.timedelta(days=n // _A_DAY)
        zone = "pipe-bedding" if n in (5, 505) else "pavement"
        lines.append(
            f"{prefix}{n:06},{day},Sta {n // 10}+00,{zone},P1,sand-cone,{wet:.1f},10,{original}"
        )
    return "\n".join(lines)


@contextmanager
def stored(env, folder):
    """The lab's database as a backup holds it, once it is shown to be sound."""
    with tempfile.TemporaryDirectory() as scratch:
        made = command(env, "backup", Path(scratch, "lab.zip"), "--data", folder)
        if made.returncode:
            sys.exit(made.stderr)
        with zipfile.ZipFile(Path(scratch, "lab.zip")) as archive:
            path = archive.extract("lab.sqlite3", scratch)
        with closing(sqlite3.connect(path)) as database:
            faults = [row for (row,) in database.execute("PRAGMA integrity_check") if row != "ok"]
            if faults or database.execute("PRAGMA foreign_key_check").fetchone():
                sys.exit(f"The database is damaged: {faults}")
            yield database
