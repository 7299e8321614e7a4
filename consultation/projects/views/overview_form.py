"""The form of a project's particulars. It takes the earlier allocation as rows, which a plan holds by basin."""

from collections.abc import Mapping
from typing import Annotated, Any

from consultation.calc.decimals import BasinGrant
from consultation.calc.overview import Overview
from consultation.calc.plan import Header, Plan
from consultation.projects.services.editing import Particulars
from consultation.projects.views import choices
from core.calc.findings import BadInput, error
from core.calc.schema import Name, Schema, fields_of
from core.calc.text import Text
from core.web.forms import Form
from loads.calc.basins import UnitBasin

_GROUNDS = ("legal_clause", "subject", "permitting_authority", "cost_million_krw", "sewage_notice", "history")
_SIZES = (
    *("plot_area_m2", "footprint_m2", "coverage_pct", "legal_coverage_pct", "floor_ratio_pct", "legal_floor_ratio_pct"),
    *("road_length_m", "road_width_m", "eco_area_ratio_pct", "buildings"),
)
_FOLDS = {
    Text("Legal ground, cost and course of the project", "실시근거, 사업비, 추진경위"): [
        f"overview.{n}" for n in _GROUNDS
    ],
    Text("Buildings, road and eco-area ratio", "건축계획, 도로, 생태면적률"): [f"overview.{n}" for n in _SIZES],
    Text("The allocation granted before (an amendment)", "당초 할당부하량(변경 협의)"): ["earlier"],
}
LATER = ["rounding", "threshold", *(path for paths in _FOLDS.values() for path in paths)]
"""A new project is not asked for these."""
_TWICE = Text("This basin already has a row.", "이 단위유역은 이미 입력했습니다.")


class _Basin(Schema):
    basin: UnitBasin


class _Earlier(BasinGrant, _Basin):
    pass


class Typed(Header):
    municipality: Annotated[Name, fields_of(Particulars)["municipality"].ask]
    overview: Annotated[Overview, fields_of(Particulars)["overview"].ask] = Overview.model_construct()
    earlier: Annotated[list[_Earlier], fields_of(Plan)["earlier"].ask] = []

    def particulars(self) -> Particulars:
        earlier: dict[str, BasinGrant] = {}
        for at, row in enumerate(self.earlier):
            if row.basin in earlier:
                raise BadInput(error("duplicate", f"earlier[{at}].basin", _TWICE))
            earlier[row.basin] = BasinGrant(point=row.point, nonpoint=row.nonpoint)
        return Particulars.model_construct(**{**dict(self), "earlier": earlier})


def form_of(particulars: Mapping[str, Any]) -> Form[Typed]:
    rows = [{"basin": basin, **grant} for basin, grant in particulars["earlier"].items()]
    return Form(Typed, {**particulars, "earlier": rows}, options=choices.particulars_options(), folds=_FOLDS)
