"""Putting a field result and its Proctor on one basis: the total material, or its finer part."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from hardpan.core.errors import needed
from hardpan.core.flags import Flag, RecordName, flag
from hardpan.core.numbers import plain
from hardpan.core.results import Step
from hardpan.core.units import Density
from hardpan.methods.density.in_place import FieldReading
from hardpan.methods.oversize import (
    NOT_CORRECTED,
    Correction,
    Oversize,
    correct,
    limit_flags,
    sieve_size,
)
from hardpan.methods.proctor.procedure import gradation_flags
from hardpan.methods.proctor.recorded_oversize import with_properties
from hardpan.methods.proctor.result import Proctor
from hardpan.methods.specification import Specification


@dataclass(slots=True)
class Comparison:
    """The reported values that are compared, and the Proctor's before any rock correction."""

    dry: Density
    water_pct: Decimal | None
    maximum: Density
    optimum_pct: Decimal | None
    uncorrected_maximum: Density | None
    uncorrected_optimum_pct: Decimal | None
    loosest: Density | None
    oversize: Oversize | None = None
    correction: Correction | None = None
    flags: list[Flag] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)


def compared(
    dry: Density,
    water_pct: Decimal | None,
    reading: FieldReading,
    reference: Proctor,
    specification: Specification,
) -> Comparison:
    """D4718-87 Note 1. Every correction starts from a reported value, so it can be checked."""

    def in_unit(density: Density | None) -> Density | None:
        is_same = density is None or density.unit == dry.unit
        return density if is_same else density and density.to(dry.unit).reported(specification.ties)

    oversize, flags = _oversize(reading, reference, specification)
    maximum, optimum = in_unit(reference.max_dry_density), reference.optimum_water_pct
    supplied = in_unit(reference.corrected_max_dry_density)
    found = Comparison(
        dry=dry,
        water_pct=water_pct,
        maximum=needed(maximum or supplied, "max_dry_density"),
        optimum_pct=optimum,
        uncorrected_maximum=maximum,
        uncorrected_optimum_pct=optimum,
        loosest=in_unit(reference.min_index_density),
        oversize=oversize,
    )
    if supplied and reference.is_supplied_corrected:
        _from_corrected(found, supplied, reference, specification)
    elif oversize and reference.procedure.replaces_oversize:
        message = "The Proctor is method D, which replaced the oversize, so nothing is corrected."
        found.flags += [flag("oversize-replaced", message), *limit_flags(oversize, specification)]
    elif oversize:
        _correct(found, oversize, reference, specification)
    if reading.oversize_pct is None:
        found.flags += [own for own in reference.flags if own.code == NOT_CORRECTED]
        found.flags = [own.on(RecordName("proctor", reference.id)) for own in found.flags]
    found.flags += flags
    return found


def _oversize(
    reading: FieldReading, reference: Proctor, specification: Specification
) -> tuple[Oversize | None, list[Flag]]:
    """The test's own rock outranks the Proctor's, if it was measured on the same sieve."""
    theirs, procedure = reference.oversize, reference.procedure
    if reading.oversize_pct is None and theirs is None:
        if reading.oversize_gravity or reading.oversize_water_pct:
            message = "The rock's properties are given for this test, but not how much there is."
            return None, [flag(NOT_CORRECTED, message)]
        return None, []
    share = reading.oversize_pct
    if share is None and reading.oversize_gravity is None and reading.oversize_water_pct is None:
        return theirs, []
    own = Oversize(
        oversize_pct=needed(theirs, "").oversize_pct if share is None else share,
        oversize_sieve_mm=None if share is None else reading.oversize_sieve_mm,
        oversize_gravity=reading.oversize_gravity,
        oversize_water_pct=reading.oversize_water_pct,
    )
    own = with_properties(own, theirs, procedure)
    if share is None or own.oversize_sieve_mm is None:
        return own, []
    sieve = sieve_size(own.oversize_sieve_mm)
    raised = {found.code for found in reference.holds}
    flags = [
        found
        for found in gradation_flags(procedure, {sieve: share})
        if found.holds and found.code not in raised and not procedure.replaces_oversize
    ]
    wanted = procedure.sieve_mm or (theirs.oversize_sieve_mm if theirs else None)
    wanted = wanted or procedure.oversize_sieve_mm
    if wanted is None or sieve_size(wanted) == sieve:
        return own, flags
    their_share = theirs.oversize_pct if theirs else 0
    if max(share, their_share) < specification.min_oversize_pct:
        return own, flags
    # What a coarser sieve retains is the least that the Proctor's sieve would.
    is_used = sieve > wanted and share > their_share
    message = (
        f"This test's {plain(share, 2)} % of rock is on {plain(sieve)} mm, but its Proctor is of "
        f"what passes {plain(wanted)} mm. "
        + ("The correction may be too small." if is_used else "It was not used.")
    )
    return own if is_used else theirs, [*flags, flag("oversize-sieve-mismatch", message)]


def _from_corrected(
    found: Comparison, supplied: Density, reference: Proctor, specification: Specification
) -> None:
    """A corrected maximum serves as it is. For other rock, its correction must first come off."""
    oversize, theirs = found.oversize, reference.oversize
    their_optimum = reference.corrected_optimum_water_pct
    is_same = oversize is None or (theirs and theirs.oversize_pct == oversize.oversize_pct)
    if is_same and (specification.basis == "total" or supplied == found.uncorrected_maximum):
        found.flags += limit_flags(oversize, specification) if oversize else []
    else:
        if found.uncorrected_maximum is None and theirs and theirs.oversize_gravity:
            finer = correct("finer", supplied, their_optimum, theirs, specification)
            found.working += finer.working
            found.uncorrected_maximum = finer.corrected_dry_density or supplied
            if found.uncorrected_optimum_pct is None:
                water = finer.corrected_water_content_pct if finer.is_needed else their_optimum
                found.uncorrected_optimum_pct = water
        if found.uncorrected_maximum and oversize:
            found.maximum, found.optimum_pct = (
                found.uncorrected_maximum,
                found.uncorrected_optimum_pct,
            )
            _correct(found, oversize, reference, specification)
            return
        message = (
            "The Proctor's maximum came corrected for its own rock. To judge this test, give its "
            "uncorrected maximum, and that rock's percent and specific gravity."
        )
        found.flags.append(flag(NOT_CORRECTED, message))
    if their_optimum is not None or supplied != found.uncorrected_maximum:
        found.optimum_pct = their_optimum
    found.maximum = supplied


def _correct(
    found: Comparison, oversize: Oversize, reference: Proctor, specification: Specification
) -> None:
    on_total = specification.basis == "total"
    if on_total:
        peak, reported_to = (found.maximum, found.optimum_pct), reference.procedure.reported_to
        correction = correct("total", *peak, oversize, specification, reported_to)
    else:
        correction = correct("finer", found.dry, found.water_pct, oversize, specification)
    found.flags += correction.flags
    found.working += correction.working
    density, water = correction.corrected_dry_density, correction.corrected_water_content_pct
    if density is None:
        return
    found.correction, found.oversize = correction, correction.oversize
    if not on_total:
        found.dry, found.water_pct = density, water
        return
    found.maximum, found.optimum_pct = density, water
    if found.loosest:
        loosest = correct("total", found.loosest, None, oversize, specification)
        found.loosest = loosest.corrected_dry_density
        found.working += [replace(line, name=f"{line.name}, loosest") for line in loosest.working]
