"""Django's settings, all from the environment and the data folder."""

import datetime
import hashlib
from pathlib import Path

from hardpan.web import environment

DATA_FOLDER = environment.data_folder()
PUBLIC_URL = environment.public_url()
_is_https = PUBLIC_URL.startswith("https:")

DEBUG = False
SECRET_KEY = environment.secret_key()
# Cookies ignore the port, so each lab on a host names its own.
_mark = hashlib.sha256(f"cookies {SECRET_KEY}".encode()).hexdigest()[:10]
SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = f"hardpan_session_{_mark}", f"hardpan_csrf_{_mark}"
MESSAGE_COOKIE_NAME = f"hardpan_messages_{_mark}"
MESSAGE_STORAGE = "hardpan.web.server.identity.Messages"
LAB_ID = _mark  # Until the lab is opened: see `server.identity`.
STORAGES = {
    "default": environment.file_store(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
DATABASES = {"default": environment.database()}
DATABASE_ROUTERS = ["hardpan.web.server.routing.QueueOnlyInTheLab"]
ALLOWED_HOSTS = environment.allowed_hosts()
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
CSRF_FAILURE_VIEW = "hardpan.web.pages.problems.stale_form"
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = _is_https
SECURE_HSTS_SECONDS = 31_536_000 * _is_https
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5_000
DATA_UPLOAD_MAX_NUMBER_FILES = 100

INSTALLED_APPS = [
    "hardpan.web.apps.LabConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "ninja",  # For the API page's own scripts, so that none is fetched from elsewhere.
    "simple_history",
    "axes",
    "django_tasks_db",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "hardpan.web.server.middleware.Guards",
    "hardpan.web.server.store_outages.StoreOutages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "hardpan.web.server.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "hardpan.web.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": sorted(Path(__file__).parent.glob("*/templates")),
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["hardpan.web.pages.tags", "hardpan.web.server.identity"],
        },
    }
]
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_ALLOW_ALL_ORIGINS = False

AUTH_USER_MODEL = "lab.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL, LOGIN_REDIRECT_URL, LOGOUT_REDIRECT_URL = "sign-in", "projects", "sign-in"
# By name and address together, so that one person's mistakes do not lock out a whole site.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = datetime.timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
AXES_VERBOSE = False

SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True
SIMPLE_HISTORY_HISTORY_ID_USE_UUID = False
USE_I18N, USE_TZ, TIME_ZONE = False, True, "UTC"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "ERROR"},
    "loggers": {
        **{name: {"level": "WARNING"} for name in ("axes", "hardpan", "waitress")},
        "django": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},  # It warns whenever a request waits for a thread.
    },
}
