"""The API's routes for the rest of a day on site: photographs, pins, notes and submitting."""

import datetime
import hashlib
from decimal import Decimal
from typing import Annotated, Any

from django.http import Http404, HttpResponse
from ninja import Field, File, Form, Header, Path, Schema, UploadedFile
from ninja.errors import HttpError
from pydantic import AfterValidator, ConfigDict

from hardpan.web.api.bodies import Cell, is_text
from hardpan.web.api.guards import Call, answer, project_for, written
from hardpan.web.api.interface import Item, Number, answers, api, by_field
from hardpan.web.models import PHOTO, Project, Record, User, live_records
from hardpan.web.store import bench, days, images, plans

_OF_A_TEST = "/projects/{project_id}/field-tests/{record_id}"
_KEY: Any = Header("", alias="Idempotency-Key")  # type: ignore[type-arg]
_CAPTION: Any = Form("", max_length=200, pattern=r"^[^\x00]*$")  # type: ignore[type-arg]
Share = Annotated[Decimal, Field(ge=0, le=1)]


class Pin(Schema):
    model_config = ConfigDict(extra="forbid")
    plan: Number = Field(description="The plan's `record_id`.")
    x: Share = Field(description="From the left edge, as a share of the plan's width.")
    y: Share = Field(description="From the top edge, as a share of its height.")


class Notes(Schema):
    model_config = ConfigDict(extra="forbid")
    date: datetime.date | None = None
    technician: Cell = None
    contractor: Cell = None
    weather: Cell = None
    arrived: Cell = None
    left: Cell = None
    notified: Cell = None
    narrative: Annotated[str, Field(max_length=days.LONGEST_NARRATIVE), AfterValidator(is_text)] = (
        ""
    )

    def cells(self) -> dict[str, str]:
        return {name: own for name, own in vars(self).items() if own and isinstance(own, str)}


class NewNotes(Notes):
    date: datetime.date
    replaces: Notes = Field(
        default_factory=Notes,
        description="The notes that you read. Whatever else is there is kept.",
    )


def _test(project: Project, number: int) -> Record:
    if not (test := live_records().filter(project=project, kind="field", pk=number).first()):
        raise Http404
    return test


@api.post(f"{_OF_A_TEST}/photographs", response=answers(Item, 201), tags=["field-tests"])
def add_photograph(
    request: Call,
    project_id: Path[Number],
    record_id: Path[Number],
    image: File[UploadedFile],
    caption: str = _CAPTION,
    key: str = _KEY,
) -> HttpResponse:
    _test(project_for(request, project_id, User.Role.TECHNICIAN), record_id)
    if request.auth.is_read_only:
        raise HttpError(403, "This token may only read.")
    content = image.read()
    with by_field(PHOTO, {}):  # It takes a while to decode, so no lock is held.
        head = images.store_photograph(content) | ({"caption": caption} if caption else {})

    def write(project: Project) -> HttpResponse:
        photo = bench.add_note(_test(project, record_id), PHOTO, head, request.auth.user)
        return answer({"record_id": photo.pk, "sha256": head["file"][:64]}, 201)

    return written(request, project_id, [hashlib.sha256(content).hexdigest(), caption], write)


@api.get("/projects/{project_id}/plans", response=answers(Item), tags=["projects"])
def list_plans(request: Call, project_id: Path[Number]) -> HttpResponse:
    own = plans.plans_of(project_for(request, project_id, User.Role.TECHNICIAN))
    return answer({"items": [{"record_id": p.pk, "name": p.name} for p in own], "count": len(own)})


@api.post(f"{_OF_A_TEST}/pin", response=answers(Item), tags=["field-tests"])
def place_pin(
    request: Call, project_id: Path[Number], record_id: Path[Number], body: Pin, key: str = _KEY
) -> HttpResponse:
    def write(project: Project) -> HttpResponse:
        with by_field("pin", {}):
            pin = plans.place_pin(
                _test(project, record_id), body.plan, body.x, body.y, request.auth.user
            )
        return answer({"record_id": pin.pk, "readings": pin.head})

    return written(request, project_id, body.model_dump(mode="json"), write)


@api.post("/projects/{project_id}/days", response=answers(Item), tags=["days"])
def add_notes(
    request: Call, project_id: Path[Number], body: NewNotes, key: str = _KEY
) -> HttpResponse:
    def write(project: Project) -> HttpResponse:
        with by_field("days", {}):
            notes = days.add_notes(
                project, body.date, body.cells(), body.replaces.cells(), request.auth.user
            )
        return answer({"id": notes.name, "record_id": notes.pk, "readings": notes.head})

    return written(request, project_id, body.model_dump(mode="json"), write)


@api.post("/projects/{project_id}/days/{day}/submit", response=answers(Item), tags=["days"])
def submit_day(
    request: Call, project_id: Path[Number], day: datetime.date, key: str = _KEY
) -> HttpResponse:
    def write(project: Project) -> HttpResponse:
        names, causes = days.submit_own(project, day, request.auth.user)
        return answer({"submitted": names, "not_submitted": causes})

    return written(request, project_id, None, write)
