"""Equipment's checks, and how each piece stands."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import cast

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum

from hardpan.core.numbers import exact
from hardpan.core.results import Result
from hardpan.job.checks.by_kind import checks_of
from hardpan.job.inputs import Job
from hardpan.job.results.gauge_days import count_results
from hardpan.job.results.oversize_rows import correction_result
from hardpan.job.sheets.check_columns import CHECK_COLUMNS
from hardpan.job.sheets.columns import Kind
from hardpan.methods.equipment.upkeep import Upkeep, upkeep
from hardpan.methods.gauge.standardization import Standardization
from hardpan.readers.rows.from_form import row_from, rows_from
from hardpan.web.models import Equipment, Lab, Record, Use, live_records
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.calculation.specification import calibration_of, judging_tables, settings_of

COUNT, CALIBRATION, CERTIFICATE = "standard-counts", "saved-calibration", "certificate"
CHECKS = ("mold", "equipment", "tares", CALIBRATION, CERTIFICATE)
WORKED_OUT = (*CHECK_COLUMNS, "oversize")
TAKEN = {"mold": "mold_volume_cm3", "container": "tare_g"}  # What a test takes from a check.
_FILLED = (Equipment.Kind.MOLD, Equipment.Kind.RAMMER)


def counts_of(gauge: Equipment) -> QuerySet[Record]:
    return live_records().filter(equipment=gauge, kind=COUNT).order_by("day", "id")


def checks_of_item(item: Equipment | OuterRef) -> QuerySet[Record]:
    return live_records().filter(equipment=item, kind__in=CHECKS).order_by("-day", "-id")


def calibration_texts(gauge: Equipment) -> list[str]:
    saved = checks_of_item(gauge).filter(kind=CALIBRATION).reverse()
    return [head["text"] for head in saved.values_list("head", flat=True)]


@exact
def judged_counts(gauge: Equipment, counts: Sequence[Record]) -> list[Standardization]:
    rows = [row_from("standard-counts", r.head | {"gauge": gauge.name}, r.name) for r in counts]
    rule = Lab.objects.values_list("count_rule", flat=True).get()
    return count_results(rows, settings_of({"standardization": {"rule": rule}}))


@exact
def check_results(record: Record) -> Sequence[Result]:
    """The results of a check's readings, which rest on no other test."""
    settings = settings_of(judging_tables(record.project) if record.project else {})
    rows = rows_from(cast(Kind, record.kind), record.name, record.entries)
    if record.kind == "oversize":
        return [correction_result(row, "total", settings) for row in rows]
    saved = live_records().filter(kind=CALIBRATION) if record.kind == "precision" else ()
    calibrations = tuple(calibration_of(own.head["text"]) for own in saved)
    return checks_of(record.kind, rows, Job(settings, calibrations=calibrations))


def _upkeep(item: Equipment, day: datetime.date, check: Record | None, fillings: int) -> Upkeep:
    return upkeep(
        day,
        check.day if check else None,
        passed=bool(check and check.result == "pass"),
        months=item.months,
        fillings=fillings if item.kind in _FILLED else None,
    )


def fault_on(item: Equipment, day: datetime.date) -> str:
    """A failed or overdue check. That none is on record says nothing against a test."""
    check, fillings = checks_of_item(item).filter(day__lte=day).only("day", "result").first(), 0
    if check is None:
        return ""
    if item.kind in _FILLED:
        uses = Use.objects.filter(equipment=item, day__range=(check.day, day))
        fillings = uses.aggregate(total=Sum("fillings"))["total"] or 0
    return _upkeep(item, day, check, fillings).fault


def with_upkeep(
    items: QuerySet[Equipment], day: datetime.date
) -> list[tuple[Equipment, Record | None, Upkeep]]:
    """Each item, its latest check and how it stands, in three queries however many there are."""
    latest = checks_of_item(OuterRef("pk")).filter(day__lte=day + datetime.timedelta(days=1))
    listed = list(items.annotate(check_id=Subquery(latest.values("pk")[:1])))
    checks = Record.objects.in_bulk([item.check_id for item in listed if item.check_id])
    checked = checks_of_item(OuterRef("equipment")).values("day")[:1]
    uses = Use.objects.filter(equipment__in=[item for item in listed if item.kind in _FILLED])
    since = uses.annotate(checked=Subquery(checked)).filter(day__gte=F("checked"))
    fillings = dict(since.values_list("equipment").annotate(total=Sum("fillings")))
    return [
        (item, check, _upkeep(item, day, check, fillings.get(item.pk, 0)))
        for item in listed
        for check in [checks.get(item.check_id)]
    ]


def mold_volume(mold: Equipment, day: datetime.date) -> str:
    """In cm3, from its last check on or before the day."""
    for check in checks_of_item(mold).filter(day__lte=day):
        if volume := check.head.get("mold_volume_cm3") or values_of(check.figures).get(
            "volume_cm3"
        ):
            return str(volume)
    return ""


def tare_of(key: str) -> str:
    container = Equipment.objects.filter(kind=Equipment.Kind.CONTAINER, key=key).first()
    weighed = checks_of_item(container).filter(kind="tares").first() if container else None
    return str(weighed.head["tare_g"]) if weighed else ""


def withdrawn_values(item: Equipment) -> set[Decimal]:
    """The tares or volumes that its checks gave, until they were corrected or voided."""

    def value_of(check: Record) -> Decimal | None:
        if check.kind == "mold":
            return getattr(next(iter(check_results(check)), None), "volume_cm3", None)
        return taken_value(item, check.head)

    checks = list(item.records.filter(kind__in=CHECKS))
    changed = [check for check in checks if check.version > 1]
    earlier = {value_of(own.instance) for check in changed for own in check.history.all()}
    in_force = {value_of(check) for check in checks if not check.is_void} if changed else set()
    return {value for value in earlier - in_force if value is not None}


def taken_value(item: Equipment, entry: Mapping[str, str]) -> Decimal | None:
    key = TAKEN.get(item.kind, "")
    return row_from("proctor", {key: entry[key]}).decimal(key) if key in entry else None
