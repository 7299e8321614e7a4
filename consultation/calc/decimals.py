"""Amounts of the ledger as users write them: exact decimals in kg/day."""

from decimal import Decimal, InvalidOperation
from typing import Annotated, Any

from pydantic import BeforeValidator

from core.calc.numbers import plain_number
from core.calc.reading import shown
from core.calc.schema import Ask, Schema, refuse
from core.calc.text import Text
from loads.calc.pollutants import ORIGINS

MOST_KG_DAY = 10**9


def _exact_decimal(written: Any) -> str:
    try:
        amount = Decimal(plain_number(str(written)) or "not a number")
    except InvalidOperation:
        raise refuse(
            "not_a_number", Text("{value} is not a number.", "숫자가 아닙니다({value})."), value=shown(written)
        ) from None
    if not 0 <= amount <= MOST_KG_DAY or amount != round(amount, 6):
        message = Text(
            "{value} must be from 0 to 1,000,000,000, with at most 6 decimal places.",
            "0 이상 1,000,000,000 이하, 소수 여섯째 자리까지 입력하세요({value}).",
        )
        raise refuse("out_of_range", message, value=shown(written))
    return f"{abs(round(amount, 6)).normalize():f}"


ExactDecimal = Annotated[str, BeforeValidator(_exact_decimal)]
"""A decimal string; a JSON number is taken too."""


class Granted(Schema):
    bod: Annotated[ExactDecimal, Ask(Text("BOD", "BOD"), "kg/day")] = "0"
    tp: Annotated[ExactDecimal, Ask(Text("T-P", "T-P"), "kg/day")] = "0"


class BasinGrant(Schema):
    """What was allocated in one basin."""

    point: Annotated[Granted, Ask(ORIGINS["point"])] = Granted.model_construct()
    nonpoint: Annotated[Granted, Ask(ORIGINS["nonpoint"])] = Granted.model_construct()
