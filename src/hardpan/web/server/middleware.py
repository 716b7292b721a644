"""What holds for every request: sign-in, the content policy, and a word when storage fails."""

import errno
import logging
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from hardpan.web.environment import API_PATH, MOST_API_BYTES, MOST_UPLOAD_BYTES
from hardpan.web.pages.problems import problem

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; manifest-src 'self'; worker-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)
# Swagger's page styles its own elements, and has its icons inline.
_API_POLICY = POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'").replace(
    "img-src 'self'", "img-src 'self' data:"
)
_FORM_BYTES = 100_000


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith(API_PATH)


def _api_problem(status: int, cause: str) -> HttpResponse:
    return JsonResponse({"detail": [{"field": None, "message": cause}]}, status=status)


def _problem(request: HttpRequest, status: int, title: str, cause: str) -> HttpResponse:
    return (
        _api_problem(status, cause) if _is_api(request) else problem(request, status, title, cause)
    )


class Guards:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        timezone.deactivate()
        length = str(request.META.get("CONTENT_LENGTH", ""))
        size = int(length) if length.isdecimal() else 0
        most = (
            MOST_UPLOAD_BYTES + _FORM_BYTES
            if request.path.endswith("/photographs")
            else MOST_API_BYTES
        )
        if _is_api(request) and size > most:
            cause = f"A body may be {most:,} bytes at most."
            response: HttpResponse = _api_problem(413, cause)
        elif size > MOST_UPLOAD_BYTES + _FORM_BYTES:
            cause = f"A file may be {MOST_UPLOAD_BYTES // 10**6} MB at most. Nothing was saved."
            response = problem(request, 413, "That file is too large", cause)
        else:
            response = self._get_response(request)
        response.headers.setdefault(
            "Content-Security-Policy", _API_POLICY if _is_api(request) else POLICY
        )
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG)
        if not is_full and not isinstance(error, OperationalError):
            return None
        logging.getLogger("hardpan").error("%s %s: %s", request.method, request.path, error)
        if is_full or any(words in str(error) for words in ("is full", "No space", "disk I/O")):
            cause = (
                "The server's disk is full, or cannot be written to. Nothing of this was "
                "saved, and "
                "what was saved before is safe. Free some space, then send it again."
            )
            return _problem(request, 507, "The disk is full", cause)
        cause = "The database is busy or out of reach. Wait a moment, then send it again."
        return _problem(request, 503, "The database did not answer", cause)


class SignInRequired(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, *view: Any) -> Any:
        """The API takes a token, and never a browser's sign-in alone."""
        return None if _is_api(request) else super().process_view(request, *view)

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        if request.headers.get("HX-Request"):
            # The sign-in page must not take the place of a form that has been filled in.
            cause = "Sign in again in another tab, then send this again."
            return problem(request, 401, "You are signed out", cause)
        return super().handle_no_permission(request, view_func)
