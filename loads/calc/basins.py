"""Names of unit basins."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator

from core.calc.schema import Ask, Line, Name
from core.calc.text import Text

BOD_ONLY = frozenset({"진위A", "곡교A", "남원A", "천안A"})
"""The basins of 진위천 and 삽교호, where T-P is not managed (directive, art. 4 ②)."""


def basin_name(written: str) -> str:
    """Return the standard spelling: 낙본 K and 낙본k both become 낙본K."""
    return "".join(unicodedata.normalize("NFKC", written).split()).upper()


BasinName = Annotated[Name, AfterValidator(basin_name)]
UnitBasin = Annotated[BasinName, Ask(Text("Unit basin", "단위유역"))]
OtherBasin = Annotated[BasinName | None, Ask(Text("Other basin", "다른 단위유역"))]
MunicipalityName = Annotated[Name, Ask(Text("Municipality", "시·군"))]
AnyMunicipality = Annotated[Line | None, Ask(Text("Municipality", "시·군"))]
