"""A project as a phone keeps it, to work from with no signal."""

import datetime
from typing import Any

from django.urls import reverse

from hardpan.methods.density.measurement import REFERENCE_METHODS
from hardpan.readers.rows.from_form import slots_of_kind
from hardpan.reports.wording import requirement, unit_text
from hardpan.web.environment import MOST_UPLOAD_BYTES
from hardpan.web.field.views import last_typed
from hardpan.web.models import Project, Record, User, live_records
from hardpan.web.pages.reading_forms import Setting
from hardpan.web.pages.tags import holding, n, reasons
from hardpan.web.site.rules import DAYS_AHEAD, rules_of
from hardpan.web.store import days, plans, tokens
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.calculation.specification import judging_tables, settings_of
from hardpan.web.store.record_layouts import BY_VOLUME, OF_THE_PLACE, REMEMBERED

_MOST_FAILURES, _MOST_RECENT = 300, 300


def _headers(keys: tuple[str, ...]) -> list[str]:
    return [header for header, slot in slots_of_kind("field").items() if slot.key in keys]


def _test(test: Record, pin: dict[str, str] | None) -> dict[str, Any]:
    figures = values_of(test.figures)
    compaction = figures["compaction_pct"]
    return {
        "record_id": test.pk,
        "name": test.name,
        "readings": test.entries[0],
        "verdict": "void" if test.is_void else test.result,
        "compaction_pct": compaction and n(compaction),
        "reasons": [*reasons(figures), *(f"{title}." for title in holding(figures["flags"]))],
        "is_open": test.is_open,
        "pin": pin | {"plan": int(pin["plan"])} if pin and not test.is_void else None,
    }


def _proctor(curve: Record, label: str, unit: str) -> dict[str, str]:
    figures = values_of(curve.figures)
    peaks = [
        f"{n(density)} {unit} at {n(figures[f'{which}optimum_water_pct'])} %{words}"
        for which, words in (("", ""), ("corrected_", ", corrected for rock"))
        if (density := figures.get(f"{which}max_dry_density")) and curve.result == "done"
    ]
    said = "; ".join(filter(None, (*(peaks or ["Not finished"]), curve.head.get("description"))))
    return {"name": curve.name, "label": label, "said": said}


def copy_of(project: Project, user: User) -> dict[str, Any]:
    since, unit = project.today() - datetime.timedelta(DAYS_AHEAD), unit_text(project.units)
    every = project.records.filter(kind="field").order_by("-day", "-id")
    failures = list(every.filter(is_open=True)[: _MOST_FAILURES + 1])
    tests = {*failures[:_MOST_FAILURES], *every.filter(day__gte=since)[:_MOST_RECENT]}
    pins, labels = (
        plans.pins_of(test.pk for test in tests),
        dict(Setting(project).choices("field", "proctor_id") or ()),
    )
    last, notes = last_typed(project, user), days.notes_of(project)
    latest_notes, curves = notes.first(), live_records().filter(project=project, kind="proctor")
    return {
        "user": user.pk,
        "user_name": str(user),
        "token": tokens.phone_token(user),
        "project": {"id": project.pk, "name": project.name, "time_zone": project.time_zone},
        "page": reverse("site", args=[project.pk]),
        "unit": unit,
        "rules": rules_of(project),
        "proctors": [
            _proctor(own, labels.get(own.name, own.name), unit) for own in curves.order_by("key")
        ],
        "zones": [
            {"name": name, "said": requirement(zone)}
            for name, zone in sorted(settings_of(judging_tables(project)).zones.items())
        ],
        "tests": [
            _test(own, pins.get(own.pk)) for own in sorted(tests, key=lambda t: (t.day, t.pk))
        ],
        "has_more_failures": len(failures) > _MOST_FAILURES,
        "last_test": last and last.entries[0],
        "notes": {str(own.day): own.head for own in notes.filter(day__gte=since).reverse()},
        "contractor": latest_notes.head.get("contractor", "") if latest_notes else "",
        "plans": [
            {
                "id": own.pk,
                "name": own.name,
                "url": reverse("plan-picture", args=[project.pk, own.pk]),
            }
            | {side: int(own.head[side]) for side in ("width", "height")}
            for own in plans.plans_of(project)
        ],
        "remembered": _headers(REMEMBERED),
        "of_the_place": _headers(OF_THE_PLACE),
        "by_volume": BY_VOLUME,
        "reference_methods": list(REFERENCE_METHODS),
        "most_photograph_bytes": MOST_UPLOAD_BYTES,
    }
