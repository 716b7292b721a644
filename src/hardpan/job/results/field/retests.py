"""Which failed tests a later passing retest clears."""

import datetime
from collections.abc import Iterator, Sequence

from hardpan.core.errors import HardpanError
from hardpan.core.flags import flag
from hardpan.core.frozen import changed
from hardpan.core.names import loosely
from hardpan.core.rows import Row
from hardpan.job.sheets.lookup import Lookup
from hardpan.methods.field.acceptance import FieldTest, meets


def with_retests(results: Sequence[FieldTest], rows: Sequence[Row]) -> list[FieldTest]:
    """The tests with `cleared_by` filled in, and with an error where an id or a link is bad."""
    chains = _Chains(list(results), rows)
    chains.link()
    chains.break_circles()
    chains.drop_backward_links()
    chains.clear()
    chains.doubt_links()
    return chains.tests


class _Chains:
    def __init__(self, tests: list[FieldTest], rows: Sequence[Row]) -> None:
        self.tests, self.rows = tests, rows
        self.original: dict[int, int] = {}  # Each retest's index, and that of the test it repeats.

    def _refuse(self, index: int, cause: str, quantity: str, code: str) -> None:
        """A test that cannot be told from another, or placed in its chain, has no verdict."""
        test, row = self.tests[index], self.rows[index]
        flags = [raised for raised in test.flags if raised.severity == "error"]
        flags.append(row.flag(HardpanError(cause, quantity, code)))
        self.tests[index] = FieldTest(id=test.id, source=row, flags=tuple(flags))

    def link(self) -> None:
        by_id: dict[str, list[int]] = {}
        for index, row in enumerate(self.rows):
            if name := row.text("test_id"):
                by_id.setdefault(name, []).append(index)
        for indexes in by_id.values():
            for index in indexes if len(indexes) > 1 else ():
                other = self.rows[indexes[index == indexes[0]]]
                cause = f"{other.origin}, {other.label} has the same id. Give each test its own"
                self._refuse(index, cause, "test_id", "duplicate-id")
        named = Lookup(by_id)
        for index, row in enumerate(self.rows):
            if not (name := row.text("retest_of")):
                continue
            found = named.get(name)
            if found is None:
                cause = f"there is no such test. {named.suggestion(name)}"
            elif index in found:
                cause = "a test cannot be its own retest"
            elif len(found) > 1:
                cause = f"{len(found)} tests have that id"
            else:
                self.original[index] = found[0]
                continue
            self._refuse(index, cause, "retest_of", "bad-retest")

    def break_circles(self) -> None:
        walked_from: dict[int, int] = {}
        for start in list(self.original):
            index = start
            while index in self.original and index not in walked_from:
                walked_from[index] = start
                index = self.original[index]
            while walked_from.get(index) == start and index in self.original:
                cause = "these retests go round in a circle, with no first test"
                self._refuse(index, cause, "retest_of", "bad-retest")
                index = self.original.pop(index)

    def drop_backward_links(self) -> None:
        for index, original in list(self.original.items()):
            day, first_day = self.rows[index].date(), self.rows[original].date()
            name = self.tests[original].id
            if day and first_day and day < first_day:
                found = f"It is dated {day}, before {name} on {first_day}"
                self._cannot_clear(index, "retest-before-test", found)
                del self.original[index]

    def doubt_links(self) -> None:
        """A retest says that somebody saw its test fail, and where."""
        open_at = {
            loosely(row.text("location")): test.id
            for test, row in zip(self.tests, self.rows, strict=True)
            if test.verdict == "fail" and test.stands_open and not row.text("retest_of")
        }
        for index, original in self.original.items():
            retest, first = self.tests[index], self.tests[original]
            # A test that was on hold may have been retested before its hold was accepted.
            if first.verdict == "pass" and not any(own.acceptance for own in first.flags):
                message = (
                    f"{retest.id} is a retest of it. If it failed on the day, check its readings, "
                    "Proctor, zone and offsets."
                )
                self.tests[original] = first.flagged([flag("pass-was-retested", message)])
            here, there = (loosely(self.rows[at].text("location")) for at in (index, original))
            if here and there and here != there and here in open_at:
                message = f"It names {first.id}, but is at the place of {open_at[here]}. Check it."
                self.tests[index] = retest.flagged([flag("retest-of-other-place", message)])

    def _cannot_clear(self, index: int, code: str, found: str) -> None:
        raised = flag(code, f"{found}, so that test is still outstanding. Check both rows.")
        self.tests[index] = self.tests[index].flagged([raised])

    def _order(self, index: int) -> tuple[datetime.date, str]:
        return self.rows[index].date() or datetime.date.max, self.tests[index].id

    def _newest_first(self, retests: dict[int, list[int]]) -> Iterator[int]:
        order = [index for index in retests if index not in self.original]
        for index in order:
            order += retests.get(index, ())
        return reversed(order)

    def clear(self) -> None:
        retests: dict[int, list[int]] = {}
        for index, original in self.original.items():
            retests.setdefault(original, []).append(index)
        # For each test, the pass that its chain ends on: itself, or a retest.
        ends_on: dict[int, int] = {}
        for index in self._newest_first(retests):
            test = self.tests[index]
            passes = [ends_on[later] for later in retests.get(index, ()) if later in ends_on]
            day = self.rows[index].date() or datetime.date.min
            passes = [later for later in passes if self._order(later)[0] >= day]
            if test.verdict == "pass":
                ends_on[index] = index
                continue
            for later in sorted(passes, key=self._order):
                if _asks_less(self.tests[later], test):
                    found = f"It is held to a looser requirement than {test.id}"
                    self._cannot_clear(later, "retest-asks-less", found)
                    continue
                ends_on[index] = later
                if not test.has_error:
                    self.tests[index] = changed(test, cleared_by=self.tests[later].id)
                break
        for index, original in self.original.items():
            test, first = self.tests[index], self.tests[original]
            if test.stands_open and first.cleared_by:
                message = (
                    f"{first.id} passed on retest {first.cleared_by}, and this retest of it is "
                    f"still outstanding. If {first.cleared_by} came later, make it a retest of "
                    f"{test.id}."
                )
                self.tests[index] = test.flagged([flag("retest-left-open", message)])


def _asks_less(retest: FieldTest, original: FieldTest) -> bool:
    """Whether the retest passed only by being put in an easier zone."""
    if retest.verdict != "pass" or not original.zone or retest.zone == original.zone:
        return False
    return not meets(retest, original.zone)
