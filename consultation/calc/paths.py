"""Name the item that a path such as `after.facilities[2].design` points to, as a person would."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from consultation.calc.plan import EARLIER, OVERVIEW, PARCELS, SEDIMENT, STAGES, Stage
from core.calc.schema import fields_of
from core.calc.text import Text, join

_ITEM = re.compile(r"(before|after)(?:\.(land|treatments|sources|facilities)(?:\[([0-9]{1,9})\])?)?\.?(.*)", re.DOTALL)
_PARCEL = re.compile(r"parcels\[([0-9]{1,9})\]")
_PARTS = {"sediment": SEDIMENT, "parcels": PARCELS, "earlier": EARLIER, "overview": OVERVIEW}
WHOLE_PLAN = Text("The whole plan", "계획 전체")


class Place(NamedTuple):
    stage: str
    part: str
    position: int | None
    rest: str
    """The path within the item."""


def place_of(path: str) -> Place:
    if not (match := _ITEM.fullmatch(path)):
        return Place("", "", None, path)
    return Place(match[1], match[2] or "", int(match[3]) if match[3] else None, match[4])


def item_name(part: str, position: int, row: Mapping[str, Any]) -> Text:
    if part != "land" and row.get("id"):
        return join(" ", [str(row["id"]), str(row.get("name") or "")])
    numbered = Text("row {n}", "{n}행").format(n=position + 1)
    return join(" ", [numbered, *(str(row.get(key) or "") for key in ("lot", "category"))])


def place_name(plan: Mapping[str, Any], path: str) -> Text:
    """Return the user's name for the place that a path points to. `plan` is the plan's JSON."""
    stage, part, position, _ = place_of(path)
    if (parcel := _PARCEL.match(path)) and int(parcel[1]) < len(plan.get("parcels") or []):
        return join(" · ", [PARCELS, item_name("land", int(parcel[1]), plan["parcels"][int(parcel[1])])])
    if not stage:
        return next((name for key, name in _PARTS.items() if path.startswith(key)), WHOLE_PLAN)
    names = [STAGES[stage], fields_of(Stage)[part].ask.label if part else ""]  # type: ignore[index]
    rows = plan.get(stage, {}).get(part) or []
    if position is not None and position < len(rows):
        names.append(item_name(part, position, rows[position]))
    return join(" · ", names)


def names_an_item(plan: Mapping[str, Any], path: str) -> bool:
    """Return whether the path points to a whole row, the sediment part or the plan itself."""
    stage, part, position, _ = place_of(path)
    if parcel := _PARCEL.fullmatch(path):
        return int(parcel[1]) < len(plan.get("parcels") or [])
    if position is None:
        return not path or (path == "sediment" and path in plan)
    return path == f"{stage}.{part}[{position}]" and position < len(plan[stage].get(part, ()))
