"""Who is calling, what they may do, and that a POST is stored once."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache.backends.filebased import FileBasedCache
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from ninja.errors import HttpError
from ninja.security import HttpBearer

from hardpan.web.api.bodies import as_json
from hardpan.web.models import Answer, Project, Token, User
from hardpan.web.store import tokens
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.calculation.protection import projects_of
from hardpan.web.store.locks import Needs
from hardpan.web.store.writing import BusyError, writing

MOST_MISSES, MISSES_WITHIN_S = 10, 60
LONGEST_KEY = 200


def _count_a_miss(address: str) -> None:
    """They are kept in files, which all of a server's processes see."""
    kept, now = FileBasedCache(str(settings.DATA_FOLDER / "cache" / "misses"), {}), time.time()
    misses = [then for then in kept.get(address, ()) if now - then < MISSES_WITHIN_S]
    if len(misses) >= MOST_MISSES:
        raise HttpError(429, "Too many tokens were wrong. Wait a minute.")
    with suppress(OSError):  # A full disk does not make a wrong token a server's error.
        kept.set(address, [*misses, now], MISSES_WITHIN_S)


class Call(HttpRequest):
    auth: Token


class Bearer(HttpBearer):
    """A good token always works, so that one bad client cannot shut out a whole office."""

    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        if found := tokens.token_for(token):
            return found
        if token.startswith("phone_"):  # One whose sign-in has ended is no guess at a token.
            user = request.user
            is_own = isinstance(user, User) and constant_time_compare(
                token, tokens.phone_token(user)
            )
            return Token(user=user) if is_own else None
        _count_a_miss(request.META.get("REMOTE_ADDR", ""))
        return None


def answer(content: Any, status: int = 200) -> HttpResponse:
    return HttpResponse(as_json(content), "application/json", status)


def project_for(call: Call, number: int, role: str = User.Role.GUEST) -> Project:
    """To an outsider, it does not exist."""
    if not (project := projects_of(call.auth.user).filter(pk=number).first()):
        raise HttpError(404, "There is no such project.")
    if project.is_importing:
        raise BusyError(project)
    if not call.auth.user.is_at_least(role):
        raise HttpError(403, "A guest may read only approved tests and issued reports.")
    return project


def written(
    call: Call,
    number: int,
    body: Any,
    write: Callable[[Project], HttpResponse],
    needs: Needs | None = None,
) -> HttpResponse:
    """The answer is stored with the write, under its lock, so neither is ever without the other."""
    key = call.headers.get("Idempotency-Key", "") if call.method == "POST" else ""
    if len(key) > LONGEST_KEY:
        raise HttpError(400, f"An Idempotency-Key may be {LONGEST_KEY} characters at most.")
    user = call.auth.user
    own_key, request = digest_of([user.pk, key]), digest_of([call.path, body])
    project_for(call, number, User.Role.TECHNICIAN)  # An outsider may not even hold its lock.
    with writing(needs or Needs(number)), tracked(user):
        project = project_for(call, number, User.Role.TECHNICIAN)
        if call.auth.is_read_only:
            raise HttpError(403, "This token may only read.")
        if key and (earlier := Answer.objects.filter(key=own_key).first()):
            if earlier.request != request:
                raise HttpError(422, "This Idempotency-Key was used for another request.")
            return HttpResponse(earlier.body, "application/json", earlier.status)
        response = write(project)
        if key:
            said = {"status": response.status_code, "body": response.content.decode()}
            Answer.objects.create(key=own_key, request=request, **said)
    return response
