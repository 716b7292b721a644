"""Files as people keep them, turned into readings."""
