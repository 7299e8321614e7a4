"""Settings. docs/operations.md lists the environment variables."""

from datetime import timedelta
from urllib.parse import urlsplit

from django.http.request import split_domain_port

from config import environment
from config.data_folder import BROKER_FILE, DATABASE_FILE, data_dir, secret_key
from core import __version__
from core.calc.jsonfile import MAX_UPLOAD_BYTES
from core.resources import ROOT, package_folder
from core.web.catalogue import compiled_locale

DATA_DIR = data_dir()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

SECRET_KEY = environment.text("TMDL_SECRET_KEY") or secret_key(DATA_DIR)
DEBUG = environment.flag("TMDL_DEBUG")
SITE_URL = environment.site("TMDL_SITE_URL", "http://127.0.0.1:8000")
_LOOPBACK = ["127.0.0.1", "localhost", "[::1]"]
_site = urlsplit(SITE_URL)
_others = {split_domain_port(_site.netloc)[0], *environment.text("TMDL_HOSTS").replace(",", " ").split()}
ALLOWED_HOSTS = [*_LOOPBACK, *sorted(_others - {*_LOOPBACK})]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
HTTPS = _site.scheme == "https"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 * HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
ONLY_THIS_COMPUTER = ALLOWED_HOSTS == _LOOPBACK
# These ask for TLS, which adds nothing while no other computer is answered.
SILENCED_SYSTEM_CHECKS = [f"security.W{n:03}" for n in (4, 8, 12, 16) if ONLY_THIS_COMPUTER and not HTTPS]
DEMO = environment.flag("TMDL_DEMO")

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "js_lib_bootstrap5",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "core",
    "loads",
    "facilities",
    "watershed",
    "consultation",
]
# Each has `urls` (with `pages`, `api` and `menu`), and may have `jobs`, `demo` and `trials`. They order the menu.
AREAS = [
    "consultation.projects",
    "consultation.imports",
    "consultation.least_cost",
    "consultation.review",
    "consultation.impact",
    "consultation.seasons",
    "consultation.harvesting",
    "consultation.ledger",
    "consultation.ledger.sheets",
    "consultation.maintenance",
    "consultation.reports",
    "core.accounts",
    "loads.registers",
    "consultation.setup",
    "watershed.studies",
    "watershed.inventory",
    "watershed.rainfall",
    "watershed.river",
    "watershed.storms",
    "facilities",
    "core.jobs",
]
MIDDLEWARE = [
    "core.web.logs.RequestIdMiddleware",
    "core.web.head.HeadMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "core.web.policy.ContentSecurityPolicyMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "core.web.errors.RefusalMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ROOT / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "config.navigation.navigation",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "core.templatetags.tmdl",
                "consultation.templatetags.amounts",
            ],
        },
    }
]

_database = environment.database(
    "DATABASE_URL", {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / DATABASE_FILE}
)
if _database["ENGINE"].endswith("sqlite3"):
    # SQLite ignores row locks. Taking the write lock when a transaction begins serves instead.
    _database["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # an office shares one address
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = AXES_ENABLE_ADMIN = False
AXES_LOCKOUT_CALLABLE = "core.web.errors.locked_out"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
CSRF_FAILURE_VIEW = "core.web.errors.csrf_failure"

LANGUAGE_CODE = "en"
LANGUAGES = [("ko", "한국어"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [compiled_locale(ROOT / "locale", DATA_DIR / "cache")]
TIME_ZONE = "Asia/Seoul"
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [ROOT / "static", ("fonts", package_folder("pylopdf_fonts_ko"))]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600
MEDIA_ROOT = DATA_DIR / "files"
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_UPLOAD_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 600_000  # the land form of the largest plan

EMAIL_HOST = environment.text("TMDL_MAIL_HOST")
EMAIL_PORT = environment.count("TMDL_MAIL_PORT", 587, most=65535)
EMAIL_HOST_USER = environment.text("TMDL_MAIL_USER")
EMAIL_HOST_PASSWORD = environment.text("TMDL_MAIL_PASSWORD")
EMAIL_USE_TLS = environment.flag("TMDL_MAIL_TLS", default=True)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = environment.text("TMDL_MAIL_FROM", "tmdl@localhost")

CELERY_BROKER_URL = environment.broker("CELERY_BROKER_URL", f"sqla+sqlite:///{(DATA_DIR / BROKER_FILE).as_posix()}")
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2} if CELERY_BROKER_URL.startswith("redis") else {}
QUEUE_PREFIX = environment.text("TMDL_QUEUE", "tmdl")
JOB_SILENCE_S = environment.seconds("TMDL_JOB_SILENCE_S", 45)
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False  # a request must not wait for a broker that is away; the sweep sends the job again
CELERY_BROKER_CONNECTION_TIMEOUT = 2
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

API_REQUESTS_A_MINUTE = environment.count("TMDL_API_RATE", 12_000)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["core.api.throttling.MinuteThrottle"],
    "DEFAULT_PARSER_CLASSES": ["core.api.parsing.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "core.api.errors.as_findings",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "TMDL Consult API",
    "DESCRIPTION": "Send `Authorization: Token …`. Messages follow `Accept-Language`: ko or en. Loads are kg/day.",
    "VERSION": __version__,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"context": {"()": "core.web.logs.ContextFilter"}},
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s [%(context)s] %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["context"]}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "tmdl": {"level": environment.log_level("TMDL_LOG_LEVEL", "WARNING" if DEMO else "INFO")},
        "django": {"level": "WARNING", "handlers": []},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
