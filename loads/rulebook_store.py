"""Rulebooks as the web application has them."""

from functools import cached_property, lru_cache

from core.calc.findings import BadInput, error
from core.calc.jsonfile import digest
from core.calc.reading import unknown_value
from core.calc.text import Text, join
from loads.calc.authority.additions import completed
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import SHIPPED, Shelf, shipped_rulebook
from loads.models import AuthorityRulebook, FrozenRulebook


def opened(content: str, shipped: str) -> Rulebook:
    """A stored rulebook, with what later releases have added to the shipped one that it descends from."""
    return completed(Rulebook.model_validate_json(content), shipped_rulebook(shipped))


def freeze(rulebook: Rulebook) -> FrozenRulebook:
    content = rulebook.model_dump_json()
    frozen: FrozenRulebook = FrozenRulebook.objects.defer("content").get_or_create(
        digest=digest(content), defaults={"name": rulebook.name, "content": content}
    )[0]
    return frozen


@lru_cache(maxsize=64)
def thaw(rulebook_digest: str) -> Rulebook:
    """Return the frozen rulebook with this digest. It is cached, which is safe because it never changes."""
    frozen = FrozenRulebook.objects.get(digest=rulebook_digest)
    # Only shipped and published rulebooks are frozen, and neither is ever renamed or deleted.
    shipped = frozen.name if frozen.name in SHIPPED else AuthorityRulebook.objects.get(name=frozen.name).shipped
    return opened(frozen.content, shipped)


class _OfficeShelf(Shelf):
    """A shipped rulebook costs no query, and all the others share one."""

    @cached_property
    def published(self) -> dict[str, tuple[str, bool]]:
        rows = AuthorityRulebook.objects.exclude(published=None).order_by("published_at")
        found = rows.values_list("name", "published", "retired")
        return {name: (str(frozen), retired) for name, frozen, retired in found}

    def names(self) -> list[str]:
        return [*super().names(), *(name for name, (_, retired) in self.published.items() if not retired)]

    def get(self, name: str) -> Rulebook | None:
        if shipped := super().get(name):
            return shipped
        return thaw(self.published[name][0]) if name in self.published else None


def shelf() -> Shelf:
    """Return the rulebooks for one request. `names()` lists the active ones; `get()` also finds retired ones."""
    return _OfficeShelf()


def shelved() -> list[Rulebook]:
    rulebooks = shelf()
    return [rulebook for name in rulebooks.names() if (rulebook := rulebooks.get(name))]


def rulebook_options() -> list[tuple[str, Text]]:
    return [(rulebook.name, rulebook.title) for rulebook in shelved()]


def rulebook_named(name: str, path: str = "rulebook") -> Rulebook:
    if (rulebook := shelf().get(name)) is None:
        message = join(": ", [Text("Rulebook", "산정기준"), unknown_value(name, shelf().names())])
        raise BadInput(error("unknown_rulebook", path, message))
    return rulebook


def rulebook_to_adopt(name: str, *, present: str) -> Rulebook:
    """Return the rulebook for a stored plan. It may keep a retired one (`present`), but not switch to one."""
    rulebook = rulebook_named(name)
    if name != present and name not in SHIPPED and name not in shelf().names():
        message = Text(
            "The rulebook {name} is retired from new plans. Choose another.",
            "새 계획에는 쓸 수 없는 산정기준입니다({name}). 다른 산정기준을 고르세요.",
        )
        raise BadInput(error("retired_rulebook", "rulebook", message, name=name))
    return rulebook
