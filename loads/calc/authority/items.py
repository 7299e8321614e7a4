"""A rulebook as items, each with one source: the land table, and every constant, limit and table.

An item's address is its path in the rulebook's JSON: `land`, or `sections.sewage.constants.grey_water_return`.
"""

from collections.abc import Mapping
from functools import reduce
from operator import getitem

from core.calc.text import Text, Words, join
from loads.calc.rulebook import Constant, LandTable, Limit, Lookup, Rulebook, Rules

Item = LandTable | Constant | Limit | Lookup

LAND = "land"
LAND_LABEL = Text("Unit loads of land", "토지계 발생부하 원단위")


def subjects(rulebook: Rulebook) -> dict[str, Rules]:
    groups = {"sections": rulebook.sections, "facilities": rulebook.facilities}
    return {f"{group}.{name}": rules for group, members in groups.items() for name, rules in members.items()}


def items_in(subject: str, rules: Rules) -> dict[str, Item]:
    kinds: dict[str, Mapping[str, Item]] = {
        "tables": rules.tables,
        "constants": rules.constants,
        "limits": rules.limits,
    }
    return {f"{subject}.{kind}.{name}": item for kind, members in kinds.items() for name, item in members.items()}


def items(rulebook: Rulebook) -> dict[str, Item]:
    found: dict[str, Item] = {LAND: rulebook.land}
    for subject, rules in subjects(rulebook).items():
        found |= items_in(subject, rules)
    return found


def subject_of(address: str) -> str:
    return ".".join(address.split(".")[:2])


def label_of(rulebook: Rulebook, address: str) -> Words:
    """Of an item, with its subject; or of a whole subject."""
    if address == LAND:
        return LAND_LABEL
    rules = subjects(rulebook)[subject_of(address)]
    item = items_in(subject_of(address), rules).get(address)
    return join(" · ", [rules.label, getattr(item, "label", "")])


def with_parts(rulebook: Rulebook, parts: Mapping[str, Item | Rules]) -> Rulebook:
    """Items or whole subjects, by address. Read anew, since a copied model would keep what its original has cached."""
    content = rulebook.model_dump(mode="json")
    for address, part in parts.items():
        *path, name = address.split(".")
        reduce(getitem, path, content)[name] = part.model_dump(mode="json")
    return Rulebook.model_validate(content)
