"""The forms of the lab record."""
