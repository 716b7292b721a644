"""jsonb sorts an object's keys, so each object is stored with a note of their order.

The order matters: it is that of a sheet's columns, and of a specification's zones.
"""

import json
from functools import lru_cache
from typing import Any

_NOTE = "\x1f"  # A control character, so that it is no column's header.
_NOTE_IN_JSON = json.dumps(_NOTE)
_CONTAINERS = (dict, list, tuple)


def _as_jsonb_sorts(key: str) -> tuple[int, bytes]:
    return len(own := key.encode(errors="surrogatepass")), own


@lru_cache(maxsize=1024)
def _note_for(keys: tuple[str, ...]) -> str:
    """Where jsonb will put each key. It is empty if none will move."""
    places = {key: at for at, key in enumerate(sorted(keys, key=_as_jsonb_sorts))}
    return "" if tuple(places) == keys else " ".join(str(places[key]) for key in keys)


def noted(value: Any) -> Any:
    if isinstance(value, dict):
        own = {k: noted(v) if isinstance(v, _CONTAINERS) else v for k, v in value.items()}
        if len(own) > 1 and _NOTE not in own and (note := _note_for(tuple(map(str, own)))):
            own[_NOTE] = note
        return own
    return list(map(noted, value)) if isinstance(value, _CONTAINERS) else value


@lru_cache(maxsize=1024)
def _order_by(note: str, keys: tuple[str, ...]) -> tuple[str, ...] | None:
    places = {str(at): key for at, key in enumerate(key for key in keys if key != _NOTE)}
    wanted = note.split()
    return tuple(places[at] for at in wanted) if sorted(wanted) == sorted(places) else None


def _reordered(stored: dict[str, Any]) -> dict[str, Any]:
    note = stored.get(_NOTE)
    order = _order_by(note, tuple(stored)) if isinstance(note, str) else None
    return {key: stored[key] for key in order} if order else stored


_DECODER = json.JSONDecoder(object_hook=_reordered)


def restored(text: Any, *_: object) -> Any:
    """JSON as PostgreSQL gave it, as it was before it was stored."""
    if isinstance(text, str) and _NOTE_IN_JSON in text:
        return json.dumps(_DECODER.decode(text))
    return text
