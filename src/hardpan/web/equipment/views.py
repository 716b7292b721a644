"""Equipment, with its checks and due dates."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from hardpan.web.equipment.forms import CalibrationForm, ItemForm
from hardpan.web.field.views import count_form
from hardpan.web.models import Equipment, Lab, Record
from hardpan.web.pages import access
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, page, show
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.form_parts import Plain
from hardpan.web.pages.lists import PAGE, paged
from hardpan.web.pages.offset_forms import GaugeOffsets
from hardpan.web.pages.previews import previewed
from hardpan.web.pages.reading_forms import EntryForm, Grid, Setting
from hardpan.web.store import history, saving
from hardpan.web.store.calculation import equipment_status, recalculation
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.protection import protected
from hardpan.web.store.calculation.specification import gauge_table, offsets_in
from hardpan.web.store.locks import Needs
from hardpan.web.store.record_layouts import CHECKS, HEADS, Group, label_of
from hardpan.web.store.writing import RefusedError


def load_item(request: Request, pk: int) -> Equipment:
    access.need(request.user, TECHNICIAN)
    timezone.activate(Lab.objects.get().zone)
    return get_object_or_404(Equipment, pk=pk)


@page(TECHNICIAN)
def listed(request: Request) -> HttpResponse:
    kind, words = request.GET.get("kind", ""), request.GET.get("q", "").replace("\0", "")
    items = Equipment.objects.filter(key__contains=key_of(words)).order_by(
        "is_retired", "kind", "key"
    )
    if kind in Equipment.Kind.values:
        items = items.filter(kind=kind)
    elif not words:
        items = items.exclude(kind=Equipment.Kind.CONTAINER)
    shown = Paginator(items, PAGE).get_page(request.GET.get("page"))
    rows = equipment_status.with_upkeep(
        items.filter(pk__in=[item.pk for item in shown]), Lab.objects.get().today()
    )
    return show(
        request,
        "equipment",
        rows=rows,
        shown=shown,
        kind=kind,
        kinds=Equipment.Kind.choices,
        area="equipment",
    )


@page(TECHNICIAN, load_item)
def detail(request: Request, item: Equipment) -> HttpResponse:
    ((_, _, upkeep),) = equipment_status.with_upkeep(
        Equipment.objects.filter(pk=item.pk), Lab.objects.get().today()
    )
    own = {key: text for key, text in item.details.items() if key != "offsets"}
    details = [(label_of("moisture", key), text) for key, text in sorted(own.items())]
    details += (
        (f"{label_of('moisture', key)}, from {offset['from']}", text)
        for offset in item.details.get("offsets", ())
        for key, text in offset.items()
        if key != "from"
    )
    return show(
        request, "item", item=item, upkeep=upkeep, details=details, area="equipment",
        checks=item.records.exclude(kind=equipment_status.COUNT).order_by("-day", "-id")[:PAGE],
        changes=history.changes(item),
        **paged(request, item.records.filter(kind=equipment_status.COUNT)),
    )  # fmt: skip


@contextmanager
def _changing(request: Request, form: Plain, item: Equipment, reason: str) -> Iterator[None]:
    user = request.user
    with (
        previewed(request, form),
        protected(user),
        tracked(user, f"{item.kind} {item.name}", reason),
    ):
        yield


def _edit(request: Request, item: Equipment) -> HttpResponse:
    is_new, form = not item.pk, ItemForm(access.data_of(request), item)
    is_gauge = item.kind == Equipment.Kind.GAUGE
    dated = GaugeOffsets(form.data or None, item.details.get("offsets", ())) if is_gauge else None
    if all([form.is_valid(), not dated or dated.is_valid()]):
        with explained(form):
            check_version(item, request)
            before, reason = (
                (gauge_table(item.details), item.months),
                form.cleaned_data.get("reason", ""),
            )
            form.fill()
            item.details |= {"offsets": dated.tables()} if dated and dated.tables() else {}
            if not is_new and offsets_in(before[0]) != offsets_in(item.details) and not reason:
                raise RefusedError(
                    places={(0, "reason"): "An offset changes this gauge's tests. Say why."}
                )
            item.store(request.user, reason)
            if tare := form.cleaned_data.get("tare_g"):
                saving.save(
                    Record(equipment=item, kind="tares", name=item.name, head={"tare_g": tare}),
                    request.user,
                )
            if is_new or before != (gauge_table(item.details), item.months):
                with _changing(request, form, item, reason):
                    recalculation.recalculate_users(item)
            messages.success(request, f"Saved {item.kind} {item.name}.")
            return access.onward(
                request, reverse("new-item", args=[item.kind]) if is_new and tare else item
            )
    title = f"New {item.kind}" if is_new else f"Edit {item.kind} {item.name}"
    stored = None if is_new else Equipment.objects.get(pk=item.pk)
    return show(
        request, "form", form=form, title=title, thing=stored, area="equipment", grid=dated,
        link=stored and (reverse("rename-item", args=[item.pk]), "Correct its name"),
        grid_note="An offset from a date takes the place of the one above, for that day and later.",
    )  # fmt: skip


def _needs_of_a_new_item(request: Request, kind: str) -> Needs:
    return Needs(changes=[(kind, request.POST.get("name", ""))])


@page(TECHNICIAN, methods=FORM, needs=_needs_of_a_new_item)
def new_item(request: Request, kind: str) -> HttpResponse:
    if kind not in Equipment.Kind.values:
        raise Http404
    return _edit(request, Equipment(kind=kind))


@page(TECHNICIAN, load_item, FORM)
def edit_item(request: Request, item: Equipment) -> HttpResponse:
    return _edit(request, item)


def _page(request: Request, item: Equipment, title: str, **context: Any) -> HttpResponse:
    back = item.get_absolute_url()
    return show(
        request,
        "form",
        title=f"{title}: {item.kind} {item.name}",
        back=back,
        area="equipment",
        **context,
    )


def _readings(
    request: Request, item: Equipment, kind: str, head: str, columns: str, rows: int
) -> HttpResponse:
    is_metric, data = bool(request.GET.get("metric")), access.data_of(request)
    setting = Setting(None, "kg/m3" if is_metric else "pcf")
    held = {key: text for key, text in item.details.items() if key in head.split()} | {
        "date": str(setting.today)
    }
    required = (
        "date",
        "verdict",
        "tare_g",
        *["mold_volume_cm3"] * (kind == equipment_status.CERTIFICATE),
    )
    form = EntryForm(kind, [Group("", head, False)], setting, data, held=held, required=required)
    grid = Grid(kind, columns, setting, data, blank=rows)
    if all([form.is_valid(), data and grid.is_valid()]):
        with explained(form, grid.filled()):
            named = {f"{kind}_id": item.name} if kind in ("mold", "equipment") else {}
            check = Record(equipment=item, kind=kind, name=item.name, head=form.entry() | named)
            check.rows = [row.entry() for row in grid.filled()]
            if kind == "mold" and check.rows:  # One filling, however many measurements.
                check.rows[0] |= {h: check.head.pop(h) for h in head.split()[1:] if h in check.head}
            return redirect(saving.save(check, request.user))
    other = "inches and pounds" if is_metric else "millimetres and kilograms"
    link = (f"?metric={'' if is_metric else 1}", f"Use {other}") if "{" in head + columns else None
    title = "Outside certificate" if kind == equipment_status.CERTIFICATE else "Check"
    return _page(request, item, title, form=form, grid=grid, link=link)


@page(TECHNICIAN, load_item, FORM)
def new_check(request: Request, item: Equipment) -> HttpResponse:
    if item.kind != Equipment.Kind.GAUGE:
        return _readings(request, item, *CHECKS[item.kind])
    form = CalibrationForm(access.data_of(request), request.FILES or None, item)
    if form.is_valid():
        record = Record(
            equipment=item,
            kind=equipment_status.CALIBRATION,
            name=item.name,
            head=form.cleaned_data["file"],
        )
        return redirect(saving.save(record, request.user))
    note = "To fit a calibration from counts on blocks, import that sheet in any project."
    return _page(request, item, "Calibration", form=form, note=note)


@page(TECHNICIAN, load_item, FORM)
def new_certificate(request: Request, item: Equipment) -> HttpResponse:
    head = HEADS[equipment_status.CERTIFICATE][0].headers + " mold_volume_cm3" * (
        item.kind == Equipment.Kind.MOLD
    )
    return _readings(request, item, equipment_status.CERTIFICATE, head, "", 0)


@page(TECHNICIAN, load_item, FORM)
def new_count(request: Request, item: Equipment) -> HttpResponse:
    if item.kind != Equipment.Kind.GAUGE:
        raise Http404
    form, count = count_form(request, Setting(None), item.name)
    return redirect(item) if count else _page(request, item, "Standard count", form=form)
