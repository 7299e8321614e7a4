"""The share of a year's rain, and of its load, that a facility treats."""

import math
from typing import Literal

from core.calc.text import Text
from core.calc.worksheet import Step, given, worked
from facilities.calc.sheet import Sheet
from loads.calc.pollutants import POLLUTANTS, Load, Pollutant, for_pollutant
from loads.calc.rulebook import Rules

Basis = Literal["depth", "intensity"]

_RAIN_SHARE = Text("Share of the rain treated", "강우처리비")
_LOAD_SHARE = Text("Share of the load treated", "삭감대상부하비")


def rain_share(rain: float, basis: Basis, credit: Rules, mark: str = "") -> Step:
    """Return the share of rain treated. `rain` is in mm, or mm/h by intensity. `mark` is added to the symbols."""
    table = credit.tables[f"rain_share_by_{basis}"]
    if rain <= 0:
        return given(_RAIN_SHARE, f"r{mark}", 0.0, clause=table.source)
    curve, name = table.rows["curve"], ("P" if basis == "depth" else "I") + mark
    formula = f"{curve['slope']:g} × ln({name}) {'−' if curve['intercept'] < 0 else '+'} {abs(curve['intercept']):g}"
    share = curve["slope"] * math.log(rain) + curve["intercept"]
    return Step(
        label=_RAIN_SHARE,
        symbol=f"r{mark}",
        formula=f"max({formula}, 0)" if share < 0 else f"min({formula}, 1)" if share > 1 else formula,
        inputs={name: rain},
        value=min(max(share, 0.0), 1.0),
        clause=table.source,
    )


def load_share(share_of_rain: float, pollutant: Pollutant, credit: Rules, mark: str = "") -> Step:
    table, label = credit.tables[f"load_share_{pollutant}"], for_pollutant(_LOAD_SHARE, pollutant)
    if share_of_rain <= 0:
        return given(label, f"F{mark}", 0.0, clause=table.source)
    curve, log = table.rows["curve"], math.log(share_of_rain)
    return worked(
        label,
        f"F{mark} = exp(a × ln(r{mark})^2 + b × ln(r{mark}))",
        math.exp(curve["a"] * log**2 + curve["b"] * log),
        "",
        table.source,
        **{"a": curve["a"], "b": curve["b"], f"r{mark}": share_of_rain},
    )


def load_shares(rain: float, basis: Basis, sheet: Sheet, mark: str = "") -> Load:
    """F for each pollutant, with its working on the sheet."""
    credit = sheet.rulebook.sections["credit"]
    share = sheet.add(rain_share(rain, basis, credit, mark))
    return Load(*(sheet.add(load_share(share, pollutant, credit, mark)) for pollutant in POLLUTANTS))
