"""The public names. `hardpan` hands them out, and loads this module on first use."""

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag
from hardpan.core.numbers import round_to
from hardpan.core.units import Density
from hardpan.job.check import JobResult, check_job
from hardpan.job.sheets import Job
from hardpan.methods.acceptance import FieldTest, field_test, relative_density
from hardpan.methods.field_density import FieldReading
from hardpan.methods.oversize import (
    Correction,
    Oversize,
    correct_to_finer,
    correct_to_total,
    oversize_percent,
)
from hardpan.methods.proctor import Proctor, index_densities, known_peak, proctor
from hardpan.methods.proctor_point import Point, PointResult
from hardpan.methods.proctor_procedure import Procedure
from hardpan.methods.sample import Sample, combine_specimens
from hardpan.methods.saturation import degree_of_saturation, saturated_dry_density
from hardpan.methods.specification import Specification, Zone
from hardpan.methods.specimen import Specimen
from hardpan.methods.water_content import WaterContent, water_content
from hardpan.readers.jobs import job_from_records, read_job
from hardpan.reports.new_job import EXAMPLE_JOB

__all__ = [
    "EXAMPLE_JOB", "Correction", "Density", "FieldReading", "FieldTest", "Flag", "HardpanError",
    "Job", "JobResult", "Oversize", "Point", "PointResult", "Procedure", "Proctor", "Sample",
    "Specification", "Specimen", "WaterContent", "Zone", "check_job", "combine_specimens",
    "correct_to_finer", "correct_to_total", "degree_of_saturation", "field_test",
    "index_densities", "job_from_records", "known_peak", "oversize_percent", "proctor", "read_job",
    "relative_density", "round_to", "saturated_dry_density", "water_content",
]  # fmt: skip
