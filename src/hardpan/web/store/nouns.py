"""What people call each kind of record."""

NOUNS = {
    "field": "Field test",
    "proctor": "Proctor",
    "moisture": "Moisture content",
    "sample": "Sample",
    "standard-counts": "Standard count",
    "days": "Day's notes",
    "tares": "Tare",
    "saved-calibration": "Calibration",
    "mold": "Mold check",
    "equipment": "Check",
    "photo": "Photograph",
    "plan": "Site plan",
    "custody": "Custody step",
}


def noun_of(kind: str) -> str:
    return NOUNS.get(kind) or kind.replace("-", " ").capitalize()


def noun_within(kind: str) -> str:
    """As it is written inside a sentence."""
    return noun_of(kind) if kind == "proctor" else noun_of(kind).lower()
