"""The lab record's settings for the tests. HARDPAN_DATABASE_URL runs them on PostgreSQL."""

from hardpan.web.settings import *  # noqa: F403

SECRET_KEY = "only for the tests"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
