"""Names that a release had and the product no longer uses. They stay for programs that import them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from core.layout.blocks import Table


class HeadCell(NamedTuple):
    text: str
    column: int
    across: int
    down: int


def with_columns(cells: list[Any], table: Table) -> Iterable[tuple[Any, Any]]:
    return zip(cells, table.columns, strict=True)
