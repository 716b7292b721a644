"""The pages of the lab record."""
