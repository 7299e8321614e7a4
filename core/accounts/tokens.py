import secrets

from django.utils import timezone

from core.accounts.models import ApiToken, User
from core.calc.jsonfile import digest


def issue_token(*, user: User, name: str) -> tuple[ApiToken, str]:
    """Return a new token and its secret. The secret is not stored, so it can be shown only now."""
    secret = secrets.token_hex(20)
    return ApiToken.objects.create(user=user, name=name, prefix=secret[:6], digest=digest(secret)), secret


def owner_of(secret: str) -> User | None:
    tokens = ApiToken.objects.select_related("user__organisation")
    token = tokens.filter(digest=digest(secret), user__is_active=True).first()
    if token is None:
        return None
    if token.last_used_on != (today := timezone.localdate()):  # by the day, so that reading stays reading
        ApiToken.objects.filter(pk=token.pk).update(last_used_on=today)
    return token.user
