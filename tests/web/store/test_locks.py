"""Who waits for whom on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import OperationalError, connection
from lab_process import POSTGRES

from hardpan.web.models import Project
from hardpan.web.store.locks import Needs, claimed
from hardpan.web.store.writing import writing

G1, G2 = [("gauge", "G1")], [("gauge", "G2")]


def elsewhere(work):
    def on_its_own_connection():
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(on_its_own_connection).result()


def waits(needs):
    with connection.cursor() as cursor:
        cursor.execute("SET lock_timeout = '150ms'")
    try:
        with writing(needs):
            return False
    except OperationalError:
        return True


@pytest.mark.skipif(not POSTGRES, reason="SQLite has one writer at a time")
@pytest.mark.parametrize(
    ("first", "second", "must_wait"),
    [
        (Needs(1, uses=G1), Needs(2, uses=G1), False),
        (Needs(1), Needs(1), True),
        (Needs(1), Needs(), False),
        (Needs(changes=G1), Needs(1), True),  # Project 1 has tests by that gauge.
        (Needs(changes=G1), Needs(2, uses=G2), False),
        (Needs(changes=G1), Needs(2, uses=[("gauge", "g-1")]), True),
        (Needs(1, uses=[("mold", "M1")]), Needs(2, uses=[("mold", "M1")]), True),
        (None, Needs(2), True),
    ],
)
def test_a_write_waits_only_for_one_that_shares_something(
    transactional_db, first, second, must_wait
):
    Project.objects.bulk_create([Project(pk=1, names_used={"gauges": ["g1"]}), Project(pk=2)])
    with writing(first):
        assert elsewhere(lambda: waits(second)) == must_wait


def test_a_job_is_claimed_by_one_at_a_time(lab):
    def is_free():
        with claimed("job-1") as is_ours:
            return is_ours

    with claimed("job-1") as is_ours:
        assert (is_ours, elsewhere(is_free)) == (True, False)
    assert elsewhere(is_free)
