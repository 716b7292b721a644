"""Correcting the name of a record or of a piece of equipment."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from hardpan.web.equipment.views import load_item
from hardpan.web.models import LONGEST_NAME, Equipment, Record, User
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_record, page, show
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.previews import previewed
from hardpan.web.store import renaming, saving
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.nouns import noun_within

_NOTE = (
    "Every test that uses the name takes the new one, and keeps its result and its approval. The "
    "history keeps the old name. An issued report stays as it is, and is marked for amending."
)


class NameForm(form_parts.Form):
    name = form_parts.text("New name", required=True, most=LONGEST_NAME)
    reason = form_parts.reason_field("Reason", required=True)


def _renamed(
    request: Request, thing: Any, noun: str, rename: Callable[[Any, str, User, str], None]
) -> HttpResponse:
    form, title = (
        NameForm(access.data_of(request), initial={"name": thing.name}),
        f"Rename {noun} {thing.name}",
    )
    if form.is_valid():
        with explained(form):
            check_version(thing, request)
            with (
                previewed(request, form),
                tracked(request.user, f"the name of {noun} {thing.name}"),
            ):
                rename(thing, form.cleaned_data["name"], request.user, form.cleaned_data["reason"])
            messages.success(request, "It is renamed.")
            return redirect(thing)
        thing.refresh_from_db()
    context = {"form": form, "title": title, "note": _NOTE, "thing": thing, "button": "Rename it"}
    return show(
        request, "form", getattr(thing, "project", None), back=thing.get_absolute_url(), **context
    )


@page(TECHNICIAN, load_record, FORM)
def of_record(request: Request, record: Record) -> HttpResponse:
    if record.is_void or record.kind not in saving.NAMED_BY:
        raise Http404
    return _renamed(request, record, noun_within(record.kind), renaming.rename_record)


@page(TECHNICIAN, load_item, FORM)
def of_item(request: Request, item: Equipment) -> HttpResponse:
    return _renamed(request, item, item.kind, renaming.rename_item)
