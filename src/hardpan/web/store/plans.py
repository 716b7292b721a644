"""A project's site plans, and the pin that each field test may have on one."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db.models import QuerySet

from hardpan.reports.charts.site_plan import SitePlan
from hardpan.web.models import PIN, PLAN, File, Project, Record, User, live_records
from hardpan.web.store import files, images, saving
from hardpan.web.store.calculation.protection import check_may_change
from hardpan.web.store.calculation.recalculation import batches
from hardpan.web.store.writing import RefusedError

PIN_WORDS = {"pass": "Pass", "fail": "Fail", "retested": "Passed on retest", "held": "On hold"}


def plans_of(project: Project) -> QuerySet[Record]:
    return live_records().filter(project=project, kind=PLAN).order_by("pk")


def add_plan(project: Project, name: str, content: bytes, page: int, user: User) -> Record:
    head = images.store_plan(content, page)
    return saving.save(Record(project=project, kind=PLAN, name=name, head=head), user)


def pin_of(test: Record) -> Record | None:
    return live_records().filter(parent=test, kind=PIN).first()


def pins_of(tests: Iterable[int]) -> dict[int, dict[str, str]]:
    """Each of these tests' plan, and its x and y as shares of the width and height."""
    found = (live_records().filter(parent__in=batch, kind=PIN) for batch in batches(tests))
    return {test: head for own in found for test, head in own.values_list("parent", "head")}


def for_a_report(project: Project, records: Sequence[Record]) -> list[SitePlan]:
    names = {test.pk: test.name for test in records if test.kind == "field"}
    own = list(plans_of(project))
    pins: dict[str, dict[str, tuple[float, float]]] = {}
    for test, pin in pins_of(names if own else ()).items():
        pins.setdefault(pin["plan"], {})[names[test]] = float(pin["x"]), float(pin["y"])
    return [
        SitePlan(plan.name, files.read(File(plan.head["shown"])), pins[str(plan.pk)])
        for plan in own
        if str(plan.pk) in pins
    ]


def place_pin(test: Record, plan: int, x: Decimal, y: Decimal, user: User) -> Record:
    if not plans_of(test.project).filter(pk=plan).exists():
        raise RefusedError(places={(0, "plan"): "The project has no such plan."})
    pin = pin_of(test) or Record(project=test.project, parent=test, kind=PIN, name=test.name)
    head = {"plan": str(plan), "x": f"{x:.5f}", "y": f"{y:.5f}"}
    if pin.head == head:
        return pin
    if pin.pk:
        check_may_change(user, [test])
    pin.head = head
    test.reports.update(is_outdated=True)
    return saving.save(pin, user)


def state_of(test: Record) -> str:
    if test.result == "pass":
        return "pass"
    return "retested" if not test.is_open else "fail" if test.result == "fail" else "held"
