"""Flags: what is doubtful about a result, carried with it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["note", "warning", "error"]


@dataclass(frozen=True, slots=True)
class Flag:
    """A departure from a standard, or something else that a reviewer should know.

    >>> Flag("oven-temperature", "warning", "D2216-98 12.1.5", "Dried at 60 °C.").severity
    'warning'
    """

    code: str
    severity: Severity
    clause: str
    message: str

    def about(self, subject: str) -> "Flag":
        """The same flag, for a result that depends on the flagged one."""
        return replace(self, message=f"{subject}: {self.message}")


def note(code: str, clause: str, message: str) -> Flag:
    return Flag(code, "note", clause, message)


def warning(code: str, clause: str, message: str) -> Flag:
    return Flag(code, "warning", clause, message)


def error(code: str, clause: str, message: str) -> Flag:
    return Flag(code, "error", clause, message)


def has_error(flags: Iterable[Flag]) -> bool:
    return any(flag.severity == "error" for flag in flags)


def inherited(flags: Iterable[Flag], subject: str) -> list[Flag]:
    """The warnings that travel with a value into the results made from it (D2216-98 12.2)."""
    return [flag.about(subject) for flag in flags if flag.severity == "warning"]
