"""What tells a browser this lab from another on the same host."""

import hashlib

from django import template
from django.conf import settings
from django.contrib.messages.storage import cookie, fallback, session
from django.utils.html import format_html
from django.utils.safestring import SafeString

from hardpan.web.models import Lab

register = template.Library()


class _MessageCookie(cookie.CookieStorage):
    cookie_name = settings.MESSAGE_COOKIE_NAME


class Messages(fallback.FallbackStorage):
    """Django has no setting for the name of this cookie."""

    storage_classes = (_MessageCookie, session.SessionStorage)


def identify() -> None:
    """By the moment it was made, so a phone's unsent tests still belong to it after a restore."""
    if first := Lab.history.order_by("history_id").first():
        settings.LAB_ID = hashlib.sha256(first.history_date.isoformat().encode()).hexdigest()[:10]


@register.simple_tag
def lab_attributes() -> SafeString:
    """For scripts. It needs neither a request nor the database, as an error page has none."""
    return format_html(
        'data-lab="{}" data-csrf-cookie="{}"', settings.LAB_ID, settings.CSRF_COOKIE_NAME
    )
