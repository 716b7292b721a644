"""The HTTP API. The site's Proctor is 120 pcf at 10 %, and its road needs 95 %."""

import json
import re
from urllib.parse import quote

import pytest
from django.test import Client
from lab_support import issued, named, picture, text_of

from hardpan.web.models import Record, Token

TEST = {"test_id": "T1", "zone": "road", "proctor_id": "P1", "gauge": "G1", "location": "Sta 1"}
TEST |= {"wet_density_pcf": 127.6, "water_content_pct": 10}
TIN = {"tare_g": 20, "wet_plus_tare_g": 130, "dry_plus_tare_g": 120}


def mistakes(response, status=422):
    assert response.status_code == status, response.content
    return {own["field"]: own["message"] for own in response.json()["detail"]}


def test_a_test_is_judged_stored_and_reviewed_as_one_from_a_page(api, technician, reviewer):
    made = api.made("field-tests", TEST)
    assert (made["id"], made["compaction_pct"], made["verdict"]) == ("T1", 96.7, "pass")
    assert named("T1").history.earliest().history_user == technician.user
    path = f"field-tests/{made['record_id']}"
    assert api.call("POST", f"{path}/submit").json()["review_status"] == "submitted"
    technician.act("submit", named("P1", "proctor"))
    assert "approved." in reviewer.act("approve", named("P1", "proctor"), named("T1"))
    change = {"version": api.read(path)["version"], "wet_density_pcf": 121}
    assert set(mistakes(api.call("PATCH", path, change))) == {"reason"}
    changed = api.call("PATCH", path, change | {"reason": "Misread"}).json()
    assert (changed["verdict"], changed["review_status"] != "approved") == ("fail", True)


def test_recorded_digits_survive(api):
    body = json.dumps(TEST).replace(": 10}", ": 12.50}")
    assert api.made("field-tests", body)["readings"]["water_content_pct"] == "12.50"
    assert named("T1").head["water_content_pct"] == "12.50"


def test_samples_proctors_and_counts(api):
    assert api.made("samples", {"sample_id": "S1"} | TIN)["water_content_pct"] == 10
    # On the parabola 120 - (w - 10)^2 / 2.
    points = [
        {"water_content_pct": water, "dry_density_pcf": 120 - (water - 10) ** 2 / 2}
        for water in (6, 8, 10, 12, 14)
    ]
    curve = api.made("proctors", {"proctor_id": "P2", "points": points})
    assert (curve["max_dry_density"], curve["optimum_water_pct"]) == (120, 10)
    count = {"gauge": "G1", "date": "2026-05-01", "density_count": 2510, "moisture_count": 651}
    assert api.made("standard-counts", count)["density_count"] == 2510
    counts = [api.read(part)["count"] for part in ("samples", "proctors", "standard-counts")]
    assert counts == [1, 2, 2]


def test_an_oven_result_reaches_its_test(api):
    wet = {key: TIN[key] for key in ("tare_g", "wet_plus_tare_g")}
    sample = api.made("samples", {"sample_id": "S1"} | wet)
    test = api.made("field-tests", TEST | {"sample_id": "S1"})
    change = {"version": sample["version"], "dry_plus_tare_g": 120}
    assert api.call("PATCH", f"samples/{sample['record_id']}", change).status_code == 200
    assert api.read(f"field-tests/{test['record_id']}")["water_content_pct"] == 10


def test_a_repeated_post_is_stored_once(api):
    body = {key: own for key, own in TEST.items() if key != "test_id"}
    first, again = (api.call("POST", "field-tests", body, "k") for _ in range(2))
    assert (first.status_code, again.status_code, again.content) == (201, 201, first.content)
    assert api.call("POST", "field-tests", body | {"location": "b"}, "k").status_code == 422
    assert Record.objects.filter(kind="field").count() == 1


def test_a_refused_post_does_not_use_up_its_key(api):
    assert api.call("POST", "field-tests", TEST | {"wet_density_pcf": "x"}, "k").status_code == 422
    assert api.call("POST", "field-tests", TEST, "k").status_code == 201


def test_a_stale_edit_gets_409(api):
    made = api.made("field-tests", TEST)
    path, change = f"field-tests/{made['record_id']}", {"version": made["version"]}
    assert api.call("PATCH", path, change | {"location": "b"}).status_code == 200
    assert api.call("PATCH", path, change | {"location": "c"}).status_code == 409
    assert named("T1").head["location"] == "b"


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ({"wet_densty_pcf": 1, "colour": "red"}, {"wet_densty_pcf", "colour"}),
        ({"wet_density_pcf": "x", "lift_in": "y"}, {"wet_density_pcf", "lift_in"}),
        ({"wet_density_pcf": [1]}, {"wet_density_pcf"}),
        ({"wet_density_pcf": -4}, {"wet_density_pcf"}),
        ({"date": "soon"}, {"date"}),
        ({"location": "a\0"}, {"location"}),
        ({"gauge_record": "1"}, {"gauge_record"}),
    ],
)
def test_bad_input_names_each_field(api, change, fields):
    assert set(mistakes(api.call("POST", "field-tests", TEST | change))) == fields
    assert not Record.objects.filter(kind="field").exists()


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ('{"lift_in": NaN}', 400), ("[" * 50_000, 400), ("[]", 422), (" " * 2**21, 413)],
    ids=["cut", "nan", "deep", "list", "large"],
)
def test_a_body_that_is_no_record(api, body, status):
    assert mistakes(api.call("POST", "field-tests", body), status)


