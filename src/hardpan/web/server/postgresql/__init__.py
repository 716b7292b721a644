"""Django's PostgreSQL backend, which here keeps the order of JSON keys as SQLite does."""
