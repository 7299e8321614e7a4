"""Names of unit basins."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator

from core.calc.schema import Name

BOD_ONLY = frozenset({"진위A", "곡교A", "남원A", "천안A"})
"""The basins of 진위천 and 삽교호, where T-P is not managed (directive, art. 4 ②)."""


def basin_name(written: str) -> str:
    """낙본K, 낙본 K and 낙본k are one name."""
    return "".join(unicodedata.normalize("NFKC", written).split()).upper()


BasinName = Annotated[Name, AfterValidator(basin_name)]
