"""Choosing to mail a report, and the outbox's page."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from hardpan.core.errors import HardpanError
from hardpan.web.models import Mail, Project
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, REVIEWER, Request, load_project, page, show
from hardpan.web.pages.lists import PAGE
from hardpan.web.store import outbox
from hardpan.web.store.writing import RefusedError


def addresses_in(text: str) -> list[str]:
    return list({own.casefold(): own for own in re.split(r"[\s,;]+", text) if own}.values())


def obstacle_to_mail(project: Project) -> str:
    try:
        if not outbox.server():
            return "No mail server is set up, so download the report and send it yourself."
    except HardpanError as problem:
        return f"The mail server's setting is wrong, so download the report instead. {problem}"
    return (
        "" if project.mailing_list else "To email reports, give the project's list under Settings."
    )


class MailForm(form_parts.Form):
    def __init__(self, data: Any, project: Project, prefix: str | None = None) -> None:
        super().__init__(data, prefix=prefix)
        self.obstacle, self._list = obstacle_to_mail(project), addresses_in(project.mailing_list)
        if not self.obstacle:
            self.fields["mails"] = forms.BooleanField(
                label=f"Email it to {', '.join(self._list)}", required=False
            )

    def addresses(self) -> list[str]:
        return self._list if self.cleaned_data.get("mails") else []


@page(REVIEWER, load_project, FORM)
def listed(request: Request, project: Project) -> HttpResponse:
    every, obstacle = Mail.objects.filter(report__project=project), obstacle_to_mail(project)
    if request.method == "POST":
        number = access.whole_number(request.POST.get("report") or request.POST.get("again"))
        if "again" in request.POST:
            mail = get_object_or_404(every.filter(sent_at=None), pk=number)
            every.filter(pk=mail.pk, sent_at=None).update(due_at=timezone.now())
        elif obstacle:
            raise RefusedError(obstacle)
        else:
            report = get_object_or_404(project.reports, pk=number)
            outbox.add(report, addresses_in(project.mailing_list), request.user)
        messages.success(request, "It will be sent in a moment.")
        return redirect("outbox", project.pk)
    shown = Paginator(every.select_related("report", "entered_by").order_by("-pk"), PAGE)
    return show(
        request,
        "outbox",
        project,
        tab="reports",
        obstacle=obstacle,
        shown=shown.get_page(request.GET.get("page")),
    )
