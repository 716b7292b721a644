"""Adding a site plan, and seeing the tests' pins on it."""

from pathlib import PurePath

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hardpan.web.models import PIN, File, Project, Record, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_project, page, show
from hardpan.web.store import files, plans

_MOST_PINS = 2_000
_PIN_SCALE = 1_000  # A pin has its own size on a plan that is drawn this many pixels wide.


class PlanForm(form_parts.Form):
    image = forms.FileField(
        label="Drawing",
        help_text="A PDF or an image.",
        widget=forms.FileInput({"accept": "application/pdf,image/*,.heic"}),
    )
    name = form_parts.text("Its name", help_text="Blank takes the file's.", most=100)
    page = forms.IntegerField(label="Page of the PDF", min_value=1, initial=1, required=False)


@page(TECHNICIAN, load_project, FORM)
def listed(request: Request, project: Project) -> HttpResponse:
    form = PlanForm(access.data_of(request), request.FILES or None)
    if form.is_valid():
        with explained(form):
            given = form.cleaned_data
            name = given["name"] or PurePath(given["image"].name).stem[:100]
            plans.add_plan(project, name, given["image"].read(), given["page"] or 1, request.user)
            messages.success(request, "Saved. On site, a tap on it places a test's pin.")
            return redirect("plans", project.pk)
    every = (
        live_records().filter(project=project, kind=PIN).exclude(parent__status=Record.Status.VOID)
    )
    pins = list(every.select_related("parent").order_by("-day", "-id")[:_MOST_PINS])

    def drawn(plan: Record) -> list[tuple[Record, str, str]]:
        width, height = (int(plan.head[side]) for side in ("width", "height"))
        return [
            (
                pin.parent,
                plans.state_of(pin.parent),
                f"translate({float(pin.head['x']) * width:.0f} "
                f"{float(pin.head['y']) * height:.0f}) scale({width / _PIN_SCALE})",
            )
            for pin in reversed(pins)
            if pin.head["plan"] == str(plan.pk)
        ]

    return show(
        request, "plans", project, form=form, tab="plans", pin_words=plans.PIN_WORDS,
        plans=[(plan, drawn(plan)) for plan in plans.plans_of(project)],
        most=len(pins) == _MOST_PINS and _MOST_PINS,
    )  # fmt: skip


@page(TECHNICIAN, load_project)
def picture(request: Request, project: Project, number: int) -> HttpResponse:
    plan = get_object_or_404(plans.plans_of(project), pk=number)
    return HttpResponse(files.read(File(plan.head["shown"])), "image/jpeg")
