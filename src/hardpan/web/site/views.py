"""The site page, its copy of the project, and what makes the app installable."""

import hashlib
from functools import cache
from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse

from hardpan.web.field.days import notes_form
from hardpan.web.models import Project
from hardpan.web.pages.access import TECHNICIAN, Request, load_project, page, show
from hardpan.web.pages.reading_forms import EntryForm, Setting
from hardpan.web.site.copies import copy_of
from hardpan.web.store.plans import PIN_WORDS
from hardpan.web.store.record_layouts import HEADS

_STATIC = Path(__file__).parent.parent / "static" / "lab"
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_STYLE_SHEETS = ("lab.css", "forms.css", "site.css")


@cache
def _files() -> dict[str, bytes]:
    found = (path for path in sorted(_STATIC.rglob("*")) if path.suffix in _TYPES)
    return {path.relative_to(_STATIC).as_posix(): path.read_bytes() for path in found}


@cache
def _edition() -> str:
    return hashlib.sha256(b"".join(_files().values())).hexdigest()[:12]


def _folder() -> str:
    """It changes with the files, so that a phone's page never meets another version's scripts."""
    return reverse("site-file", args=[_edition(), "-"]).removesuffix("-")


@login_not_required
def site_file(request: HttpRequest, edition: str, name: str) -> HttpResponse:
    if edition != _edition() or name not in _files():
        raise Http404
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return HttpResponse(
        _files()[name], f"{_TYPES[Path(name).suffix]}; charset=utf-8", headers=headers
    )


@page(TECHNICIAN, load_project)
def site(request: Request, project: Project) -> HttpResponse:
    setting, counts, lists = Setting(project), "standard-counts", ("zone", "proctor_id", "gauge")
    return show(
        request, "site", project, files=_folder(), style_sheets=_STYLE_SHEETS, pin_words=PIN_WORDS,
        test_form=EntryForm("field", HEADS["field"], setting, required=lists),
        count_form=EntryForm(counts, HEADS[counts], setting, prefix="count"),
        day_form=notes_form(project, prefix="day"),
    )  # fmt: skip


@page(TECHNICIAN, load_project)
def copy(request: Request, project: Project) -> HttpResponse:
    return JsonResponse(
        copy_of(project, request.user) | {"files": [_folder() + name for name in _files()]}
    )


@login_not_required
def service_worker(request: HttpRequest) -> HttpResponse:
    """A service worker serves only what is under its own address, so this one is at the root."""
    return HttpResponse(render_to_string("service-worker.js"), "text/javascript")


@login_not_required
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {
            "src": static(f"lab/icon-{size}.png"),
            "sizes": f"{size}x{size}",
            "type": "image/png",
            "purpose": "any maskable",
        }
        for size in (192, 512)
    ]
    about = {
        "name": "Hardpan",
        "id": "/",
        "start_url": "/",
        "display": "standalone",
        "icons": icons,
    }
    colours = {"theme_color": "#12263a", "background_color": "#ffffff"}
    return JsonResponse(about | colours, content_type="application/manifest+json")
