"""Long work, done a little at a time so that nobody else waits for it."""
