"""Any check's sheet, as its results."""

from collections.abc import Callable, Iterable, Sequence

from hardpan.core.results import Check
from hardpan.core.rows import Row
from hardpan.job import gauge_checks, laboratory_checks
from hardpan.job.calibrations import calibration_results
from hardpan.job.sheets import Job
from hardpan.methods.comparisons import RECHECK_DAYS


def checks_of(kind: str, rows: Sequence[Row], job: Job) -> list[Check]:
    work: dict[str, Callable[[Sequence[Row]], Iterable[Check]]] = {
        "calibration": calibration_results,
        "density-check": gauge_checks.density_checks,
        "moisture-check": gauge_checks.moisture_checks,
        "precision": lambda own: gauge_checks.precision_checks(own, job.calibrations),
        "gauge-errors": gauge_checks.error_checks,
        "air-gap": gauge_checks.air_gap_checks,
        "depth": gauge_checks.depth_checks,
        "mold": laboratory_checks.mold_checks,
        "equipment": laboratory_checks.equipment_checks,
        "sand": lambda own: laboratory_checks.sand_checks(own, job.settings.project.units),
        "preparation": laboratory_checks.preparations,
        "comparison": lambda own: laboratory_checks.comparison_checks(own, RECHECK_DAYS),
    }
    return list(work[kind](rows))
