"""An uploaded sheet, read as the command line reads it, and made into unsaved records."""

import csv
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path, PurePath
from typing import Any

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import exact
from hardpan.core.rows import Row
from hardpan.job.checks.calibrations import as_calibration, calibration_results
from hardpan.job.inputs import Job, Sheet
from hardpan.job.results.field.measurements import by_test
from hardpan.job.results.moisture import SAMPLE_KEYS, SampleKeys
from hardpan.job.results.proctors import curves_of
from hardpan.job.settings.job_settings import Mapped, ReadingSettings
from hardpan.job.settings.offsets import GaugeSettings
from hardpan.job.sheets.check_columns import CHECK_COLUMNS
from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.job.sheets.from_rows import OVEN_CONDITIONS
from hardpan.job.sheets.row_groups import grouped, having
from hardpan.readers.columns.questions import Answer, UnclearColumnsError
from hardpan.readers.jobs import Request, read
from hardpan.readers.rows.from_form import entry_of, slot_of
from hardpan.readers.sources import open_source
from hardpan.reports.exchange.calibration_file import calibration_text
from hardpan.web.models import DAY_NOTES, LONGEST_NAME, Equipment, Record, Upload, live_records
from hardpan.web.store import archives, files
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.specification import judging_tables, settings_of
from hardpan.web.store.writing import RefusedError

MOST_ROWS = 100_000
OF_A_SAMPLE = (
    *SAMPLE_KEYS,
    *("description", "time", "collected_by", "sample_temp_c", "air_temp_c", "max_particle_mm"),
    *("material", "contains"),
)


@dataclass
class Draft:
    """A record to be, the rows it came from, and any equipment that it is about."""

    record: Record
    rows: Sequence[Row]
    item: tuple[str, str] | None = None


@dataclass
class Reading:
    """How an upload was understood. `problem` is why it cannot be imported as it stands."""

    sheets: Sequence[Sheet] = ()
    drafts: list[Draft] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    problem: str = ""
    answers: Sequence[Answer] = ()  # Where the problem is a question about the columns.


def _write_tares(path: Path) -> str:
    weighed = live_records().filter(kind="tares").select_related("equipment").order_by("day", "id")
    tares = {record.equipment.name: record.head["tare_g"] for record in weighed}
    slot = slot_of("tares", "tare_g")
    assert slot
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = ((name, slot.plainly(grams)) for name, grams in tares.items())
        csv.writer(file).writerows([("container", "tare_g"), *rows])
    return str(path)


def _likely_headers(path: Path, encoding: str | None) -> list[str]:
    """For a file that was refused: the row of each worksheet with the most words in it."""
    try:
        grids = open_source(str(path), encoding).grids
        starts = [[cells for _, cells in islice(grid.lines(), 40)] for grid in grids]
    except HardpanError:
        return []
    worded = [[[c for c in cells if re.search(r"[^\W\d]", c)] for cells in rows] for rows in starts]
    return [" ".join(cell.split()) for rows in worded for cell in max(rows, key=len, default=[])]


@exact
def read_upload(upload: Upload) -> Reading:
    options, reading = upload.options, Reading()
    with tempfile.TemporaryDirectory() as scratch:
        name = re.sub(r"[^\w .()+-]", "_", upload.name)[-60:].strip(". ")
        path = Path(scratch, "upload", archives.name_on_disk(name))
        path.parent.mkdir()
        path.write_bytes(files.read(upload.file))
        try:
            job = _job(upload, path)
            reading.sheets = job.sheets
            reading.notices = list(job.unread)
            reading.drafts = [
                d for sheet in job.sheets for d in drafts_of(sheet, PurePath(name).stem)
            ]
        except UnclearColumnsError as question:
            reading.problem, reading.answers = question.text, question.answers
            reading.headers = list(question.headers)
        except HardpanError as problem:
            reading.problem = str(problem)
        reading.headers = (
            [
                heading.text
                for sheet in reading.sheets
                for heading in sorted(
                    (*sheet.origin.headings.values(), *sheet.origin.carried), key=lambda h: h.index
                )
            ]
            or reading.headers
            or _likely_headers(path, options.get("encoding") or None)
        )

    def tidy(text: str) -> str:
        text = text.replace(str(path), name or path.name)
        for folder in (path.parent, path.parent.parent):
            text = text.replace(str(folder / "x")[:-1], "")
        return text

    reading.problem, reading.notices = tidy(reading.problem), list(map(tidy, reading.notices))
    for sheet in reading.sheets:
        sheet.assumed[:] = map(tidy, sheet.assumed)
    return reading


def _job(upload: Upload, path: Path) -> Job:
    options = upload.options
    chosen: dict[str, Any] = {
        k: options.get(k) or None for k in ("date_order", "decimal", "encoding")
    }
    settings = replace(
        settings_of(judging_tables(upload.project)),
        reading=ReadingSettings(**chosen),
        gauges={
            gauge.name: GaugeSettings(serial=gauge.details.get("serial", ""))
            for gauge in Equipment.objects.filter(kind=Equipment.Kind.GAUGE)
        },
        mapped=tuple(
            Mapped(column, header, must_match=True) for header, column in options.get("map", ())
        ),
    )
    tares = (
        _write_tares(path.parent.parent / "the containers")
        if options.get("looks_up_tares")
        else None
    )
    wanted = options.get("kind") or None
    job = read(Request(paths=[str(path)], wanted=wanted, tares=tares, adjust=lambda _: settings))
    sheets = [sheet for sheet in job.sheets if sheet.origin.file == str(path)]
    if sum(1 for sheet in sheets for _ in islice(sheet.lines, MOST_ROWS + 1)) > MOST_ROWS:
        raise RefusedError(f"It has over {MOST_ROWS:,} rows, the limit for one import. Split it.")
    return replace(job, sheets=tuple(sheets))


