"""A project as a job folder, in a zip file. It is checked as the command line would check it."""

import csv
import io
import re
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from hardpan.core.errors import HardpanError
from hardpan.job.check import check_job
from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.readers.jobs import read_job
from hardpan.readers.rows.from_form import CARRIED, slot_of
from hardpan.reports.exchange.csv_report import as_text
from hardpan.web.models import DAY_NOTES, REVIEWED, Equipment, Lab, Project, Record, live_records
from hardpan.web.store import files
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import Dependencies, key_of
from hardpan.web.store.calculation.figures import digest_of, figures_of
from hardpan.web.store.calculation.specification import gauge_table, typed, whole_tables
from hardpan.web.store.outcomes import earlier_name

Entry = dict[str, str]
DIFFERENCES = "differences.md"
# A reader tells what a sheet's masses and counts mean by which of these it has.
_SHAPE = ("wet_g", "dry_g", "dry_tare_g", "compacted_soil_g")
_MASSES = ("wet_plus_tare_g", "dry_plus_tare_g", "wet_g", "dry_g")
_OF_A_METHOD = ("gauge", "method", "excavated_g", "wet_plus_drive_cylinder_g")
_ALWAYS: dict[Kind, tuple[str, ...]] = {
    "proctor": ("proctor_id", "point"),
    "field": ("test_id", "zone", "proctor_id"),
    "moisture": ("sample_id",),
    "standard-counts": ("gauge", "date"),
    "days": ("date", "narrative"),
}
_COMPARED = (
    *("verdict", "compaction_pct", "dry_density", "water_content_pct", "cleared_by"),
    *("max_dry_density", "optimum_water_pct", "corrected_max_dry_density"),
)


@dataclass
class _File:
    shape: tuple[bool, ...]
    headers: dict[str, str] = field(default_factory=dict)  # Each key's one header.
    rows: list[Entry] = field(default_factory=list)
    samples: set[tuple[str, ...]] = field(default_factory=set)


class _Sheets:
    """As few files as will do: a column has one unit, and two samples must not run together."""

    def __init__(self) -> None:
        self.files: dict[Kind, list[_File]] = {kind: [] for kind in _ALWAYS}

    def add(self, kind: Kind, entries: Sequence[Entry]) -> None:
        slots = {h: slot for entry in entries for h in entry if (slot := slot_of(kind, h))}
        headers = {slot.key.replace("_ft3", "_cm3"): header for header, slot in slots.items()}
        headers |= {h: h for entry in entries for h in entry if h.startswith(CARRIED)}
        is_given = headers.keys().isdisjoint(_MASSES) and "water_content_pct" in headers
        shape = (*(key in headers for key in _SHAPE), kind == "moisture" and is_given)
        shape += ("moisture_count" in headers,) * (kind == "standard-counts")
        # Under a column for gauges, a test that had none would be one whose gauge is left blank.
        shape += (headers.keys().isdisjoint(_OF_A_METHOD),) * (kind == "field")
        sample = {
            tuple(
                entries[0].get(headers.get(key, ""), "")
                for key in ("sample_id", "date", "location", "depth")
            )
        }
        sample = sample if kind == "moisture" and "sample_id" in headers else set()
        for file in self.files[kind]:
            fits = all(file.headers.get(key, header) == header for key, header in headers.items())
            if fits and file.shape == shape and file.samples.isdisjoint(sample):
                break
        else:
            self.files[kind].append(file := _File(shape))
        file.headers |= headers
        file.samples |= sample
        file.rows += (
            {h: slots[h].plainly(c) if h in slots else c for h, c in e.items()} for e in entries
        )

    def write(self, folder: Path) -> dict[str, Any]:
        """Gives job.toml's [map], which keeps the user's own columns from being read as ours."""
        ignored = {}
        for kind, own in self.files.items():
            for number, file in enumerate(own, 1):
                name = f"{kind}.csv" if len(own) == 1 else f"{kind}-{number:03}.csv"
                headers = _headers(kind, file)
                titles = [
                    f"Own: {h.removeprefix(CARRIED)}" if h.startswith(CARRIED) else h
                    for h in headers
                ]
                if theirs := [title for title in titles if title.startswith("Own: ")]:
                    ignored[name] = {"ignore": theirs}
                with (folder / name).open("w", newline="", encoding="utf-8-sig") as out:
                    rows = (
                        [as_text(row.get(header, "")) for header in headers] for row in file.rows
                    )
                    csv.writer(out).writerows([titles, *rows])
        return ignored


def _headers(kind: Kind, file: _File) -> list[str]:
    headers = {key: key for key in _ALWAYS[kind]} | file.headers
    # A sheet is known by its columns, even where nothing has been weighed yet.
    has_water = "water_content_pct" in headers or kind in ("field", "standard-counts", "days")
    if not headers.keys().isdisjoint(_MASSES) or not (has_water or "max_dry_density" in headers):
        is_net = not headers.keys().isdisjoint(("wet_g", "dry_g"))
        for state in ("wet", "dry"):
            if headers.keys().isdisjoint((f"{state}_g", f"{state}_plus_tare_g")):
                key = f"{state}_g" if is_net else f"{state}_plus_tare_g"
                headers[key] = key
        headers = ({} if is_net else {"tare_g": "tare_g"}) | headers
    order = {key: at for at, key in enumerate(COLUMNS[kind])}
    return [
        headers[key]
        for key in sorted(headers, key=lambda k: (order.get(re.sub(r"_\d+_g$", "_g", k), 999), k))
    ]


