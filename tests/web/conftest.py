import pytest
from lab_support import PASSWORD, Person, named
from phones import Phone, Server
from playwright.sync_api import sync_playwright

from hardpan.web.models import Lab, Membership, Project, User
from hardpan.web.projects.example import load_example


@pytest.fixture
def lab(db, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path / "data"
    lab = Lab(pk=1)
    lab.store(None)
    return lab


@pytest.fixture
def project(lab):
    zones = {"road": {"min_compaction_pct": "95", "water_range_pct": ["-2", "2"]}}
    project = Project(
        name="Road", specification={"zones": zones | {"fill": {"min_compaction_pct": "90"}}}
    )
    project.store(None)
    return project


@pytest.fixture
def example(lab):
    load_example()
    return Project.objects.get()


@pytest.fixture
def person(lab):
    def make(role, name=None, *, is_member=True):
        user = User(username=name or role, name=(name or role).capitalize(), role=role)
        user.set_password(PASSWORD)
        user.store(None)
        for project in Project.objects.all() if is_member else ():
            Membership(project=project, user=user).store(None)
        return Person(user)

    return make


@pytest.fixture
def technician(project, person):
    return person("technician")


@pytest.fixture
def reviewer(project, person):
    return person("reviewer")


@pytest.fixture
def site(project, technician):
    """Proctor P1, of 120 pcf at 10 %, and a gauge with its count for today. Gives a way to test."""
    base = f"/projects/{project.pk}"
    technician.save("/equipment/new/gauge/", name="G1", prescale="16", months="")
    technician.save(
        f"{base}/proctors/new/", proctor_id="P1", max_dry_density_pcf="120", optimum_water_pct="10"
    )
    technician.save(f"{base}/field/count/", gauge="G1", density_count="2500", moisture_count="650")

    def test(name, wet="127.6", **more):
        usual = {
            "location": "Sta 1+00",
            "zone": "road",
            "proctor_id": "P1",
            "water_content_pct": "10",
        }
        technician.save(f"{base}/field/new/", usual | more, test_id=name, wet_density_pcf=wet)
        return named(name)

    return test


@pytest.fixture
def approve(technician, reviewer):
    def both(*records):
        technician.act("submit", *records)
        assert "approved." in reviewer.act("approve", *records)

    return both


@pytest.fixture
def server(tmp_path):
    """A real one, not yet started."""
    own = Server(tmp_path / "lab")
    yield own
    own.stop()


@pytest.fixture
def new_phone(server, tmp_path):
    def make(width=390):
        phones.append(Phone(playwright, tmp_path / f"phone-{len(phones)}", server, width))
        return phones[-1]

    phones = []
    with sync_playwright() as playwright:
        yield make
        for phone in phones:
            phone.context.close()
    assert [fault for phone in phones for fault in phone.faults] == []
