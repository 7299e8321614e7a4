"""Making, sending and spending the links of invitations and password resets."""

import logging
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeVar

from django.conf import settings
from django.core.mail import send_mail
from django.urls import reverse
from django.utils import timezone

from core.accounts.models import Link, OpenLinks
from core.calc.findings import error
from core.calc.jsonfile import digest
from core.calc.schema import storable
from core.calc.text import Text
from core.errors import Conflict

L = TypeVar("L", bound=Link)
Mailing = Literal["sent", "failed", "no_address", "not_set_up"]

_logger = logging.getLogger("tmdl.accounts")
_DEAD = Text(
    "This link does not work: it is used, revoked, expired or incomplete. Ask the administrator for another.",
    "이미 사용했거나 폐기·만료되었거나 주소가 잘려 쓸 수 없는 링크입니다. 관리자에게 새 링크를 요청하세요.",
)
_TERMS = Text("The link works once, until {until}.", "링크는 {until}까지 한 번만 쓸 수 있습니다.")


@dataclass(frozen=True)
class Issued:
    """A link as it is shown, this once."""

    id: int
    url: str
    expires_at: datetime
    mail: Mailing


def seal(link: Link, route: str) -> str:
    """Give the link a new secret, and return its address. Does not save."""
    secret = secrets.token_urlsafe(32)
    link.digest = digest(secret)
    return settings.SITE_URL + reverse(route, args=[secret])


def deliver(link: Link, url: str, address: str, subject: Text, text: Text) -> Issued:
    """Mail it where that can be done. Call it outside a transaction, which would wait on the mail server."""
    mail: Mailing = "not_set_up" if not settings.EMAIL_HOST else "sent" if address else "no_address"
    if mail == "sent":
        terms = _TERMS.format(until=f"{timezone.localtime(link.expires_at):%Y-%m-%d %H:%M} KST")
        message = f"{text.ko} {terms.ko}\n\n{text.en} {terms.en}\n\n{url}\n"
        try:
            send_mail(f"[TMDL Consult] {subject.ko} / {subject.en}", message, None, [address])
        except (OSError, ValueError) as fault:
            _logger.warning("The mail server did not take a link: %s", type(fault).__name__)
            mail = "failed"
    return Issued(link.pk, url, link.expires_at, mail)


def opened(links: OpenLinks[L], secret: str) -> L:
    if (link := links.open().filter(digest=digest(storable(secret))).first()) is None:
        raise Conflict(error("dead_link", "", _DEAD))
    return link


def spend(links: OpenLinks[L], secret: str) -> L:
    """Inside a transaction, so that a refusal further on leaves the link unspent."""
    link = opened(links, secret)
    if not links.open().filter(pk=link.pk).update(used_at=timezone.now()):
        raise Conflict(error("dead_link", "", _DEAD))
    return link
