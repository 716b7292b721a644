"""A field test's calculations are built only when they are read, and behave as a plain field."""

import copy
import dataclasses
import decimal
import pickle

import pytest
from support import pcf

import hardpan
from hardpan.core.results import step


@pytest.fixture
def test():
    reading = hardpan.FieldReading(wet_density=pcf(132), moisture=pcf(13))
    zone = hardpan.Zone(min_compaction_pct=95)
    return hardpan.field_test(reading, hardpan.known_peak(pcf(124), 11), zone)


def test_judging_builds_no_step(test, monkeypatch):
    monkeypatch.setattr("hardpan.core.results.Step", None)
    assert hardpan.field_test(test.reading, test.reference, test.zone).verdict == "pass"


def test_they_do_not_depend_on_the_readers_decimal_context(test):
    said = test.explain()
    with decimal.localcontext(prec=2):
        assert test.explain() == said
    assert "100 x 119.0 / 124.0" in said


def test_they_survive_every_kind_of_copy(test):
    other = dataclasses.replace(test, reading=None)
    assert other.working == test.working
    assert pickle.loads(pickle.dumps(test)) == copy.deepcopy(test) == test
    assert dataclasses.asdict(test)["working"][0]["name"] == "Dry density"


def test_a_program_may_give_its_own(test):
    own = (step("Mine", "", "{a}", 1, a=1),)
    assert (hardpan.FieldTest(working=own).working, hardpan.FieldTest().working) == (own, ())
    with pytest.raises(dataclasses.FrozenInstanceError):
        test.working = own
