"""A job's readings and specification, turned into every result and verdict."""
