"""What a new user meets: the first page, lists that are empty, and the home page."""

import pytest
from lab_support import figure, form_in, mistakes, named

from hardpan.web.models import Equipment, Lab, Project

FIRST = {
    **{"name": "Dam", "units": "kg/m3", "zone": "core", "min_compaction_pct": "95"},
    **{"max_dry_density": "1900", "optimum_water_pct": "12", "location": "Ch 40"},
    **{"density_count": "2500", "moisture_count": "650", "wet_density": "2072"},
    **{"water_content_pct": "12", "laboratory": "Made-up Soils"},
}


def test_one_page_gives_a_first_result(person):
    chief = person("administrator")
    # 2072 / 1.12 is 1850, which is 97.4 % of 1900.
    assert "Pass 97.4 %" in chief.read(chief.save("/start/", FIRST))
    assert Lab.objects.get().name == "Made-up Soils"


@pytest.mark.parametrize(
    "name",
    [
        "min_compaction_pct",
        "max_dry_density",
        "density_count",
        "wet_density",
        "water_range_pct_dry",
    ],
)
def test_a_mistake_on_it_is_beside_its_box_and_stores_nothing(person, name):
    assert name in mistakes(person("administrator").send("/start/", FIRST | {name: "1O"}))
    assert not (Project.objects.exists() or Equipment.objects.exists())


def test_a_project_copies_anothers_specification(project, reviewer, person):
    reviewer.save(f"/projects/new/?copy={project.pk}", name="Phase 2")
    assert Project.objects.get(name="Phase 2").specification == project.specification
    outsider = person("reviewer", "outsider", is_member=False)
    assert outsider.get(f"/projects/new/?copy={project.pk}").status_code == 404


def test_what_a_list_lacks_is_added_and_leads_back(project, reviewer):
    site, base = f"/projects/{project.pk}/site/", f"/projects/{project.pk}"
    markup = reviewer.get(site).content.decode()
    for url, values in (
        ("/equipment/new/gauge/", {"name": "G1"}),
        (f"{base}/zones/new/", {"zone-name": "verge", "zone-min_compaction_pct": "85"}),
        (f"{base}/proctors/new/", {"proctor_id": "P1", "max_dry_density_pcf": "120"}),
    ):
        assert f"{url}?next={site}" in markup
        assert reviewer.save(f"{url}?next={site}", values) == site
    rules = reviewer.get(f"{site}copy.json").json()["rules"]
    assert [len(rules[name]) for name in ("gauges", "zones", "proctors")] == [1, 3, 1]
    assert reviewer.save("/equipment/new/gauge/?next=//example.com/", name="G2").startswith(
        "/equip"
    )


def test_the_home_page_has_what_waits_for_me(site, technician, reviewer, person):
    site("T1", "121", location="Culvert")
    technician.act("submit", named("T1"), site("T2"))
    reviewer.act("return", named("T2"), words="Which lift?")
    assert "Returned to me 1 T2 Which lift?" in technician.read("/")
    page = reviewer.read("/")
    assert "Returned to me" not in page
    assert all(
        words in page for words in ("Awaiting my review 1", "Outstanding failures 1 T1 Culvert")
    )
    assert "Culvert" not in person("guest").read("/")


def test_the_empty_molds_mass_has_a_box_beside_the_point(project, technician):
    url = technician.save(
        f"/projects/{project.pk}/proctors/new/", proctor_id="P1", mold_volume_cm3="1000"
    )
    point = {"wet_plus_mold_g": "6200", "water_content_pct": "10"}
    assert list(mistakes(technician.send(url, point))) == ["mold_g"]
    technician.save(url, point, mold_g="4000")
    assert named("P1", "proctor").head["mold_g"] == "4000"
    assert "mold_g" not in form_in(technician.get(url), "wet_plus_mold_g")


def test_a_field_form_has_one_moisture_box_whose_unit_is_the_readings_own(site, technician):
    test = site("T1", water_content_pct="", moisture_pcf="11.6")
    markup = technician.get(f"/records/{test.pk}/edit/").content.decode()
    assert '<input type="hidden" name="water_content_pct"' in markup
    assert '<option value="moisture_pcf" selected>pcf' in markup
    assert figure(test, "water_content_pct") == "10.0"
