from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import include, path

from hardpan.web.accounts import views as accounts
from hardpan.web.api import routes, site_routes  # noqa: F401  They add themselves to the API.
from hardpan.web.api.interface import api
from hardpan.web.audit import views as audit
from hardpan.web.background import views as background
from hardpan.web.bench import views as bench
from hardpan.web.equipment import views as equipment
from hardpan.web.field import days, gauge_records
from hardpan.web.field import views as field
from hardpan.web.imports import views as imports
from hardpan.web.imports import whole_jobs
from hardpan.web.pages import lists, problems
from hardpan.web.plans import views as plans
from hardpan.web.proctors import choosing
from hardpan.web.proctors import views as proctors
from hardpan.web.projects import settings, start
from hardpan.web.projects import views as projects
from hardpan.web.records import charts, names, photographs
from hardpan.web.records import views as records
from hardpan.web.reports import mailing
from hardpan.web.reports import views as reports
from hardpan.web.review import holds
from hardpan.web.review import views as review
from hardpan.web.samples import views as samples
from hardpan.web.site import views as site

handler400, handler403 = problems.bad_request, problems.forbidden
handler404, handler500 = problems.not_found, problems.fault
_LISTS = {
    "field": "field",
    "proctor": "proctors",
    "moisture": "water-contents",
    "sample": "samples",
}

_OF_A_PROJECT = [
    path("", projects.overview, name="project"),
    path("settings/", settings.project_settings, name="project-settings"),
    path("zones/new/", settings.new_zone, name="new-zone"),
    path("site/", site.site, name="site"),
    path("site/copy.json", site.copy, name="site-copy"),
    path("plans/", plans.listed, name="plans"),
    path("plans/<int:number>/picture/", plans.picture, name="plan-picture"),
    path("charts/<slug:name>.svg", charts.of_project, name="project-chart"),
    *(
        path(f"{part}/", lists.listed, {"kind": kind}, f"list-{kind}")
        for kind, part in _LISTS.items()
    ),
    path("field/new/", field.new_test, name="new-test"),
    path("field/count/", field.new_count, name="new-count"),
    path("field/places/", gauge_records.places, name="gauge-places"),
    path("days/", days.notes, name="day-notes"),
    path("days/review/", days.review, name="day-review"),
    path("proctors/new/", proctors.new_proctor, name="new-proctor"),
    path("samples/new/", samples.new_sample, name="new-sample"),
    path("bench/", bench.tray, name="bench"),
    path("review/", review.queue, name="review"),
    path("review/act/", review.act, name="act"),
    path("audit/", audit.audit, name="audit"),
    path("audit/close/", audit.close, name="close-finding"),
    path("audit/settings/", audit.audit_settings, name="audit-settings"),
    path("imports/", imports.uploads, name="uploads"),
    path("reports/", reports.reports, name="reports"),
    path("outbox/", mailing.listed, name="outbox"),
    path("job.zip", reports.job_folder, name="job-folder"),
]
_OF_A_RECORD = [
    path("", records.detail, name="record"),
    path("edit/", records.edit, name="edit"),
    path("rename/", names.of_record, name="rename"),
    path("void/", records.void, name="void"),
    path("restore/", records.restore, name="restore"),
    path("accept/", holds.accept, name="accept"),
    path("report/", records.record_report, name="record-report"),
    path("choose/", choosing.choose, name="choose"),
    path("choice.svg", choosing.preview, name="choice-chart"),
    path("chart.svg", charts.of_record, name="record-chart"),
    path("label/", samples.label, name="label"),
    path("custody/", samples.custody_form, name="custody"),
    path("photograph/", photographs.photograph, name="photograph"),
]
_OF_AN_ITEM = [
    path("", equipment.detail, name="item"),
    path("edit/", equipment.edit_item, name="edit-item"),
    path("rename/", names.of_item, name="rename-item"),
    path("check/", equipment.new_check, name="new-check"),
    path("certificate/", equipment.new_certificate, name="new-certificate"),
    path("count/", equipment.new_count, name="item-count"),
    path("chart.svg", charts.of_gauge, name="item-chart"),
]
urlpatterns = [
    path("", projects.projects, name="projects"),
    path("projects/new/", settings.new_project, name="new-project"),
    path("start/", start.start, name="start"),
    path("projects/import/", whole_jobs.upload, name="import-job"),
    path("projects/import/<str:ticket>/", whole_jobs.preview, name="preview-job"),
    path("projects/<int:pk>/", include(_OF_A_PROJECT)),
    path("records/<int:pk>/", include(_OF_A_RECORD)),
    path("acceptances/<int:pk>/withdraw/", holds.withdraw, name="withdraw"),
    path("oven/", bench.oven, name="oven"),
    path("container/", bench.container, name="container"),
    path("least-mass/", samples.least_mass_for, name="least-mass"),
    path("equipment/", equipment.listed, name="equipment"),
    path("equipment/new/<slug:kind>/", equipment.new_item, name="new-item"),
    path("equipment/<int:pk>/", include(_OF_AN_ITEM)),
    path("imports/<int:pk>/", imports.upload, name="upload"),
    path("imports/<int:pk>/file/", imports.original, name="upload-file"),
    path("reports/<int:pk>/", reports.issued, name="report"),
    path("reports/<int:pk>/amend/", reports.amend, name="amend-report"),
    path("background/<int:pk>/", background.job, name="background-job"),
    path("static/site/<slug:edition>/<path:name>", site.site_file, name="site-file"),
    path("service-worker.js", site.service_worker, name="service-worker"),
    path("manifest.json", site.manifest, name="manifest"),
    path("verify/", reports.verify, name="verify"),
    path("people/", accounts.people, name="people"),
    path("people/new/", accounts.person, name="new-person"),
    path("people/<int:number>/", accounts.person, name="person"),
    path("laboratory/", accounts.laboratory, name="laboratory"),
    path("account/", accounts.account, name="account"),
    path("account/signing/", accounts.signing, name="signing"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("setup/<slug:token>/", accounts.setup, name="setup"),
    path("account/tokens/", accounts.api_tokens, name="api-tokens"),
    path("api/v1/", api.urls),
    path("health/", accounts.health, name="health"),
]
