"""The pages that say what went wrong. They need no database, which may be what went wrong."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string


class Problem(HttpResponse):
    def __init__(self, markup: str, status: int, cause: str) -> None:
        super().__init__(markup, status=status)
        self.cause = cause


def problem(
    request: HttpRequest, status: int, title: str, cause: str, link: str = ""
) -> HttpResponse:
    if request.headers.get("HX-Request"):  # The page stays as it is, and shows this.
        return HttpResponse(f"{title}. {cause}", "text/plain; charset=utf-8", status)
    context = {"title": title, "cause": cause, "link": link}
    return Problem(render_to_string("problem.html", context), status, cause)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = "If you reached the lab by a new name or address, set HARDPAN_URL to it on the server."
    return problem(request, 400, "That request cannot be used", cause)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 403, "Your role does not allow this", "Ask an administrator.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return problem(request, 404, "There is no such page", "Or it is not one that you may see.")


def fault(request: HttpRequest) -> HttpResponse:
    cause = "Nothing of this was saved. The server's log has the details; please report them."
    return problem(request, 500, "Hardpan has a fault", cause)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    cause = "Nothing was saved. Open the page afresh, with cookies allowed, and send it again."
    return problem(request, 403, "That form is out of date", cause)
