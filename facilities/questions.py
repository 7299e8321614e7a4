"""What the calculator and the advice are asked, on a page or through the API."""

from typing import Annotated

from core.calc.schema import Ask, Name
from core.calc.text import Text
from facilities.calc.advice import Site
from facilities.calc.calculator import LoneFacility
from loads.calc.shipped import DEFAULT_RULEBOOK

_RULEBOOK = Ask(Text("Rulebook", "산정기준"))


class SiteQuestion(Site):
    rulebook: Annotated[Name, _RULEBOOK] = DEFAULT_RULEBOOK


class Calculation(LoneFacility):
    rulebook: Annotated[Name, _RULEBOOK] = DEFAULT_RULEBOOK
