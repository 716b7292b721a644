"""One record's page, and the things that are done to any record: edit, submit and void."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from hardpan.core.results import Check
from hardpan.job.sheets.columns import COLUMNS
from hardpan.reports.exchange.checks import label, own_values, shown
from hardpan.reports.wording import unit_text
from hardpan.web.field import views as field
from hardpan.web.models import PHOTO, PIN, PLAN, Equipment, Record, Use, User
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_record, page, show
from hardpan.web.pages.conflicts import check_version, is_stale
from hardpan.web.pages.previews import previewed, resting_on
from hardpan.web.pages.reading_forms import EntryForm, Grid, Setting
from hardpan.web.proctors import views as proctors
from hardpan.web.records import photographs
from hardpan.web.review import holds
from hardpan.web.samples import views as samples
from hardpan.web.store import (
    amendments,
    bench,
    history,
    outcomes,
    record_layouts,
    reporting,
    saving,
    voiding,
)
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.figures import figures_of, values_of
from hardpan.web.store.calculation.protection import dependants_of
from hardpan.web.store.nouns import noun_within
from hardpan.web.store.record_layouts import Group
from hardpan.web.store.writing import RefusedError

_NOTES = (
    *(PHOTO, PIN, PLAN),
    "custody",
    "finding",
    equipment_status.CALIBRATION,
)  # Voided and made anew, not edited.
_WORKED_ON = {"sample": (samples, photographs), "proctor": (proctors,), "field": (photographs,)}


def _in_order(kind: str, headers: Any) -> list[str]:
    """As the form lays them out, whichever way the record came in."""
    laid_out = " ".join(
        (
            *(g.headers for g in record_layouts.HEADS.get(kind, ())),
            record_layouts.ROWS.get(kind, ""),
        )
    )
    keys = [
        record_layouts.key_of_header(kind, header)
        for header in record_layouts.headers_in(laid_out, "pcf")
    ]
    order = {
        key: at for at, key in enumerate(dict.fromkeys((*keys, *COLUMNS[saving.sheet_kind(kind)])))
    }
    return sorted(headers, key=lambda h: (order.get(record_layouts.key_of_header(kind, h), 999), h))


def readings_of(record: Record) -> dict[str, Any]:
    kind, name = record.kind, saving.NAMED_BY.get(record.kind)
    head = [
        h
        for h in _in_order(kind, record.head)
        if h not in (name, "text", "file", "small", "shown") and not h.startswith("oven:")
    ]
    columns = _in_order(kind, {h for row in record.rows for h in row if not h.startswith("oven:")})
    return {
        "head": [(record_layouts.label_of(kind, header), record.head[header]) for header in head],
        "columns": [record_layouts.label_of(kind, header) for header in columns],
        "rows": [[row.get(header, "") for header in columns] for row in record.rows],
    }


def _facts(result: Any) -> list[tuple[str, str]]:
    values = own_values(result) if isinstance(result, Check) else vars(result)
    return [
        (label(name)[0], f"{shown(value)} {unit_text(label(name)[1])}")
        for name, value in values.items()
        if value is not None
        and name not in ("id", "source", "oversize")
        and not isinstance(value, list | tuple)
    ]


def _with_withdrawn_values(request: Request, item: Equipment) -> list[Record]:
    wrong, uses = equipment_status.withdrawn_values(item), Use.objects.filter(equipment=item)
    tests = Record.objects.filter(
        pk__in=uses.values("record"), project__in=access.projects_of(request.user)
    )
    return (
        [t for t in tests if any(equipment_status.taken_value(item, e) in wrong for e in t.entries)]
        if wrong
        else []
    )


def context_of(request: Request, record: Record) -> dict[str, Any]:
    context: dict[str, Any] = {
        "record": record,
        "figures": values_of(record.figures),
        "readings": readings_of(record),
        "tab": record.kind if record.project else "",
        "area": "" if record.project else "equipment",
        "is_editable": request.user.can_enter and not record.is_void and record.kind not in _NOTES,
        "changes": history.changes(record) if request.user.can_enter else (),
    }
    if request.user.can_enter and record.is_void:
        context["voiding"] = amendments.voidings_of([record])[record.pk]
    elif request.user.can_enter:
        context["amendments"] = amendments.amendments_of([record])
    if record.equipment and record.version > 1 and record.equipment.kind in equipment_status.TAKEN:
        context["affected"] = _with_withdrawn_values(request, record.equipment)
    if record.is_reviewed and not record.is_void:
        dependencies = Dependencies(record.project)
        result = dependencies.result(record)
        if not request.user.can_enter:  # Without what unapproved retests add.
            context["figures"] = values_of(figures_of(result))
        parts = [*getattr(result, "specimens", ()), *getattr(result, "points", ()), result]
        context["working"] = [step for part in parts for step in part.working]
        if record.approval and request.user.can_enter and record.kind != "field":
            known = {found.code for found in result.holds}
            now = dependencies.result_by(record, dependencies.now(record)).holds
            context["since_approval"] = [own for own in now if own.code not in known]
        if record.kind != "field":
            context["figures"] = holds.with_accepted(context["figures"], record, dependencies)
        else:
            context |= field.context_of(request, record, dependencies, result)
            context |= holds.context_of(record, dependencies) if request.user.can_enter else {}
    elif record.kind in equipment_status.WORKED_OUT:
        context["checks"] = [
            (result, _facts(result)) for result in equipment_status.check_results(record)
        ]
    return context


@page(load=load_record, methods=FORM)
def detail(request: Request, record: Record) -> HttpResponse:
    if record.parent and request.method != "POST" and not record.is_void:
        return redirect(record.parent)
    if record.kind == PLAN and not record.is_void:
        return redirect("plans", record.project_id)
    own: dict[str, Any] = {}
    if request.method == "POST":
        access.need(request.user, TECHNICIAN)
        access.of_kind(record, *_WORKED_ON)
    for part in _WORKED_ON.get(record.kind, ()):
        if isinstance(found := part.work_on(request, record), HttpResponse):
            return found
        own |= found
    if record.kind == "moisture" and request.user.can_enter:
        own = {"sample": bench.named(record.project, "sample", record.name)}
    record = load_record(request, record.pk) if request.method == "POST" else record
    template = record.kind if record.kind in ("field", "proctor", "moisture", "sample") else "check"
    return show(request, f"record_{template}", record.project, **context_of(request, record), **own)


def _merged(request: Request, record: Record) -> Any:
    """What another person changed is taken up, wherever this person left the field alone."""
    data = request.POST.copy()
    opened = record.history.filter(version=access.whole_number(data.get("version"))).first()

    def flat(version: Any) -> dict[str, str]:
        rows = {
            f"r{at}-{h}": cell for at, row in enumerate(version.rows) for h, cell in row.items()
        }
        return {**version.head, **rows}

    then, now = flat(opened or record), flat(record)
    for name in then.keys() | now.keys():
        if data.get(name, "") == then.get(name, ""):
            data[name] = now.get(name, "")
    return data


def _layout(record: Record) -> tuple[tuple[Group, ...], str]:
    if record.kind in record_layouts.HEADS:
        return record_layouts.HEADS[record.kind], record_layouts.ROWS.get(record.kind, "")
    return (
        Group("", " ".join(h for h in _in_order(record.kind, record.head) if ":" not in h), False),
    ), ""


@page(TECHNICIAN, load_record, FORM)
def edit(request: Request, record: Record) -> HttpResponse:
    if record.kind in _NOTES or record.is_void:
        raise Http404
    data = _merged(request, record) if is_stale(record, request) else access.data_of(request)
    (groups, columns), setting = _layout(record), Setting(record.project)
    fixed = [
        saving.NAMED_BY.get(record.kind, ""),
        *["gauge"] * (record.kind == equipment_status.COUNT),
    ]
    # A row's own value outranks the head's, so the head must not seem to set it.
    of_rows = {record_layouts.key_of_header(record.kind, h) for row in record.rows for h in row}
    laid_out = record_layouts.headers_in(" ".join(group.headers for group in groups), setting.units)
    fixed += (
        h
        for h in laid_out
        if h not in record.head and record_layouts.key_of_header(record.kind, h) in of_rows
    )
    dated = ["date"] if record.equipment and "date" in record.head else []
    form = EntryForm(
        record.kind, groups, setting, data, held=record.head, hidden=fixed, required=dated
    )
    grid = Grid(record.kind, columns, setting, data, held=record.rows, blank=bool(columns))
    form.fields["reason"] = form_parts.reason_field(
        "Reason for the change" + ", if any" * (not record.is_approved and not record.equipment)
    )
    is_approved = record.is_approved
    if all([form.is_valid(), data and grid.is_valid()]):
        with explained(form, grid.filled()):
            check_version(record, request)
            head, rows = form.entry(), [row.entry() for row in grid.filled()]
            if (head, rows) != (record.head, record.rows):
                if record.kind == "moisture" and not rows:
                    raise RefusedError(
                        "A moisture content needs a specimen. To withdraw it, void it."
                    )
                pairs = [(row.initial, row.entry()) for row in grid.filled()]
                record.head, record.rows = (
                    bench.revised_head(record, head),
                    bench.revised_rows(record, pairs),
                )
                store = bench.save_sample if record.kind == "sample" else saving.save
                with previewed(request, form, record):
                    store(record, request.user, form.cleaned_data["reason"])
                messages.success(
                    request, "Saved. It needs a new review." if is_approved else "Saved."
                )
            return redirect(record)
    record = load_record(request, record.pk) if data else record
    title = f"{'Amend' if is_approved else 'Edit'} {noun_within(record.kind)} {record.name}"
    note = (
        "This is approved. A change makes a new revision, which needs a new review." * is_approved
    )
    renaming = reverse("rename", args=[record.pk]), "Correct its name"
    return show(
        request, "form", record.project, form=form, grid=grid, title=title, note=note, thing=record,
        tab=record.kind, back=record.get_absolute_url(),
        link=record.kind in saving.NAMED_BY and renaming,
        dependants=resting_on(request, dependants_of(record)),
    )  # fmt: skip


def _with_reason(
    request: Request,
    record: Record,
    change: Callable[[Record, User, str], None],
    verb: str,
    note: str,
    done: str,
) -> HttpResponse:
    form = form_parts.Form(access.data_of(request))
    form.fields["reason"] = form_parts.reason_field("Reason", required=True)
    if form.is_valid():
        with explained(form):
            check_version(record, request)
            with previewed(request, form, record):
                change(record, request.user, form.cleaned_data["reason"])
            messages.success(request, done)
            return redirect(record.parent or record)
        record = load_record(request, record.pk)
    if not request.user.can_review and (cause := voiding.why_a_reviewer(record)):
        note = f"{cause}, so only a reviewer can {verb.lower()} it."
    return show(
        request, "form", record.project, form=form, thing=record, note=note, button=f"{verb} it",
        title=f"{verb} {noun_within(record.kind)} {record.name}", tab=record.kind,
        back=(record.parent or record).get_absolute_url(),
        dependants=resting_on(request, dependants_of(record)),
    )  # fmt: skip


@page(TECHNICIAN, load_record, FORM)
def void(request: Request, record: Record) -> HttpResponse:
    note = "It will be left out of every result. It stays in its list, and can be restored."
    done = "It is void, and kept with its history."
    return _with_reason(request, record, voiding.void, "Void", note, done)


@page(TECHNICIAN, load_record, FORM)
def restore(request: Request, record: Record) -> HttpResponse:
    note = "It will count again, as it was before it was voided."
    return _with_reason(request, record, voiding.restore, "Restore", note, "It is restored.")


@page(TECHNICIAN, load_record)
def record_report(request: Request, record: Record) -> HttpResponse:
    if record.kind == equipment_status.CALIBRATION:
        return access.attachment(record.head["text"].encode(), f"{record.name} {record.day}.toml")
    if record.is_void or not (record.is_reviewed or record.kind in equipment_status.WORKED_OUT):
        raise Http404
    if not record.is_reviewed:
        return access.attachment(
            reporting.pdf_of(outcomes.outcome_of_check(record)), f"{record.name}.pdf"
        )
    content, is_draft = reporting.download(record.project, outcomes.Scope(record=record.pk), "pdf")
    return access.attachment(content, f"{record.name}{' draft' * is_draft}.pdf")