class _Folder:
    def __init__(self, project: Project, records: Sequence[Record]) -> None:
        self._dependencies, self._sheets = Dependencies(project), _Sheets()
        self._lab = Lab.objects.get()
        self._tables = whole_tables(project, self._lab)
        self._tables["zones"] = dict(self._tables.get("zones", {}))
        self._curves, self._copied = {r.pk: r for r in records if r.kind == "proctor"}, set[str]()
        self._records = records

    def _as_approved(self, test: Record) -> Entry:
        """A test that kept an earlier Proctor or zone names a copy of it."""
        basis, changed = self._dependencies.of(test), {}
        held = basis["proctor"].content
        if name := earlier_name(held, self._curves):
            changed["proctor_id"] = name
            if name not in self._copied:
                self._copied.add(name)
                self._sheets.add("proctor", [entry | changed for entry in held["entries"]])
        zones = self._tables["zones"]
        for name, zone in basis["settings"].content.get("zones", {}).items():
            if key_of(name) == test.zone_key and zones.get(name) != zone:
                names = (f"{name} earlier {number}" for number in range(1, len(zones) + 2))
                changed["zone"] = next(own for own in names if zones.setdefault(own, zone) == zone)
        return changed

    def write(self, folder: Path) -> None:
        records, sheets = self._records, self._sheets
        for record in records:
            changed = (
                self._as_approved(record) if record.kind == "field" and record.approval else {}
            )
            kind: Any = record.kind
            changed |= {} if record.key else {f"{CARRIED}lab record": record.name}
            sheets.add(
                kind, [entry | changed for entry in self._dependencies.sheet_entries(record)]
            )
        weighed = {record.key for record in records if record.kind == "moisture"}
        for sample in live_records().filter(project=self._dependencies.project, kind="sample"):
            if sample.key not in weighed:
                sheets.add("moisture", [{"sample_id": sample.name}])
        notes = live_records().filter(project=self._dependencies.project, kind=DAY_NOTES)
        for record in notes.order_by("day", "id"):
            sheets.add("days", [record.head])
        keys = self._dependencies.project.names_used.get("gauges", ())
        gauges = Equipment.objects.filter(kind="gauge", key__in=keys)
        of_gauges = {gauge: self._gauge(folder, gauge) for gauge in gauges}
        self._tables["gauges"] = {
            **{
                g.name: own
                for g, own in of_gauges.items()
                if not self._dependencies.twins_of(g.key)
            },
            **{
                g.name: gauge_table(g.details)
                for key in keys
                for g in self._dependencies.twins_of(key)
            },
        }
        self._tables["accepted"] = [own.table for own in self._dependencies.acceptances]
        for name in ("logo", "accreditation_mark"):
            if picture := getattr(self._lab, name):
                copy = folder / f"{name}{picture.suffix}"
                copy.write_bytes(files.read(picture))
                self._tables["laboratory"][name] = copy.name
        tables = typed(self._tables) | {"map": sheets.write(folder)}
        tables["reading"] = {"decimal": "point"}
        text = tomli_w.dumps({name: table for name, table in tables.items() if table})
        (folder / "job.toml").write_text(text, "utf-8")

    def _gauge(self, folder: Path, gauge: Equipment) -> dict[str, Any]:
        for count in equipment_status.counts_of(gauge):
            self._sheets.add("standard-counts", [count.head | {"gauge": gauge.name}])
        names = []
        for number, text in enumerate(equipment_status.calibration_texts(gauge), 1):
            names.append(f"calibration-{gauge.pk}-{number}.toml")
            (folder / names[-1]).write_text(text, "utf-8")
        return gauge_table(gauge.details) | ({"calibration": names} if names else {})


def _differences(folder: Path, records: Sequence[Record]) -> Iterator[str]:
    try:
        outcome = check_job(read_job(folder))
    except HardpanError as problem:
        yield str(problem).replace(str(folder), ".")
        return

    yield from (message.replace(str(folder), ".") for message in outcome.job.unread)

    def compared(figures: dict[str, Any]) -> str:
        return digest_of([figures.get(name) for name in _COMPARED])

    found = Counter((r.id, compared(figures_of(r))) for r in (*outcome.field, *outcome.proctors))
    tins = Counter(compared(figures_of(result)) for result in outcome.moisture)
    for record in records:
        if record.kind == "moisture":
            # A row that is not weighed yet has no figure to differ in, and may be read as a blank.
            done = (tin for tin in record.figures["specimens"] if tin["status"] != "pending")
            own = Counter(map(compared, done))
            is_same = all(tins[mark] >= count for mark, count in own.items())
            tins.subtract(own)
        else:
            is_same = (record.name, compared(record.figures)) in found
        if not is_same:
            yield f"{record.name} ({record.kind}, {record.status})"


def export(project: Project) -> tuple[bytes, list[str]]:
    """The zip file, and the records that `hardpan check` would give other figures for."""
    every = live_records().filter(project=project, kind__in=REVIEWED)
    records = list(every.order_by("day", "id"))
    made = io.BytesIO()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _Folder(project, records).write(folder)
        differences = list(_differences(folder, records)) if records else []
        if differences:
            lines = (
                "# Where `hardpan check` differs from the web app\n",
                "The usual cause is an approved test, which keeps the rules, calibration and "
                "counts",
                "that it was judged by, where this folder holds today's. It gives other figures "
                "for:\n",
                *(f"- {line}" for line in differences),
            )
            (folder / DIFFERENCES).write_text("\n".join(lines) + "\n", "utf-8")
        with zipfile.ZipFile(made, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(folder.iterdir()):
                archive.write(path, f"job/{path.name}")
    return made.getvalue(), differences
