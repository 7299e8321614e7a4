"""The one way to round, and the ways to print a figure."""

import math
import re
import unicodedata
from decimal import ROUND_HALF_UP, Context, Decimal

_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)
_NUMBER = re.compile(r"[+-]?(?:(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def plain_number(typed: str) -> str | None:
    """Return a typed number without its thousands separators, or None if it is not a number."""
    plain = unicodedata.normalize("NFKC", typed).strip().replace("−", "-")
    return plain.replace(",", "") if _NUMBER.fullmatch(plain) else None


def round_half_up(value: float, places: int) -> Decimal:
    """Round the decimal that was meant, not its float: 0.145 is stored just below, yet goes to 0.15."""
    meant = Decimal(f"{value:.{max(places + 4, 10)}f}") if abs(value) < 1e3 else Decimal(f"{value:.14g}")
    rounded = meant.quantize(Decimal(1).scaleb(-places), context=_EXACT)
    return rounded if rounded else abs(rounded)


def half_up_float(value: float, places: int) -> float:
    """Return `round_half_up` as a float. It uses the faster built-in when the value is not near a half."""
    if abs(value) < 1e3 and places <= 8 and abs(abs(value) * 10**places % 1 - 0.5) > 1e-3:
        return round(value, places) + 0.0  # never −0.0
    return float(round_half_up(value, places))


def fixed(value: float, places: int) -> str:
    """Format a number with thousands separators and exactly this many decimals."""
    return f"{round_half_up(value, places):,f}"


def figure(value: float, digits: int = 6, *, grouped: bool = True) -> str:
    """Format a number to about `digits` significant digits. The whole part is never cut."""
    if not math.isfinite(value):
        return str(value)
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    rounded = round_half_up(value, min(max(digits - 1 - magnitude, 0), 12))
    text = f"{rounded:,f}" if grouped else f"{rounded:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def as_entered(value: float) -> str:
    """Format an input, such as an area, so that it reads as it was typed."""
    return figure(value, 11)
