"""What the templates share."""

import datetime
import re
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BoundField
from django.middleware.csrf import get_token
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from hardpan.core.flags import Flag
from hardpan.core.units import Density
from hardpan.reports import wording
from hardpan.reports.wording import flag_word, result_word, title_of
from hardpan.web.models import Record, User
from hardpan.web.store import review
from hardpan.web.store.amendments import changed_results, changes_to_a_gauges_readings
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.nouns import noun_of

register = template.Library()
register.filter("noun", noun_of)
register.filter("title_of", title_of)
register.filter("word", result_word)
register.filter("values", values_of)
register.filter("seen", review.seen_mark)
register.filter("unit", wording.unit_text)
_WIDE = (
    "client",
    "specification",
    "basis",
    "place",
    "require",
    "kind",
    "paper",
    "count_rule",
    "location",
    "description",
    "reason",
    "note",
    "name",
    "address",
    "why",
    "caption",
    "projects",
    "file",
    "image",
    "notified",
    "form",
    "contractor",
    "weather",
    "laboratory",
)
# The readers' messages name the command line's options. These are the same things on the page.
_OPTIONS = (
    (r"--date-order(?: dmy, or mdy)?", "'Date order', below"),
    (r"--decimal comma, or --decimal point|--decimal", "'Decimal mark', below"),
    (r"give a sheet of tares with --tares", "tick 'Look up missing tares under Equipment', below"),
    (r"--encoding(?: \S+)?", "'Encoding', below"),
    (r'--map "(\w+)=HEADER"', r"\1, under 'Correct it to'"),
    (r'--map "(\w+)=[^"]*"', r"\1"),
    (r"--map", "'Correct it to'"),
    (r" To leave it out, list it under \[reading\] skip in job\.toml\.", ""),
)


@register.simple_tag(takes_context=True)
def guard(context: Any) -> SafeString:
    """A form's hidden fields: against forgery, being stored twice, and lost edits."""
    return format_html(
        '<input type="hidden" name="csrfmiddlewaretoken" value="{}">'
        '<input type="hidden" name="once" value="{}"><input type="hidden" name="version" '
        'value="{}">',
        get_token(context["request"]),
        secrets.token_hex(16),
        getattr(context.get("thing") or context.get("record"), "version", 0),
    )


@register.filter
def figures(record: Record) -> dict[str, Any]:
    return values_of(record.figures)


@register.filter
def n(value: object) -> str:
    """A figure with the digits that the core gave it, and no unit."""
    value = value.value if isinstance(value, Density) else value
    return (
        f"{value:f}"
        if isinstance(value, Decimal)
        else "\N{EN DASH}"
        if value in (None, "")
        else str(value)
    )


@register.filter
def worth_telling(flags: Iterable[Flag]) -> list[Flag]:
    return [flag for flag in flags or () if flag.severity != "note"]


@register.filter
def shown_to(flags: Iterable[Flag], user: User) -> list[Flag]:
    """What is merely absent is said once, in the audit. A doubt is for the laboratory alone."""
    hidden = ("absent",) if user.can_enter else ("absent", "doubt")
    return [flag for flag in flags or () if flag.effect not in hidden]


@register.filter
def but_holds(flags: Iterable[Flag]) -> list[Flag]:
    return [flag for flag in flags or () if not flag.holds]


@register.filter
def holding(flags: Iterable[Flag]) -> list[str]:
    return list(dict.fromkeys(flag.title for flag in flags or () if flag.holds))


register.filter(flag_word)
register.filter("gauge_changes", changes_to_a_gauges_readings)


@register.filter
def reasons(test: Any) -> list[str]:
    """Of a result or its figures. A part that is on hold is explained by its holds."""
    own = test if isinstance(test, dict) else vars(test)
    is_held = any(flag.holds and flag.severity != "error" for flag in own["flags"])
    parts = (
        p for p in ("density", "water") if not is_held or own[f"{p}_verdict"] != "undetermined"
    )
    return list(dict.fromkeys(own[f"{part}_reason"] for part in parts))


@register.filter
def width(field: BoundField) -> str:
    if field.widget_type == "textarea":
        return "whole"
    is_proctor_list = field.name == "proctor_id" and field.widget_type == "select"
    return "wide" if field.name in _WIDE or is_proctor_list else ""


@register.filter
def in_a_cell(field: BoundField, number: int) -> SafeString:
    return field.as_widget(attrs={"aria-label": f"{field.label}, row {number}"})


@register.filter
def for_the_page(message: str) -> str:
    for option, words in _OPTIONS:
        message = re.sub(option, words, message)
    return message


@register.simple_tag
def badge(word: str, words: str = "", kind: str = "field") -> SafeString:
    words = words or result_word(word, kind).capitalize()
    return format_html('<span class="badge {}">{}</span>', word, words)


@register.filter
def under(found: Mapping[Any, Any], key: Any) -> Any:
    return found.get(key) if found else None


@register.filter
def improvements(record: Record) -> list[dict[str, Any]]:
    return [
        own
        | {
            "at": datetime.datetime.fromisoformat(own["at"]),
            "values": changed_results(own["before"], own["after"]),
        }
        for own in record.improvements
    ]


@register.simple_tag
def link(name: str, words: str, current: str, own: str = "", *arguments: object) -> SafeString:
    here = SafeString(' aria-current="page"' * (current == (own or name)))
    return format_html('<a href="{}"{}>{}</a>', reverse(name, args=arguments), here, words)


@register.simple_tag
def in_place(swap: str = "outerHTML show:window:top") -> SafeString:
    """Sent without leaving the page, so that a dropped connection loses nothing."""
    return format_html(
        'hx-boost="true" hx-target="#page" hx-select="#page" hx-swap="{}" hx-sync="this:drop" '
        'hx-disinherit="*"',
        swap,
    )


@register.filter
def caption(record: Record) -> str:
    said = (
        record.head.get(key)
        for key in (
            "date",
            "location",
            "zone",
            "proctor_id" if record.kind == "field" else "description",
        )
    )
    return " · ".join(filter(None, (*said, str(record.entered_by or ""))))


@register.filter
def own_flags(sample: dict[str, Any]) -> list[Flag]:
    """Those that its specimens do not show already."""
    shown = {flag.code for tin in sample["specimens"] for flag in tin["flags"]}
    return [flag for flag in sample["flags"] if flag.code not in shown]


@register.filter
def unless_unfinished(flags: Iterable[Flag], record: Record) -> list[Flag]:
    """A curve that is still being run has no peak, and that is no error."""
    usual = (
        ("peak-not-bracketed", "too-few-points", "pending") if record.result == "pending" else ()
    )
    return [replace(flag, severity="note") if flag.code in usual else flag for flag in flags]
