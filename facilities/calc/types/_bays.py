"""Forebays and outlet pools, which must each hold a share of WQv."""

from core.calc.numbers import figure
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.base import Inflow
from facilities.calc.sheet import Sheet

_BAYS = {"forebay": Text("Forebay", "침강지"), "outlet_pool": Text("Outlet pool", "유출부 연못")}


def size_bay(name: str, label: Text, built_m3: float | None, inflow: Inflow, sheet: Sheet, symbol: str = "Vb") -> None:
    """Size the bay, and let a built one limit the credit. `label` names the required size."""
    limit, key = sheet.rules.limits[f"{name}_share"], f"required_{name}_m3"
    share = (limit.min or 0.0) / 100

    def required(volume_m3: float) -> Step:
        return worked(label, f"{symbol} = {figure(share)} × WQv", share * volume_m3, "m³", limit.source, WQv=volume_m3)

    sheet.add(required(inflow.demand), key)
    if built_m3 is None:
        sheet.open_parts[key] = required
    elif inflow.demand and share:
        sheet.check(f"{name}_share", 100 * built_m3 / inflow.demand, f"{name}_m3")
        sheet.add_part(_BAYS[name], f"{name}_m3", f"Vbay / {figure(share)}", built_m3 / share, Vbay=built_m3)
