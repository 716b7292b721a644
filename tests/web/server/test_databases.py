"""What differs between the databases, and between their versions, must not show."""

import csv
import io

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lab_support import named

from hardpan.core.errors import HardpanError
from hardpan.web.models import Project, Record, Snapshot, Word
from hardpan.web.server.database import executor_for
from hardpan.web.store import history, tokens

# Neither in the order of the alphabet nor in that of length, which is jsonb's.
OWN_COLUMNS = ["Truck ticket", "Bay", "Haul route"]
SHEET = (
    "test_id,date,zone,wet_density_pcf,water_content_pct,Truck ticket,Bay,Haul route\n"
    "T1,2026-03-02,road,127.6,10,A7,2,North\n"
    "T2,2026-03-02,road,128.6,11,A8,3,South\n"
)


def test_a_sheets_own_columns_keep_their_order(project, technician):
    technician.import_sheet(project, SHEET)
    export = technician.get(f"/projects/{project.pk}/reports/?form=csv-field").content
    assert next(csv.reader(io.StringIO(export.decode("utf-8-sig"))))[-3:] == OWN_COLUMNS
    token = tokens.new_token(technician.user, "Order", is_read_only=True)
    bearer = {"Authorization": f"Bearer {token}"}
    listed = technician.get(f"/api/v1/projects/{project.pk}/field-tests", headers=bearer).json()
    assert list(listed["items"][0]["readings"])[-3:] == [f"other:{own}" for own in OWN_COLUMNS]
    changed = [name for name, *_ in history.changes(named("T1"))[-1].values]
    assert [name[6:] for name in changed if name.startswith("other ")] == OWN_COLUMNS


def test_zones_keep_their_order(project):
    assert list(Project.objects.get().specification["zones"]) == ["road", "fill"]


_TEXT = st.text("ab\x1f1 é土", max_size=3)
_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | _TEXT,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text("abé土", max_size=3), inner)
    ),
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(_JSON)
def test_any_json_comes_back_as_it_went_in(db, value):
    Snapshot("any", [value]).save()
    assert repr(Snapshot.objects.get().content) == repr([value])


def test_a_key_like_the_note_of_order_is_not_lost(db):
    Snapshot("any", content := {"long": 1, "\x1f": "a zone", "b": 2}).save()
    assert Snapshot.objects.get().content == content


def test_a_database_from_a_newer_library_names_that_library(db):
    MigrationRecorder(connection).record_applied("axes", "9999_later")
    with pytest.raises(HardpanError, match="newer version of the library 'axes'"):
        executor_for("default", "It")


@pytest.mark.skipif(connection.vendor != "sqlite", reason="It is about SQLite")
def test_an_import_needs_no_ids_from_a_bulk_insert(project, technician, monkeypatch):
    for feature in ("can_return_columns_from_insert", "can_return_rows_from_bulk_insert"):
        monkeypatch.setattr(type(connection.features), feature, False)
        monkeypatch.delitem(vars(connection.features), feature, raising=False)
    technician.import_sheet(project, SHEET)
    assert {old.id: old.name for old in Record.history.all()} == {
        named(name).pk: name for name in ("T1", "T2")
    }
    assert {word.record for word in Word.objects.all()} == {named("T1"), named("T2")}
