"""What a request may hold, from the one declaration of columns; and JSON that keeps digits."""

import datetime
import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any

from django.http import HttpRequest
from ninja.parser import Parser
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, WithJsonSchema, create_model

from hardpan.job.sheets.columns import COLUMNS, Kind
from hardpan.readers.rows.from_form import slots_of_kind

LONGEST_TEXT, MOST_ROWS = 4_000, 100
ROWS_OF = {"proctor": "points", "moisture": "specimens"}
# Only a gauge's own file can say that a reading came from it.
_NOT_TAKEN = ("gauge_record",)
_STRICT = ConfigDict(extra="forbid")


class Digits(str):
    """A JSON number, as it was written."""


class DigitsParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return json.loads(request.body, parse_float=Digits, parse_constant=_not_a_number)


def _not_a_number(word: str) -> None:
    raise ValueError(f"{word} is not JSON")


def is_text(text: str) -> str:
    if "\0" in text or any("\ud800" <= letter <= "\udfff" for letter in text):
        raise ValueError("this holds a character that is not text")
    return text


def _as_cell(value: Any) -> str | None:
    if value is None or isinstance(value, bool):
        return None if value is None else "yes" if value else "no"
    if not isinstance(value, str | int):
        raise ValueError("give a number, a text, true, false or null")
    if len(text := str(value).strip()) > LONGEST_TEXT:
        raise ValueError(f"this is over {LONGEST_TEXT:,} characters long")
    return is_text(text) or None


_ANY_CELL = {"type": ["string", "number", "boolean", "null"], "maxLength": LONGEST_TEXT}
Cell = Annotated[Any, AfterValidator(_as_cell), WithJsonSchema(_ANY_CELL)]
Reason = Annotated[str, Field(max_length=300), AfterValidator(is_text)]


def _columns(kind: Kind) -> dict[str, Any]:
    said = {column.stem: column.description for column in COLUMNS[kind].values()}
    return {
        header: (Cell, Field(None, description=said[slot.stem] or None))
        for header, slot in sorted(slots_of_kind(kind).items())
        if slot.key not in _NOT_TAKEN
    }


def models_for(kind: Kind, name: str) -> tuple[type[BaseModel], type[BaseModel]]:
    """The body of a POST, and that of a PATCH."""
    fields = _columns(kind)
    if rows := ROWS_OF.get(kind):
        row = create_model(f"{name}Row", __config__=_STRICT, **fields)
        fields[rows] = (list[row] | None, Field(None, max_length=MOST_ROWS))  # type: ignore[valid-type]
    new = create_model(f"New{name}", __config__=_STRICT, **fields)
    version = Field(description="The version that you read. If it has changed since, you get 409.")
    reason = Field("", description="Needed for approved work, and for a standard count.")
    changes = create_model(
        f"Changes{name}", __base__=new, version=(int, version), reason=(Reason, reason)
    )
    return new, changes


def as_json(value: Any) -> str:
    """Python's own encoder would write 12.50 as 12.5."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Mapping):
        return (
            f"{{{', '.join(f'{json.dumps(key)}: {as_json(own)}' for key, own in value.items())}}}"
        )
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_json, value))}]"
    return json.dumps(value.isoformat() if isinstance(value, datetime.date) else value)
