"""Photographs, plans and pins, through the API and the pages."""

import io
from pathlib import Path

import pypdfium2
import pytest
import typst
from django.test import Client
from lab_support import file, fresh, issued, mistakes, named, picture
from PIL import Image

from hardpan.web.models import Record

HEIC = (Path(__file__).parent / "made-up.heic").read_bytes()  # Brown, with a blue band at the top.
TWO_PAGES = b"""#set page(width: 400pt, height: 200pt, fill: rgb("#ff0000"))
#page[] #page(fill: rgb("#00ff00"))[]"""


@pytest.fixture
def post(project, technician):
    token = technician.get(f"/projects/{project.pk}/site/copy.json").json()["token"]

    def send(path, body, key="", client=technician, **more):
        headers = {"Authorization": f"Bearer {token}", "Idempotency-Key": key}
        kind = {} if "image" in body else {"content_type": "application/json"}
        return client.post(f"/api/v1/projects/{project.pk}/{path}", body, headers=headers, **kind)

    return send


def image_at(person, url):
    return Image.open(io.BytesIO(person.get(url).content))


def test_a_phones_token_counts_only_beside_its_owners_sign_in(
    site, post, reviewer, technician, project
):
    notes = {"date": "2026-05-04", "weather": "Dry"}
    assert [
        post("days", notes, client=own).status_code for own in (Client(), reviewer, technician)
    ] == [401, 401, 200]
    assert technician.get(f"/api/v1/projects/{project.pk}").status_code == 401


def test_an_iphones_photograph_is_kept_as_it_came_and_shown_as_a_jpeg(site, post, technician):
    test = site("T1")
    sent = [
        post(f"field-tests/{test.pk}/photographs", {"image": file("IMG.HEIC", HEIC)}, "k")
        for _ in "12"
    ]
    assert [own.status_code for own in sent] == [201, 201]
    photo = Record.objects.get(kind="photo")
    shown = image_at(technician, f"/records/{photo.pk}/photograph/")
    assert (photo.head["file"][64:], shown.format, shown.size) == (".heic", "JPEG", (96, 64))
    assert shown.getpixel((40, 5))[2] > 150 > shown.getpixel((40, 50))[2]
    assert (
        f"/records/{photo.pk}/photograph/"
        in technician.get(test.get_absolute_url()).content.decode()
    )


@pytest.mark.parametrize("content", [b"not a picture", HEIC[:300], picture("JPEG")[:900]])
def test_a_broken_photograph_is_refused(site, post, content):
    response = post(f"field-tests/{site('T1').pk}/photographs", {"image": file("a.jpg", content)})
    assert (response.status_code, response.json()["detail"][0]["field"]) == (422, "image")


def test_a_photograph_may_be_larger_than_any_other_body(site, post):
    made = io.BytesIO()
    Image.effect_noise((1500, 1500), 90).save(made, "PNG")
    assert len(made.getvalue()) > 2_000_000
    assert (
        post(
            f"field-tests/{site('T1').pk}/photographs", {"image": file("a", made.getvalue())}
        ).status_code
        == 201
    )


def test_a_plan_is_a_page_of_a_pdf(project, technician):
    url, pdf = f"/projects/{project.pk}/plans/", typst.compile(TWO_PAGES)
    assert "page 2" in mistakes(technician.send(url, image=file("a.pdf", pdf), page="3"))["page"]
    assert "damaged" in mistakes(technician.send(url, image=file("a.pdf", pdf[:200])))["image"]
    technician.save(url, image=file("Grading.pdf", pdf), page="2")
    drawn = image_at(technician, f"{url}{named('Grading', 'plan').pk}/picture/")
    assert (drawn.size, drawn.getpixel((9, 9))[:2]) == ((3000, 1500), (0, 255))


def test_pins_print_where_they_were_placed(site, post, project, technician, reviewer, approve):
    technician.save(f"/projects/{project.pk}/plans/", image=file("Grading.png", picture()))
    plan, failed, unpinned = named("Grading", "plan").pk, site("T1", "121"), site("T2")
    assert post(f"field-tests/{failed.pk}/pin", {"plan": plan, "x": 1.5, "y": 0}).status_code == 422
    assert (
        post(f"field-tests/{failed.pk}/pin", {"plan": failed.pk, "x": 0, "y": 0}).status_code == 422
    )
    post(f"field-tests/{failed.pk}/pin", {"plan": plan, "x": "0.25", "y": "0.75"})
    approve(named("P1", "proctor"), failed, unpinned)
    report, text = issued(reviewer, project, first=failed.day, last=failed.day)
    assert "Not drawn: 1 of 2, with no pin on this plan" in text

    pdf = pypdfium2.PdfDocument(reviewer.get(f"/reports/{report.pk}/").content)
    page = pdf[len(pdf) - 1].render().to_pil().convert("RGB")
    pdf.close()

    def box_of(colour, within):
        def is_near(x, y):
            return max(abs(a - b) for a, b in zip(page.getpixel((x, y)), colour, strict=True)) < 6

        left, top, right, bottom = within
        across, down = zip(
            *((x, y) for x in range(left, right) for y in range(top, bottom) if is_near(x, y)),
            strict=True,
        )
        return min(across), min(down), max(across), max(down)

    left, top, right, bottom = ground = box_of((0x8A, 0x6A, 0x45), (0, 0, *page.size))
    cross = box_of((0xB3, 0x26, 0x1E), ground)
    assert ((cross[0] + cross[2]) / 2 - left) / (right - left) == pytest.approx(0.25, abs=0.01)
    assert ((cross[1] + cross[3]) / 2 - top) / (bottom - top) == pytest.approx(0.75, abs=0.01)

    moved = post(f"field-tests/{failed.pk}/pin", {"plan": plan, "x": "0.5", "y": "0.5"})
    assert (moved.status_code, fresh(report).is_outdated) == (409, False)


def test_two_peoples_notes_of_one_day_are_both_kept(post):
    def send(replaces, **notes):
        return post("days", {"date": "2026-05-04", "replaces": replaces, **notes}).json()[
            "readings"
        ]

    send({}, narrative="North.", weather="Dry")
    assert send({}, narrative="South.", weather="Dry")["narrative"] == "North.\nSouth."
    last = send({"narrative": "North.", "weather": "Dry"}, narrative="North, lift 2.")
    assert (last["narrative"], "weather" in last) == ("North, lift 2.\nSouth.", False)
