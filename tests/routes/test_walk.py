"""Every route, by every method, as every role. A route with no rule fails."""

import pkgutil
import re
from fnmatch import fnmatch
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse

from core.api.description import description
from tests.routes.rules import ANYONE

METHODS = ("get", "post", "put", "patch", "delete")
NAMES = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
# The case comes first, since the others build on it.
AREAS = [
    import_module(f"tests.routes.{n}")
    for n in sorted(set(NAMES) - {"rules", "test_walk"}, key=lambda n: (n != "cases", n))
]
RULES = {name: rule for area in AREAS for name, rule in area.ROUTES.items()}


def routes(patterns, namespace="", arguments=()):
    for pattern in patterns:
        own = (*arguments, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace, own)
        else:
            yield f"{namespace}{pattern.name}", own


def test_every_route_has_one_rule():
    assert sorted(name for name, _ in routes(get_resolver().url_patterns)) == sorted(
        name for area in AREAS for name in area.ROUTES
    )


@cache
def described(url):
    paths = description()["paths"]
    fitting = [path for path in paths if re.fullmatch(re.sub(r"\\{\w+\\}", "[^/]+", re.escape(path)), url)]
    return paths[min(fitting, key=lambda path: path.count("{"))]


def is_described(method, url, response):
    """Schemathesis checks this too, but seldom guesses the ids that lead to a file."""
    if method not in described(url):
        return response.status_code in (401, 405)
    answer = described(url)[method]["responses"].get(str(response.status_code))
    sent = response.get("Content-Type", "").partition(";")[0]
    kinds = [kind.partition(";")[0] for kind in (answer or {}).get("content", ())]
    return answer is not None and (not response.content or any(fnmatch(sent, kind) for kind in kinds))


def attempt(client, method, url):
    """The status, and what was written. Everything is then undone."""
    cookies = dict(client.cookies)
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.generic(method.upper(), url)
        transaction.set_rollback(True)
    client.cookies.update(cookies)
    written = [q["sql"] for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
    connection.queries_log.clear()
    sent_to_sign_in = response.status_code == 302 and response.url.startswith(f"{reverse('sign-in')}?next=")
    assert not url.startswith("/api/v1/") or is_described(method, url, response), (method, url, response)
    return 401 if sent_to_sign_in else response.status_code, [sql for sql in written if "core_apitoken" not in sql[:25]]


@pytest.mark.long
@pytest.mark.once
def test_each_role_reaches_what_it_may_and_nothing_else(office):
    ids = {}
    for area in AREAS:
        getattr(area, "prepare", lambda *_: None)(office, ids)
    assert [fault for account in sorted(ANYONE) for fault in walk(office, ids, account)] == []


def walk(office, ids, account):
    anonymous = account == "anonymous"
    api, pages = (Client(), Client()) if anonymous else (office.api(account).client, office.pages(account))
    for name, arguments in routes(get_resolver().url_patterns):
        rule = RULES[name]
        url = reverse(name, kwargs={argument: ids[rule.ids.get(argument, argument)] for argument in arguments})
        # A method that is for nobody is tried by a stranger, and by the owner of most things.
        for method in [m for m in METHODS if getattr(rule, m) or account in ("anonymous", "consultant")]:
            status, written = attempt(api if name.startswith("api:") else pages, method, url)
            if account in getattr(rule, method):
                # With no body, or at this step of the case, it may be refused; but not for who is asking.
                fine = status < 400 or status in (400, 409, 415)
            elif anonymous:
                fine = (status in (401, 405) or (status == 302 and not rule.get and method == "get")) and not written
            elif not getattr(rule, method):
                led_away = method == "get" and status == 302  # a form's address has no page
                fine = (status in (403, 404, 405) or led_away) and not written
            else:
                fine = status in ((403, 404) if account in rule.know else (404,)) and not written
            if not fine:
                yield f"{account}: {method.upper()} {url} ({name}): {status} {written[:1]}"
