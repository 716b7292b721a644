"""On site: the day's standard count, then each test."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode

from hardpan.methods.density.measurement import REFERENCE_METHODS
from hardpan.reports.wording import result_word
from hardpan.web.models import Equipment, Project, Receipt, Record, User, live_records
from hardpan.web.pages import access
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_project, page, show
from hardpan.web.pages.reading_forms import EntryForm, Setting
from hardpan.web.store import field_tests, plans
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.dependencies import Dependencies, key_of
from hardpan.web.store.locks import Needs
from hardpan.web.store.record_layouts import (
    BY_VOLUME,
    HEADS,
    OF_THE_PLACE,
    REMEMBERED,
    key_of_header,
)
from hardpan.web.store.writing import RefusedError

_MOST_RECALLED = 200


def context_of(
    request: Request, test: Record, dependencies: Dependencies, result: Any
) -> dict[str, Any]:
    others = live_records().filter(access.visible(request.user), project=test.project)
    tests, curves = others.filter(kind="field"), others.filter(kind="proctor", key=test.proctor_key)
    cleared_by = test.cleared_by if request.user.can_enter else test.cleared_by_approved
    return {
        "result": result,
        "pin": plans.pin_of(test),
        "cleared_by": cleared_by,
        "original": tests.filter(key=test.retest_key).first() if test.retest_key else None,
        "retests": sorted(tests.filter(retest_key=test.key).only("name"), key=lambda own: own.pk),
        "proctor": next(iter(curves.only("name", "revision")), None),
        "proctor_revision": dependencies.of(test)["proctor"].content.get("revision"),
        "now": recalculation.as_of_now(dependencies, test) if request.user.can_enter else None,
    }


def _gauge(name: str) -> Equipment | None:
    return Equipment.objects.filter(kind=Equipment.Kind.GAUGE, key=key_of(name)).first()


def last_typed(project: Project, user: User) -> Record | None:
    tests = live_records().filter(project=project, kind="field")
    # The search for one that was typed stops early, as an import may have added many thousands.
    latest = tests.filter(entered_by=user).order_by("-id").values_list("pk", "upload")
    typed = next((pk for pk, upload in latest[:_MOST_RECALLED] if upload is None), None)
    return tests.filter(pk=typed).first() if typed else None


def _starting(request: Request, project: Project, setting: Setting) -> dict[str, str]:
    tests, last = (
        live_records().filter(project=project, kind="field"),
        last_typed(project, request.user),
    )
    retested = access.whole_number(request.GET.get("retest"))
    original = tests.filter(pk=retested).first() if retested else None
    gauges = setting.names("gauge")
    held = {"gauge": gauges[0]} if len(gauges) == 1 and not last else {}
    kept: list[tuple[Record | None, tuple[str, ...]]] = [(last, REMEMBERED)]
    if original:
        kept = [(last, ("gauge",)), (original, (*REMEMBERED, *OF_THE_PLACE))]
    for test, keys in kept:
        entry = test.entries[0] if test else {}
        held |= {h: cell for h, cell in entry.items() if key_of_header("field", h) in keys}
    if original and last and "gauge" in last.head:
        held["gauge"] = last.head["gauge"]
    if request.GET.get("gauge") in gauges:
        held["gauge"] = request.GET["gauge"]
    return held | {"date": str(setting.today)} | ({"retest_of": original.name} if original else {})


def _with_method_checked(head: dict[str, str]) -> dict[str, str]:
    is_by_volume = head.get("method") in REFERENCE_METHODS or not head.keys().isdisjoint(BY_VOLUME)
    if is_by_volume:
        for header in [h for h in head if key_of_header("field", h) in ("gauge", "probe_depth_mm")]:
            del head[header]  # Remembered from the last test, and not of this one.
    elif not (gauge := _gauge(head.get("gauge", ""))):
        cause = "Choose the gauge or, under 'Sand cone, balloon or cylinder', the method."
        raise RefusedError(places={(0, "gauge"): cause})
    elif not equipment_status.counts_of(gauge).exists():
        raise RefusedError(
            places={
                (0, "gauge"): "This gauge has never had a standard count. Enter the day's first."
            }
        )
    return head


@page(TECHNICIAN, load_project, FORM)
def new_test(request: Request, project: Project) -> HttpResponse:
    setting, data = Setting(project), access.data_of(request)
    held = _starting(request, project, setting)
    gauge = _gauge(held.get("gauge", ""))
    check = equipment_status.counts_of(gauge).filter(day=setting.today).last() if gauge else None
    is_ready = bool(check and check.figures.get("is_used"))
    may_need_gauge = gauge or ("zone" not in held and setting.names("gauge"))
    if may_need_gauge and not (data or is_ready or request.GET.get("skip")):
        query = request.GET.dict() | ({"gauge": gauge.name} if gauge else {})
        return redirect(f"{reverse('new-count', args=[project.pk])}?{urlencode(query)}")
    has_own_peak = any(header.startswith("max_dry_density") for header in held)
    required = ("location", "date", *(() if has_own_peak else ("zone", "proctor_id")))
    form = EntryForm("field", HEADS["field"], setting, data, held=held, required=required)
    if form.is_valid():
        with explained(form):
            if earlier := Receipt.objects.filter(token=data.get("once", "")[:32]).first():
                saved = Record.objects.filter(
                    pk=access.whole_number(earlier.url.split("/")[-2])
                ).first()
                raise RefusedError(
                    f"This form was saved already, as {saved.name if saved else 'a test'}, with "
                    "other values. "
                    "To correct that test, open it from the list. To store this as a new one, "
                    "save again."
                )
            return redirect(
                field_tests.add_test(
                    project, _with_method_checked(form.given(form.headers)), request.user
                )
            )
    retest_of = held.get("retest_of")
    return show(
        request,
        "field_form",
        project,
        form=form,
        check=check,
        gauge=gauge,
        retest_of=retest_of,
        tab="field",
        today=setting.today,
    )


def count_form(request: Request, setting: Setting, name: str) -> tuple[EntryForm, Record | None]:
    """The form, and the standard count if it was saved."""
    held = {"date": str(setting.today), "gauge": name}
    required = ("gauge", "date", "density_count")
    form = EntryForm(
        "standard-counts",
        HEADS["standard-counts"],
        setting,
        access.data_of(request),
        held=held,
        required=required,
    )
    form.fields["prescale"].help_text = "Blank takes the gauge's own."
    if form.is_valid():
        with explained(form):
            if not (gauge := _gauge(form.cleaned_data["gauge"])):
                raise RefusedError(places={(0, "gauge"): "Add this gauge under Equipment first."})
            count = field_tests.add_count(gauge, form.entry(), request.user)
            tell = messages.success if count.result == "pass" else messages.warning
            tell(
                request,
                f"Standard count of {gauge.name}: {result_word(count.result, count.kind)}. "
                f"{count.figures['reason']}",
            )
            return form, count
    return form, None


def _needs_of_a_count(request: Request, project: Project) -> Needs:
    return Needs(changes=[(Equipment.Kind.GAUGE, request.POST.get("gauge", ""))])


@page(TECHNICIAN, load_project, FORM, _needs_of_a_count)
def new_count(request: Request, project: Project) -> HttpResponse:
    setting, name = Setting(project), request.GET.get("gauge", "")
    form, count = count_form(request, setting, name if name in setting.names("gauge") else "")
    if count:
        query = urlencode(request.GET.dict() | {"gauge": count.name})
        return redirect(f"{reverse('new-test', args=[project.pk])}?{query}")
    gauges = Equipment.objects.filter(kind=Equipment.Kind.GAUGE)
    checks = (
        live_records()
        .filter(equipment__in=gauges, kind=equipment_status.COUNT, day=setting.today)
        .order_by("id")
    )
    return show(
        request, "count_form", project, form=form, checks=checks, tab="field", today=setting.today
    )
