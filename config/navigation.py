"""Routes and menu, gathered from the areas of the product."""

from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from core.features import modules_named
from core.models import User
from core.web.menu import MenuItem

_UNFOLDED_ITEMS = 7


@cache
def gathered(part: str) -> list[Any]:
    return [entry for urls in modules_named("urls") for entry in getattr(urls, part, ())]


def menu_of(user: User) -> list[MenuItem]:
    return [item for item in gathered("menu") if user.role in item.roles]


def navigation(request: HttpRequest) -> dict[str, Any]:
    """What the frame of every page shows."""
    if not isinstance(user := request.user, User):
        return {"demo": settings.DEMO}
    links = [(item, reverse(item.route)) for item in menu_of(user)]
    here = max((url for _, url in links if request.path.startswith(url)), key=len, default="")
    folded = [(item, url) for item, url in links if item.reference and len(links) > _UNFOLDED_ITEMS]
    return {
        "demo": settings.DEMO,
        "menu": [
            (item.label, url, url == here, item.waiting(user) if item.waiting else 0)
            for item, url in links
            if (item, url) not in folded
        ],
        "folded_menu": [(item.label, url, url == here) for item, url in folded],
        "unread": user.notifications.filter(read=False).count,
    }
