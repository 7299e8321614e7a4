"""Name a plan's lots so that the same lot is found in another plan."""

import re
import unicodedata

from consultation.calc.plan import Plan
from core.calc.jsonfile import digest


def _place(location: str, municipality: str) -> str:
    """The last word, which is the village or 동, with its 읍 or 면 left out since schedules often omit it."""
    words = unicodedata.normalize("NFKC", location).split()
    return f"{municipality}/{words[-1]}" if words else ""


def lots_of(plan: Plan, municipality: str, site: str) -> dict[str, str]:
    """Labels by key. A lot gets a key for its PNU and one for its address, since the other plan may give either."""
    site_village = next((word for word in reversed(site.split()) if word.endswith(("리", "동"))), "")
    lots = {}
    for rows in (plan.parcels, plan.before.land, plan.after.land):
        for row in rows:
            location = row.location or site_village
            label = " ".join(filter(None, [location, row.lot])) if row.lot else row.pnu or ""
            if row.pnu:
                lots[digest(row.pnu)[:32]] = label
            if row.lot and location:
                lot = re.sub(r"\s|번지|-0$", "", unicodedata.normalize("NFKC", row.lot))
                lots[digest(_place(location, municipality), lot)[:32]] = label
    return lots
