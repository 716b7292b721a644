"""Background jobs: the worker that runs them, and the pages that show them."""