def head_and_rows(
    kind: Kind, entries: list[dict[str, str]]
) -> tuple[dict[str, str], list[dict[str, str]]]:
    """What holds for the whole test, and what is left of each row."""
    if len(entries) == 1 and kind not in ("moisture", "proctor"):
        return entries[0], []
    head = {}
    for header in dict.fromkeys(header for entry in entries for header in entry):
        slot, said = slot_of(kind, header), [entry.get(header) for entry in entries]
        column = COLUMNS[kind].get(slot.key.replace("_ft3", "_cm3")) if slot else None
        if kind == "proctor" and column and column.key not in OVEN_CONDITIONS:
            # On a Proctor sheet, what is written once holds for the whole curve.
            is_whole = column.shared or column.key in ("depth", "curve_fit")
            said = [cell for cell in said if cell is not None] if is_whole else []
        elif kind == "moisture" and not (column and column.key in OF_A_SAMPLE):
            said = []
        if len(set(said)) == 1:
            head[header] = str(said[0])
    rows = [
        {header: cell for header, cell in entry.items() if header not in head} for entry in entries
    ]
    is_blank = [not any(slot_of(kind, header) for header in row) for row in rows]
    for row in (row for row, blank in zip(rows, is_blank, strict=True) if blank):
        head = row | head
    return head, [row for row, blank in zip(rows, is_blank, strict=True) if not blank]


def _draft(
    kind: Kind, name: str, rows: Sequence[Row], item: tuple[str, str] | None = None, **own: str
) -> Draft:
    entries = [entry_of(kind, row) | own for row in rows]
    if kind == "field" and "gauge" in rows[0].origin.headings:
        entries = [{"gauge": ""} | entry for entry in entries]  # Left blank, it may hold the test.
    if len(name) > LONGEST_NAME or any(
        "\0" in h + c for entry in entries for h, c in entry.items()
    ):
        cause = f"a name is over {LONGEST_NAME} characters long, or a cell is not text"
        raise RefusedError(f"{rows[0].origin}, {rows[0].label}: {cause}.")
    if item and not item[1]:
        raise RefusedError(f"{rows[0].origin}, {rows[0].label}: it does not name its {item[0]}.")
    head, rest = head_and_rows(kind, entries)
    return Draft(Record(kind=kind, name=name, head=head, rows=rest), rows, item)


def _samples(rows: Sequence[Row]) -> list[list[Row]]:
    groups: dict[object, list[Row]] = {}
    sample_of = SampleKeys()
    for row in rows:
        key = sample_of(row) if row.text("sample_id") else row
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def _checked(rows: Sequence[Row]) -> str:
    if having(rows, "reference_weight_g", "indicated_g"):
        return Equipment.Kind.BALANCE
    return Equipment.Kind.OVEN if having(rows, "thermometer_c") else Equipment.Kind.RAMMER


def drafts_of(sheet: Sheet, file: str) -> Iterator[Draft]:
    kind, rows = sheet.kind, list(sheet.rows())
    unnamed = " ".join(filter(None, (file, sheet.origin.worksheet)))[:70]
    if kind == "field":
        for own in by_test(rows):
            name = own[0].text("test_id") or f"{unnamed} {own[0].label}"
            yield _draft(kind, name, own, test_id=name)
    elif kind == "proctor":
        for name, own in curves_of(sheet):
            name = name if own[0].text("proctor_id") else unnamed
            yield _draft(kind, name, own, proctor_id=name)
    elif kind == "moisture":
        for own in _samples(rows):
            name = (
                own[0].text("sample_id") or own[0].text("container") or f"{unnamed} {own[0].label}"
            )
            yield _draft(kind, name, own)
    elif kind in ("standard-counts", "tares"):
        of = "gauge" if kind == "standard-counts" else "container"
        for row in rows:
            if kind == "tares" and (row.problems or row.decimal("tare_g") is None):
                raise RefusedError(f"{row.place('tare_g')}: a container needs its tare.")
            if kind != "tares" and row.date() is None:
                raise RefusedError(f"{row.place('date')}: a standard count needs a whole date.")
            in_grams = {"tare_g": f"{row.decimal('tare_g'):f}"} if kind == "tares" else {}
            yield _draft(kind, row.text(of), [row], (of, row.text(of)), **in_grams)
    elif kind == DAY_NOTES:
        for row in rows:
            if row.date() is None:
                raise RefusedError(f"{row.place('date')}: a day's notes need a whole date.")
            yield _draft(kind, str(row.date()), [row])
    elif kind in ("mold", "equipment"):
        for _, own in grouped(rows, f"{kind}_id", "date"):
            name = own[0].text(f"{kind}_id")
            yield _draft(kind, name, own, (kind if kind == "mold" else _checked(own), name))
    elif rows and kind in (*CHECK_COLUMNS, "oversize"):
        yield _draft(kind, unnamed, rows)
        if kind == "calibration":
            yield from _fitted(rows)


def _fitted(every: Sequence[Row]) -> Iterator[Draft]:
    for gauge, rows in grouped(every, "gauge"):
        fits = list(calibration_results(rows))
        if errors := [f.message for fit in fits for f in fit.flags if f.severity == "error"]:
            raise RefusedError(errors[0])
        calibration = as_calibration(fits, rows)
        head = {"date": str(calibration.date), "text": calibration_text(calibration)}
        yield Draft(
            Record(kind=equipment_status.CALIBRATION, name=gauge, head=head), rows, ("gauge", gauge)
        )