def test_another_system_stays_in_step(api, site, technician):
    site("T1"), site("T2"), site("T3")
    page = api.read("field-tests?limit=2&offset=2&changed_since=2000-01-01T00:00:00Z")
    assert (page["count"], [own["id"] for own in page["items"]]) == (3, ["T3"])
    since = f"field-tests?changed_since={quote(page['as_of'])}"
    assert api.read(since)["items"] == []
    technician.save(f"/records/{named('T2').pk}/void/", reason="Another site's")
    assert [(own["id"], own["is_void"]) for own in api.read(since)["items"]] == [("T2", True)]
    assert api.read("field-tests")["count"] == 2
    since = f"field-tests?changed_since={quote(api.read(since)['as_of'])}"
    technician.save(f"/records/{named('P1', 'proctor').pk}/edit/", max_dry_density_pcf="125")
    assert [own["verdict"] for own in api.read(since)["items"]] == ["fail", "fail"]


@pytest.fixture
def routes(api, site, approve, reviewer, project):
    """Each method and address in the description, with a body that it would take."""
    api.made("samples", {"sample_id": "S1"} | TIN)
    approve(named("P1", "proctor"), named("S1", "moisture"), site("T1"))
    report, _ = issued(reviewer, project)
    kinds = {"field-tests": "field", "proctors": "proctor", "samples": "moisture"}
    found = []
    for path, methods in Client().get("/api/v1/openapi.json").json()["paths"].items():
        part = [*path.split("/"), "", ""][5]
        record = Record.objects.filter(kind=kinds.get(part, part)).first()
        path = path.format(
            project_id=project.pk,
            report_id=report.pk,
            record_id=record and record.pk,
            day="2026-05-04",
        )
        bodies = {"pin": {"plan": 1, "x": 0, "y": 0}, "days": {"date": "2026-05-04"}}
        bodies["photographs"] = {"image": picture()}
        body = bodies.get(path.rpartition("/")[2], {})
        found += [
            (own.upper(), path, {"version": 1} if own == "patch" else body) for own in methods
        ]
    assert len(found) == 28
    return found


def statuses(program, routes, *methods):
    return {program.call(*own).status_code for own in routes if own[0] in methods}


def test_every_route_as_each_kind_of_caller(routes, api, program, person, technician):
    assert statuses(api, routes, "GET") == {200}
    assert statuses(api, routes, "POST", "PATCH") <= {200, 201, 409, 422}
    reading = program(technician, is_read_only=True)
    assert statuses(reading, routes, "GET") == {200}
    assert statuses(reading, routes, "POST", "PATCH") == {403}
    guest = program(person("guest"))
    assert statuses(
        guest, [own for own in routes if not re.search("counts|plans", own[1])], "GET"
    ) == {200}
    assert statuses(guest, routes, "POST", "PATCH") == {403}
    outsider = program(person("reviewer", "other", is_member=False))
    assert statuses(outsider, routes[1:], "GET", "POST", "PATCH") == {404}
    assert outsider.read("/api/v1/projects")["items"] == []
    assert statuses(program(None), routes, "GET", "POST", "PATCH") == {401}
    assert technician.get("/api/v1/projects").status_code == 401  # A sign-in is no token.


def test_a_guest_reads_only_approved_work(site, approve, program, person):
    approve(named("P1", "proctor"), site("T1"))
    draft, guest = site("T2"), program(person("guest"))
    for query in ("", "?changed_since=2000-01-01T00:00:00Z"):
        assert [own["id"] for own in guest.read(f"field-tests{query}")["items"]] == ["T1"]
    assert guest.call("GET", f"field-tests/{draft.pk}").status_code == 404


def test_a_token_is_shown_once_and_can_be_revoked(technician, reviewer):
    def status():
        headers = {"Authorization": f"Bearer {secret}"}
        return Client().get("/api/v1/projects", headers=headers).status_code

    form = technician.filled("/account/", {"name": "Office"})
    secret = re.search(r"hardpan_\S{40,}", text_of(technician.post("/account/tokens/", form)))[0]
    token = Token.objects.get()
    assert secret not in technician.read("/account/") + str(vars(token))
    reviewer.post(
        "/account/tokens/", reviewer.filled("/account/", {"name": ""}) | {"revoke": token.pk}
    )
    assert status() == 200
    technician.post("/account/tokens/", form | {"revoke": token.pk})
    assert status() == 401
    assert Client().post("/account/tokens/")["Location"].startswith("/sign-in/")


def test_a_deactivated_users_token_stops(api, technician):
    technician.user.is_active = False
    technician.user.store(None)
    assert api.call("GET", "field-tests").status_code == 401


def test_bad_tokens_are_slowed_and_good_ones_are_not(api):
    headers = {"Authorization": "Bearer wrong"}
    found = [Client().get("/api/v1/projects", headers=headers) for _ in range(11)]
    assert [own.status_code for own in found] == [401] * 10 + [429]
    assert (found[-1]["Retry-After"], api.read("field-tests")["count"]) == ("60", 0)


def test_the_description_needs_no_other_host(lab):
    page = Client().get("/api/v1/docs")
    assert page.status_code == 200
    assert not re.search(r'(src|href)="(https?:)?//', page.content.decode())
