"""What every result has: an id, flags, its working and the row that it came from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal, NamedTuple, Self, cast

from hardpan.core.errors import HardpanError
from hardpan.core.flags import Flag, has_error
from hardpan.core.numbers import plain
from hardpan.core.rows import Row
from hardpan.core.units import Density

Term = Decimal | Density | str | int


def _shown(term: Term) -> str:
    number = term.value if isinstance(term, Density) else term
    if not isinstance(number, Decimal):
        return str(number)
    return plain(number, 5) if cast(int, number.as_tuple().exponent) < -5 else f"{number:f}"


@dataclass(frozen=True, slots=True)
class Step:
    """One line of working. The names in the template's braces are those of `terms`."""

    name: str
    clause: str
    template: str
    terms: tuple[tuple[str, Term], ...]
    value: Term
    unit: str = ""

    @property
    def formula(self) -> str:
        return self.template.format_map({name: name for name, _ in self.terms})

    @property
    def substituted(self) -> str:
        return self.template.format_map({name: _shown(term) for name, term in self.terms})

    @property
    def answer(self) -> str:
        unit = self.value.unit if isinstance(self.value, Density) else self.unit
        return f"{_shown(self.value)} {unit}".strip()


def step(name: str, clause: str, template: str, value: Term, unit: str = "", **terms: Term) -> Step:
    return Step(name, clause, template, tuple(terms.items()), value, unit)


def rounding_step(name: str, value: Term, reported: Term, ties: str, unit: str = "") -> Step:
    clause = "ASTM E29" if ties == "half-even" else "specification"
    return step(name, clause, f"{{unrounded}}, rounded {ties}", reported, unit, unrounded=value)


class _Deferred(NamedTuple):
    make: Callable[..., Iterable[Step]]
    arguments: tuple[Any, ...]


def deferred(make: Callable[..., Iterable[Step]], *arguments: Any) -> tuple[Step, ...]:
    """Stands for the steps that `make` would give, in a `working` that is `OnDemand`."""
    return cast(tuple[Step, ...], _Deferred(make, arguments))


def steps_of(working: tuple[Any, ...]) -> tuple[Step, ...]:
    return tuple(working.make(*working.arguments)) if type(working) is _Deferred else working


class OnDemand:
    """A `working` that is built when it is read. Most never are, and it is large."""

    def __get__(self, result: object, owner: type | None = None) -> tuple[Step, ...]:
        return () if result is None else steps_of(vars(result)["working"])

    def __set__(self, result: object, working: tuple[Step, ...]) -> None:
        vars(result)["working"] = working


@dataclass(frozen=True, kw_only=True)
class Result:
    """A result whose values could not be calculated holds None for them, and an error flag."""

    id: str = ""
    flags: tuple[Flag, ...] = ()
    working: tuple[Step, ...] = field(default=(), repr=False)
    source: Row | None = field(default=None, repr=False, compare=False)

    @property
    def has_error(self) -> bool:
        return bool(self.flags) and has_error(self.flags)

    @property
    def holds(self) -> tuple[Flag, ...]:
        """The flags that speak against a pass, and that nobody has accepted."""
        return tuple([found for found in self.flags if found.holds]) if self.flags else ()

    @property
    def stands_open(self) -> bool:
        """Whether it keeps its job from being in order."""
        return self.has_error

    def flagged(self, flags: Iterable[Flag]) -> Self:
        """A copy with more flags."""
        more = tuple(flags)
        return replace(self, flags=self.flags + more) if more else self

    def _repr_html_(self) -> str:
        from hardpan.reports.notebooks import result_html

        return result_html(self)

    def explain(self) -> str:
        """The working: each formula, the values put in, and the clause."""
        lines = []
        for line in self.working:
            lines.append(f"{line.name}  [{line.clause}]" if line.clause else line.name)
            shown = dict.fromkeys((line.formula, line.substituted, line.answer))
            lines += [f"    = {text}" for text in shown if text]
        return "\n".join(lines)


def error_messages(results: Iterable[Result]) -> list[str]:
    """Each error once, with the id of its result where the message does not give the place."""
    messages: dict[str, None] = {}
    for result in results:
        for flag in result.flags:
            if flag.severity == "error":
                is_placed = result.source and flag.message.startswith(result.source.origin.file)
                messages[flag.message if is_placed else f"{result.id}: {flag.message}"] = None
    return list(messages)


Verdict = Literal["pass", "fail", "undetermined"]


@dataclass(frozen=True, kw_only=True)
class Check(Result):
    """The result of checking equipment or a method. `verdict` is None where nothing is judged."""

    check: str = ""
    verdict: Verdict | None = None
    reason: str = ""

    @property
    def stands_open(self) -> bool:
        return self.has_error or self.verdict in ("fail", "undetermined")


def passes(is_met: bool) -> Verdict:
    return "pass" if is_met else "fail"


def too_few(clause: str, needs: str, found: int) -> HardpanError:
    return HardpanError(f"{clause} needs {needs}; there are {found}", code="too-few-readings")
