"""What the lab record does with its records, apart from any page."""
