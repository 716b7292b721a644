"""The photographs of a sample or a field test."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from hardpan.web.models import PHOTO, File, Record, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import TECHNICIAN, Request, explained, load_record, page
from hardpan.web.store import bench, files, images


class PhotoForm(form_parts.Form):
    image = forms.FileField(label="Photograph", widget=forms.FileInput({"accept": "image/*,.heic"}))
    caption = form_parts.text("Caption")


def work_on(request: Request, record: Record) -> dict[str, Any] | HttpResponse:
    """What the record's page holds of them, or the redirect after one is added."""
    is_sent = "photo" in request.POST and not record.is_void
    form = PhotoForm(request.POST, request.FILES) if is_sent else PhotoForm()
    if form.is_valid():
        with explained(form):
            head = images.store_photograph(form.cleaned_data["image"].read())
            bench.add_note(record, PHOTO, head | form.given(["caption"]), request.user)
            return redirect(record)
    return {
        "photo": form,
        "photos": live_records().filter(parent=record, kind=PHOTO).order_by("id"),
    }


@page(TECHNICIAN, load_record)
def photograph(request: Request, record: Record) -> HttpResponse:
    head = access.of_kind(record, PHOTO).head
    file = File(head["small"] if request.GET.get("small") else head.get("shown", head["file"]))
    return HttpResponse(files.read(file), images.TYPES[file.suffix])
