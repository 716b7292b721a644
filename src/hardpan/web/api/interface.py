"""The API itself: the shapes of its answers, and its refusals."""

import datetime
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from django.http import Http404, HttpRequest, HttpResponse
from ninja import Field, NinjaAPI, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError
from pydantic import ConfigDict

from hardpan.core.errors import HardpanError
from hardpan.core.version import VERSION
from hardpan.web.api.bodies import ROWS_OF, DigitsParser
from hardpan.web.api.guards import MISSES_WITHIN_S, Bearer, answer
from hardpan.web.environment import MOST_API_BYTES
from hardpan.web.store.record_layouts import key_of_header
from hardpan.web.store.writing import BusyError, RefusedError

_LARGEST = 2**31 - 1
Number = Annotated[int, Field(ge=0, le=_LARGEST)]
api = NinjaAPI(
    title="Hardpan",
    version=VERSION,
    description="Send a token as `Authorization: Bearer TOKEN`. "
    f"A body may be {MOST_API_BYTES:,} bytes long.",
    auth=Bearer(),
    parser=DigitsParser(),
    urls_namespace="api",
)


class Item(Schema):
    """A record has the command line's JSON keys too."""

    model_config = ConfigDict(extra="allow")


class Page(Schema):
    items: list[Item]
    count: int
    as_of: datetime.datetime | None = Field(description="The next `changed_since` to ask with.")


class Mistake(Schema):
    field: str | None
    message: str


class Refusal(Schema):
    detail: list[Mistake]


class Paging(Schema):
    limit: int = Field(100, ge=1, le=500)
    offset: int = Field(0, ge=0, le=_LARGEST)
    changed_since: datetime.datetime | None = Field(
        None, description="With this, voids are listed."
    )


def answers(success: Any, status: int = 200) -> dict[Any, Any]:
    return {status: success, frozenset((400, 401, 403, 404, 409, 413, 422, 429, 503)): Refusal}


def _refusal(status: int, mistakes: Iterable[tuple[str | None, str]]) -> HttpResponse:
    said = [{"field": field, "message": message} for field, message in dict.fromkeys(mistakes)]
    response = answer({"detail": said}, status)
    if status in (401, 429, 503):
        header = (
            ("WWW-Authenticate", "Bearer") if status == 401 else ("Retry-After", MISSES_WITHIN_S)
        )
        response[header[0]] = str(header[1])
    return response


@api.exception_handler(ValidationError)
def _invalid(request: HttpRequest, problem: ValidationError) -> HttpResponse:
    def said(error: dict[str, Any]) -> tuple[str | None, str]:
        place = ".".join(str(part) for part in error["loc"][1:] if part not in ("body", "paging"))
        is_unknown = error["type"] == "extra_forbidden"
        return place or None, "This is not a column." if is_unknown else error["msg"]

    return _refusal(422, map(said, problem.errors))


@api.exception_handler(AuthenticationError)
def _unknown(request: HttpRequest, problem: Exception) -> HttpResponse:
    return _refusal(
        401, [(None, "Send a token that is in force, as 'Authorization: Bearer TOKEN'.")]
    )


@api.exception_handler(HttpError)
def _refused(request: HttpRequest, problem: HttpError) -> HttpResponse:
    return _refusal(problem.status_code, [(None, str(problem))])


@api.exception_handler(Http404)
def _not_found(request: HttpRequest, problem: Exception) -> HttpResponse:
    return _refusal(404, [(None, "There is no such record.")])


@api.exception_handler(HardpanError)
def _impossible(request: HttpRequest, problem: HardpanError) -> HttpResponse:
    return _refusal(409, [(None, str(problem))])


@api.exception_handler(BusyError)
def _busy(request: HttpRequest, problem: BusyError) -> HttpResponse:
    return _refusal(503, [(None, str(problem))])


def _named(refusal: RefusedError, kind: str, body: dict[str, Any]) -> ValidationError:
    """Each cause under the name that the caller used for its reading."""
    rows, errors = body.get(ROWS_OF.get(kind, "")) or [], []
    for (at, key), cause in refusal.places.items():
        wanted = key_of_header(kind, key)
        in_row = [h for row in rows[at : at + 1] for h in row if key_of_header(kind, h) == wanted]
        own = next((h for h in body if key_of_header(kind, h) == wanted), key)
        place = (ROWS_OF[kind], at, in_row[0]) if in_row else (own,) if own else ()
        errors.append({"loc": ("body", *place), "type": "value_error", "msg": cause})
    return ValidationError(errors)


@contextmanager
def by_field(kind: str, body: dict[str, Any]) -> Iterator[None]:
    """A refusal of a reading is answered with 422 and that reading's name."""
    try:
        yield
    except RefusedError as refusal:
        raise _named(refusal, kind, body) if refusal.places else refusal from None
