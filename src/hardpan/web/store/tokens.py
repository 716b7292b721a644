"""API tokens: made once, kept as digests, and revoked."""

import hashlib
import secrets

from django.utils import timezone
from django.utils.crypto import salted_hmac

from hardpan.web.models import Token, User


def _digest(secret: str) -> str:
    """256 random bits cannot be guessed, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_token(user: User, name: str, *, is_read_only: bool) -> str:
    secret = f"hardpan_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, digest=_digest(secret), is_read_only=is_read_only)
    return secret


def token_for(secret: str) -> Token | None:
    usable = Token.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
    return usable.filter(digest=_digest(secret)).first()


def phone_token(user: User) -> str:
    """For the site page's queue. It counts only beside that user's sign-in, and ends with it."""
    return f"phone_{salted_hmac('hardpan phone', str(user.pk), algorithm='sha256').hexdigest()}"


def revoke(user: User, number: int) -> None:
    user.tokens.filter(pk=number, revoked_at=None).update(revoked_at=timezone.now())
