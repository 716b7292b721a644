"""Importing a sheet: upload it, see how it was understood, correct that, and import it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hardpan.core.flags import Flag
from hardpan.job.sheets.check_columns import CHECK_COLUMNS
from hardpan.job.sheets.columns import COLUMNS
from hardpan.readers.gauges.joining import is_from_a_gauge
from hardpan.readers.values.units import suffix_of
from hardpan.web.background.long_pages import if_long
from hardpan.web.models import Project, Upload
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_project, page, show
from hardpan.web.pages.background_jobs import ToJob
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.lists import PAGE
from hardpan.web.store import files, importing, progress
from hardpan.web.store.background import jobs
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.recalculation import status_of
from hardpan.web.store.record_layouts import noun_of
from hardpan.web.store.saving import prepare
from hardpan.web.store.uploads import Reading, read_upload
from hardpan.web.store.writing import RefusedError

_KINDS = [
    ("", "Tests, standard counts or tares"),
    *(
        (kind, f"Only {noun}")
        for kind, noun in (
            ("moisture", "moisture contents"),
            ("proctor", "Proctors"),
            ("field", "field tests"),
        )
    ),
    *((kind, f"A check: {kind.replace('-', ' ')}") for kind in (*CHECK_COLUMNS, "oversize")),
]
MOST_BYTES_AT_ONCE = 100_000  # A larger sheet is read and imported in the background.
_PREVIEWED, _MOST_COLUMNS = 8, 200


class UploadForm(form_parts.Form):
    file = forms.FileField(
        label="Sheet", help_text="CSV, Excel, ODS, AGS, DIGGS or a gauge's file."
    )
    kind = form_parts.choice("It holds", _KINDS, required=False)


class OptionsForm(form_parts.Form):
    kind = form_parts.choice("It holds", _KINDS, required=False)
    date_order = form_parts.choice(
        "Date order",
        (("", "From the dates"), ("dmy", "Day first"), ("mdy", "Month first")),
        required=False,
    )
    decimal = form_parts.choice(
        "Decimal mark",
        (("", "From the numbers"), ("point", "Point"), ("comma", "Comma")),
        required=False,
    )
    encoding = form_parts.text("Encoding", help_text="Such as cp1250.", most=30)
    looks_up_tares = forms.BooleanField(
        label="Look up missing tares under Equipment", required=False
    )


@page(TECHNICIAN, load_project, FORM)
def uploads(request: Request, project: Project) -> HttpResponse:
    form = UploadForm(access.data_of(request), request.FILES or None)
    if form.is_valid():
        sent = form.cleaned_data["file"]
        upload = Upload(
            project=project,
            file=files.store(sent.read()),
            name=sent.name[-200:],
            entered_by=request.user,
        )
        upload.options = form.given(["kind"])
        upload.store(request.user)
        return redirect("upload", upload.pk)
    earlier = project.uploads.select_related("entered_by").order_by("-id")
    checks = project.records.filter(kind__in=equipment_status.WORKED_OUT).order_by("-id")[:PAGE]
    shown = Paginator(earlier, PAGE).get_page(request.GET.get("page"))
    return show(request, "uploads", project, form=form, shown=shown, checks=checks, tab="import")


def load_upload(request: Request, pk: int) -> Upload:
    upload = get_object_or_404(Upload, pk=pk)
    upload.project = load_project(request, upload.project_id)
    return upload


def _columns(upload: Upload, reading: Reading) -> list[tuple[str, str, str]]:
    """Each header, what it was read as, and what the user has said it holds."""
    if any(map(is_from_a_gauge, reading.sheets)):
        return []  # A gauge's layout is known, and is not for the user to correct.
    read_as = {
        h.text: h.read_as or key for s in reading.sheets for key, h in s.origin.headings.items()
    }
    said = dict(upload.options.get("map", ()))
    headers = list(dict.fromkeys((*reading.headers, *said)))[:_MOST_COLUMNS]
    return [(header, read_as.get(header, ""), said.get(header, "")) for header in headers]


def _answered(upload: Upload, number: str) -> dict[str, str]:
    """What each header holds, by the answer that was chosen to the question on the page."""
    answers = read_upload(upload).answers if number else ()
    chosen = (answer for at, answer in enumerate(answers, 1) if str(at) == number)
    return {header: column for answer in chosen for column, header in answer.mappings}


def _said(result: Any, severities: Sequence[str]) -> list[Flag]:
    """A specimen's own flag names the cell, where its sample's does not."""
    if status_of(result) == "pending":
        return []
    tins = getattr(result, "specimens", ())
    flags = [
        flag for part in tins for flag in part.flags if flag.severity == "error"
    ] or result.flags
    return [flag for flag in flags if flag.severity in severities]


def _preview(upload: Upload, reading: Reading) -> dict[str, Any]:
    try:
        plan = importing.plan(upload, reading.drafts)
    except RefusedError as refusal:
        return {"problem": str(refusal)}
    records = [draft.record for draft in plan.new]
    tests = [record for record in records if record.is_reviewed][:_PREVIEWED]
    dependencies, first = Dependencies(upload.project), []
    # A test cannot yet see a Proctor or a count that comes in the same file.
    told = ("error", "warning") if len({record.kind for record in records}) == 1 else ("error",)
    for record in tests:
        prepare(record, upload.project.today())
        result: Any = dependencies.result(record)
        values = (getattr(result, name, None) for name in ("dry_density", "max_dry_density"))
        water = getattr(result, "water_content_pct", None) or getattr(
            result, "optimum_water_pct", None
        )
        first.append((record, next(filter(None, values), None), water, _said(result, told)))
    return {
        "plan": plan,
        "first": first,
        "reused": importing.reused_samples(upload.project, records),
        "counts": Counter(noun_of(r.kind) for r in records).items(),
    }


def _is_long(request: Request, upload: Upload) -> bool:
    return upload.added is None and len(files.read(upload.file)) > MOST_BYTES_AT_ONCE


@page(TECHNICIAN, load_upload, FORM)
@if_long("Reading a sheet", _is_long)
def upload(request: Request, upload: Upload) -> HttpResponse:
    if upload.added is not None:
        records = upload.records.order_by("id")[:PAGE]
        return show(request, "upload", upload.project, upload=upload, records=records, tab="import")
    form = OptionsForm(access.data_of(request), initial=upload.options)
    if form.is_valid():
        with explained(form):
            check_version(upload, request)
            pairs = zip(request.POST.getlist("header"), request.POST.getlist("holds"), strict=False)
            said = dict(pairs) | _answered(upload, request.POST.get("answer", ""))
            mapped = [
                [header, holds.strip()]
                for header, holds in said.items()
                if holds.strip() and "\0" not in header + holds
            ]
            options = form.given(form.fields) | ({"map": mapped} if mapped else {})
            if options != upload.options or "import" not in request.POST:
                # What is imported is always what was last shown.
                upload.options = options
                upload.store(request.user)
                if "import" in request.POST:
                    messages.warning(
                        request,
                        "It was read again with your changes. Look it over, then import it.",
                    )
                return redirect("upload", upload.pk)
            job = jobs.start(
                "import", f"Importing {upload.name}", request.user, upload.project, request.path,
                is_short=not _is_long(request, upload), upload=upload.pk, version=upload.version,
            )  # fmt: skip
            return ToJob(job)
    progress.tell("Reading the file")
    reading = read_upload(upload)
    kinds = [sheet.kind for sheet in reading.sheets] or [
        upload.options.get("kind") or "field",
        "proctor",
        "moisture",
    ]
    suffix = suffix_of(upload.project.units)
    known_headers = sorted(
        {c.header(suffix) for kind in kinds for c in COLUMNS[kind].values() if c.description}
    )
    preview = {"problem": reading.problem} if reading.problem else _preview(upload, reading)
    return show(
        request,
        "upload",
        upload.project,
        upload=upload,
        thing=upload,
        form=form,
        reading=reading,
        columns=_columns(upload, reading),
        known=["ignore", *known_headers],
        tab="import",
        **preview,
    )


@page(TECHNICIAN, load_upload)
def original(request: Request, upload: Upload) -> HttpResponse:
    response = access.attachment(files.read(upload.file), upload.name)
    response["Content-Type"] = "application/octet-stream"
    return response
