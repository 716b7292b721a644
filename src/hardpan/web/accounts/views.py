"""Signing in, the first administrator, people, and the laboratory's own settings."""

from typing import Any

from axes.utils import reset
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.db import connection
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.views.decorators.http import require_POST

from hardpan.web.accounts.forms import (
    AccountForm,
    LabForm,
    PasswordForm,
    PersonForm,
    SignInForm,
    SigningForm,
    TokenForm,
)
from hardpan.web.models import Lab, Membership, User
from hardpan.web.pages import form_parts
from hardpan.web.pages.access import (
    ADMINISTRATOR,
    FORM,
    REVIEWER,
    Request,
    data_of,
    explained,
    page,
    show,
    whole_number,
)
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.previews import previewed
from hardpan.web.store import history, images, tokens
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.locks import Needs
from hardpan.web.store.writing import writing

sign_in = LoginView.as_view(template_name="sign_in.html", authentication_form=SignInForm)


def _setup_token() -> str:
    return salted_hmac("hardpan first administrator", "", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str:
    """The link that makes the first administrator; empty once there is anyone."""
    return "" if User.objects.exists() else reverse("setup", args=[_setup_token()])


def set_password(person: User, password: str, by: User | None) -> None:
    person.set_password(password)
    person.store(by, "A password was set." if person.pk else "")
    reset(username=person.username)


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    with writing(Needs()):
        if User.objects.exists() or not constant_time_compare(token, _setup_token()):
            raise Http404
        form = AccountForm(data_of(request), instance=User(role=User.Role.ADMINISTRATOR))
        form.fields["time_zone"] = form_parts.choice("Time zone", form_parts.time_zones())
        form.fields["time_zone"].widget.attrs["data-guess-zone"] = True
        form.initial["time_zone"] = "UTC"
        if not form.is_valid():
            return render(request, "setup.html", {"form": form})
        set_password(form.instance, form.cleaned_data["new_password"], None)
        lab = Lab.objects.get()
        lab.time_zone = form.cleaned_data["time_zone"]
        lab.store(form.instance)
    auth.login(request, form.instance, "django.contrib.auth.backends.ModelBackend")
    return redirect("projects")


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM lab_lab")
    return HttpResponse("ok\n", "text/plain")


@page(methods=FORM)
def account(request: Request) -> HttpResponse:
    form = PasswordForm(data_of(request))
    if form.is_valid():
        if request.user.check_password(form.cleaned_data["old_password"]):
            person = User.objects.get(pk=request.user.pk)
            set_password(person, form.cleaned_data["new_password"], person)
            auth.update_session_auth_hash(request, person)
            messages.success(request, "Your password is changed.")
            return redirect("projects")
        form.add_error("old_password", "This is not your password.")
    return _account_page(request, form)


def _account_page(request: Request, form: PasswordForm, secret: str = "") -> HttpResponse:
    own = request.user.tokens.filter(revoked_at=None).order_by("pk")
    context = {"form": form, "token_form": TokenForm(), "tokens": own, "secret": secret}
    return show(request, "account", None, area="account", **context)


@require_POST
def api_tokens(request: Request) -> HttpResponse:
    """It answers with the page itself, so that a new token is kept nowhere but on that screen."""
    form = TokenForm(request.POST)
    with writing(Needs()):
        if "revoke" in request.POST:
            tokens.revoke(request.user, whole_number(request.POST["revoke"]))
            messages.success(request, "The token is revoked.")
        elif form.is_valid():
            secret = tokens.new_token(request.user, **form.cleaned_data)
            return _account_page(request, PasswordForm(), secret)
    return redirect("account")


@page(REVIEWER, methods=FORM)
def signing(request: Request) -> HttpResponse:
    person = User.objects.get(pk=request.user.pk)
    form = SigningForm(data_of(request), request.FILES or None, instance=person)
    if form.is_valid():
        with explained(form):
            if image := form.cleaned_data["image"]:
                person.signature = images.store_small_copy(image.read())
            elif form.cleaned_data["removes_image"]:
                person.signature = None
            person.store(person)
            messages.success(request, "Saved.")
            return redirect("signing")
    note = "Your signature's image is stored." * bool(person.signature_id)
    return show(request, "form", form=form, title="How I sign reports", note=note, area="account")


@page(ADMINISTRATOR)
def people(request: Request) -> HttpResponse:
    everyone = User.objects.order_by("-is_active", "username").prefetch_related(
        "memberships__project"
    )
    return show(request, "people", people=everyone, area="people")


def _set_projects(person: User, projects: Any, by: User) -> None:
    held = {membership.project_id: membership for membership in person.memberships.all()}
    wanted = {project.pk for project in projects}
    for number in wanted | held.keys():
        membership = held.get(number) or Membership(
            project_id=number, user=person, is_current=False
        )
        if membership.is_current != (number in wanted):
            membership.is_current = number in wanted
            membership.store(by)


@page(ADMINISTRATOR, methods=FORM)
def person(request: Request, number: int | None = None) -> HttpResponse:
    own = get_object_or_404(User, pk=number) if number else User()
    title, form = str(own) or "New person", PersonForm(data_of(request), own)
    if form.is_valid():
        with explained(form):
            check_version(own, request)
            if password := form.cleaned_data["new_password"]:
                set_password(own, password, request.user)
                if own == request.user:
                    auth.update_session_auth_hash(request, own)
            else:
                own.store(request.user)
            _set_projects(own, form.cleaned_data["projects"], request.user)
            messages.success(request, f"Saved {own}.")
            return redirect("people")
    changes = history.changes(own) if own.pk else ()
    return show(request, "form", form=form, title=title, thing=own, changes=changes, area="people")


def _needs_of_the_lab(request: Request) -> Needs | None:
    return Needs() if request.POST.get("count_rule") == Lab.objects.get().count_rule else None


@page(ADMINISTRATOR, methods=FORM, needs=_needs_of_the_lab)
def laboratory(request: Request) -> HttpResponse:
    lab = Lab.objects.get()
    rule, form = lab.count_rule, LabForm(data_of(request), request.FILES or None, instance=lab)
    if form.is_valid():
        with explained(form):
            check_version(lab, request)
            if image := form.cleaned_data["image"]:
                lab.logo = images.store_small_copy(image.read())
            if mark := form.cleaned_data["mark"]:
                lab.accreditation_mark = images.store_small_copy(mark.read())
            elif form.cleaned_data["removes_mark"]:
                lab.accreditation_mark = None
            lab.store(request.user)
            if lab.count_rule != rule:
                with (
                    previewed(request, form),
                    tracked(request.user, "the rule for standard counts"),
                ):
                    recalculation.recalculate_all()
            messages.success(request, "Saved.")
            return redirect("laboratory")
    lab = Lab.objects.get()
    changes = history.changes(lab)
    return show(
        request,
        "form",
        form=form,
        title="Laboratory",
        thing=lab,
        changes=changes,
        area="laboratory",
    )
