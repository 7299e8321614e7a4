"""What an authority enters for each kind of item, and the item that comes of it."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from core.calc.findings import error, refuse_any
from core.calc.references import REFERENCES, Clause
from core.calc.schema import Ask, Line, Name, Schema, Version
from core.calc.text import Text
from loads.calc.authority.items import Item
from loads.calc.authority.ranges import BOUNDS, item_findings
from loads.calc.categories import legal_category
from loads.calc.rulebook import Constant, LandTable, Limit, Lookup

MOST_ROWS = 2000
_UNIT = "kg/km²/day"


class Cited(Schema):
    source: Annotated[
        Line | None,
        Ask(
            Text("Your source", "근거 자료"),
            help=Text("The title of the notice or study.", "고시, 지침, 연구의 제목을 적습니다."),
        ),
    ] = None
    place: Annotated[Line | None, Ask(Text("Clause, table or page", "조항, 표 또는 쪽"))] = None
    version: Version = None

    def figures(self, old: Any) -> dict[str, Any]:
        """The fields of the item that it replaces."""
        return self.model_dump(exclude=set(Cited.model_fields))


class _Value(Schema):
    value: Annotated[float, Ask(Text("Value", "값"))]


class ConstantChange(Cited, _Value):
    pass


class _Bounds(Schema):
    min: Annotated[float | None, Ask(BOUNDS["min"])] = None
    max: Annotated[float | None, Ask(BOUNDS["max"])] = None
    usual: Annotated[
        bool, Ask(Text("Only usual: a departure is a note, not a warning", "표준값: 벗어나도 경고 없이 참고로 표시"))
    ] = False


class LimitChange(Cited, _Bounds):
    pass


class TableChange(Cited):
    rows: Annotated[
        dict[Name, dict[Name, float]],
        Field(max_length=MOST_ROWS),
        Ask(Text("Figures", "값"), help=Text("The whole table, by row and column.", "행과 열별로 표 전체를 보냅니다.")),
    ]

    def figures(self, old: Any) -> dict[str, Any]:
        """In the table's own order, on which look-ups by size rely."""

        def ordered(given: dict[str, Any], pattern: dict[str, Any]) -> dict[str, Any]:
            return {key: given[key] for key in (*pattern, *given) if key in given}

        rows = ordered(self.rows, old.rows)
        return {"rows": {name: ordered(cells, old.rows.get(name, {})) for name, cells in rows.items()}}


class LandUnitLoad(Schema):
    bod: Annotated[float, Ask(Text("BOD", "BOD"), _UNIT)]
    tn: Annotated[float, Ask(Text("T-N", "T-N"), _UNIT)]
    tp: Annotated[float, Ask(Text("T-P", "T-P"), _UNIT)]


def _listed(given: Any) -> Any:
    """A list is taken too, since that is how a rulebook gives its categories."""
    return ", ".join(map(str, given)) if isinstance(given, list) else given


class LandClassEntry(Schema):
    name: Annotated[Name, Ask(Text("Class", "지목군"))]
    categories: Annotated[Name, BeforeValidator(_listed), Ask(Text("Categories, with commas", "지목(쉼표로 구분)"))]
    unit_load_kg_km2_day: Annotated[LandUnitLoad, Ask(Text("Unit load", "원단위"))]


class LandChange(Cited):
    golf_or_ski_class: Annotated[
        Line | None,
        Ask(
            Text("Class of golf courses and ski slopes", "골프장·스키장에 적용할 지목군"),
            help=Text("Empty: that of 체육용지.", "비우면 체육용지의 지목군."),
        ),
    ] = None
    classes: Annotated[list[LandClassEntry], Ask(Text("Classes", "지목군"))]

    def figures(self, old: Any) -> dict[str, Any]:
        classes = [entry.model_dump() for entry in self.classes]
        for entry in classes:
            written = re.findall(r"[^\s,，、·;/]+", entry["categories"]) or [entry["categories"]]
            entry["categories"] = [legal_category(word) or word for word in written]
        return {"classes": classes, "golf_or_ski_class": self.golf_or_ski_class or None}


CHANGES: dict[type[Item], type[Cited]] = {
    Constant: ConstantChange,
    Limit: LimitChange,
    Lookup: TableChange,
    LandTable: LandChange,
}


def changed_item(address: str, change: Cited, *, base: Item, shipped: Item) -> Item:
    """With a source, the item is the authority's, even if no figure changes. Without one, it is the base's."""
    content = base.model_dump(mode="json") | change.figures(base)
    item = type(base).model_validate(content)
    findings = item_findings(address, item, shipped)
    if change.source in REFERENCES:
        message = Text("Give the source by its title.", "근거 자료는 제목으로 적으세요.")
        findings.append(error("reserved_source", "source", message))
    elif not change.source and (change.place or item.model_dump() != base.model_dump()):
        message = Text("A changed figure needs your own source.", "값을 바꾸려면 기관의 근거 자료를 적어야 합니다.")
        findings.append(error("missing", "source", message))
    refuse_any(findings)
    return item.model_copy(update={"source": Clause(change.source, change.place or "")}) if change.source else base
