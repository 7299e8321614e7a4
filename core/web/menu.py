from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from core.accounts.models import Role, User

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class MenuItem:
    label: "StrOrPromise"
    route: str
    roles: tuple[Role, ...] = tuple(Role)
    reference: bool = False
    """It is for looking things up, and folds away under one heading."""
    waiting: Callable[[User], int] | None = None
    """How many things there wait for this user."""
