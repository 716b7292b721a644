"""What a request is told when the file store does not answer."""

import logging

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from hardpan.web.environment import API_PATH, StoreError
from hardpan.web.pages.problems import problem

_CAUSE = "The file store is out of reach. Nothing of this was saved. Try again in a moment."


class StoreOutages(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, StoreError):
            return None
        logging.getLogger("hardpan").error(
            "%s %s: %s", request.method, request.path, error.strerror
        )
        if request.path.startswith(API_PATH):
            return JsonResponse({"detail": [{"field": None, "message": _CAUSE}]}, status=503)
        return problem(request, 503, "The file store did not answer", _CAUSE)
