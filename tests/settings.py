"""The product's settings, with data in a folder of their own. Jobs wait until a test runs them."""

import atexit
import os
import shutil
import tempfile

os.environ["TMDL_DATA_DIR"] = tempfile.mkdtemp(prefix="tmdl-tests-")
atexit.register(shutil.rmtree, os.environ["TMDL_DATA_DIR"], ignore_errors=True)
# A developer's own database and broker are never touched: only TEST_DATABASE_URL is taken.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["TMDL_LOG_LEVEL"] = "WARNING"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each core has its own process, and idle threads would spin on the others
os.environ["CELERY_BROKER_URL"] = "memory://"

from config.settings import *  # noqa: F403
from config.settings import DATA_DIR, DATABASES

_database = DATABASES["default"]
if _database["ENGINE"].endswith("sqlite3"):  # a file, since threads must see one database and lock it as in use
    _database["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    _database["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"
else:
    _database.update(CONN_MAX_AGE=0, TEST={"NAME": f"test_tmdl_{os.getpid()}"})
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop running in the tests' thread
WHITENOISE_AUTOREFRESH = True  # or each new client lists all static files
API_REQUESTS_A_MINUTE = 10**9
