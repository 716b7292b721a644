"""Using the lab record as a browser does: a form is read from its page, filled in and sent."""

import html
import io
import re
import zipfile

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from lab_process import form_with
from PIL import Image
from pypdf import PdfReader

from hardpan.web.models import Record, Report
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.review import seen_mark

PASSWORD = "gravel and sand"


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def form_in(response, *names):
    return form_with(response.content.decode(), names)


def mistakes(response):
    found = re.findall(r'class="mistake" id="id_(.+?)_error">(.+?)</p>', response.content.decode())
    return {name: html.unescape(words) for name, words in found}


class Person(Client):
    def __init__(self, user):
        super().__init__(enforce_csrf_checks=True)
        self.user = user
        self.force_login(user, "django.contrib.auth.backends.ModelBackend")

    def read(self, url):
        response = self.get(url, follow=True)
        assert response.status_code == 200
        return text_of(response)

    def filled(self, url, values):
        return form_in(self.get(url), *values) | values

    def send(self, url, values=(), button=None, **more):
        form = self.filled(url, dict(values, **more))
        return self.post(url, form | ({button: ""} if button else {}))

    def save(self, url, values=(), button=None, **more):
        """Gives the address that it leads to."""
        response = self.send(url, values, button, **more)
        if b'name="previewed"' in response.content:
            response = self.post(url, form_in(response, "previewed"))
        assert response.status_code == 302, mistakes(response) or text_of(response)
        return response["Location"]

    def act(self, action, *records, words="", marks=None):
        project = records[0].project_id
        self.get("/account/")
        chosen = marks or [f"{r.pk}:{seen_mark(fresh(r))}" for r in records]
        form = {"action": action, "chosen": chosen, "words": words}
        form["csrfmiddlewaretoken"] = self.cookies[settings.CSRF_COOKIE_NAME].value
        return text_of(self.post(f"/projects/{project}/review/act/", form, follow=True))

    def upload(self, project, content, name="sheet.csv", **options):
        content = content.encode() if isinstance(content, str) else content
        return self.save(f"/projects/{project.pk}/imports/", file=file(name, content), **options)

    def import_sheet(self, project, content, name="sheet.csv", **options):
        url = self.upload(project, content, name, **options)
        self.save(url, button="import", encoding="")
        return url


def file(name, content):
    return SimpleUploadedFile(name, content)


def picture(form="PNG"):
    made = io.BytesIO()
    Image.new("RGB", (640, 480), "#8a6a45").save(made, form)
    return made.getvalue()


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def named(name, kind="field"):
    return Record.objects.exclude(status="void").get(name=name, kind=kind)


def figure(record, name):
    value = values_of(fresh(record).figures)[name]
    return str(getattr(value, "value", value))


def flag_codes(record):
    return [code for code, *_ in fresh(record).figures["flags"]]


def pdf_text(content):
    return " ".join(
        " ".join(p.extract_text() for p in PdfReader(io.BytesIO(content)).pages).split()
    )


def issued(reviewer, project, **days):
    """The report, and its text."""
    form = {"issue-first": ""} | {f"issue-{end}": str(day) for end, day in days.items()}
    reviewer.save(f"/projects/{project.pk}/reports/", form)
    report = Report.objects.latest("pk")
    return report, pdf_text(reviewer.get(f"/reports/{report.pk}/").content)


def export_differences(person, project):
    folder = zipfile.ZipFile(io.BytesIO(person.get(f"/projects/{project.pk}/job.zip").content))
    return [folder.read(name) for name in folder.namelist() if name.endswith("differences.md")]
