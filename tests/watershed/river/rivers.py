"""Made-up rivers for the tests."""

import json
import random

import pytest

from core.calc.findings import BadInput
from tests.support import ROOT
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import solve

CASES = sorted(path.stem for path in (ROOT / "tests/cases/river").glob("*.json"))


def case(name):
    return json.loads((ROOT / "tests/cases/river" / f"{name}.json").read_text(encoding="utf-8"))


def solved(raw):
    return solve(read_draft(raw))


def refused(raw):
    """(code, path) of each error."""
    with pytest.raises(BadInput) as refusal:
        solved(raw)
    return [(finding.code, finding.path) for finding in refusal.value.findings if finding.severity == "error"]


def canal(quality=None, *, elements=1, reach=None, branch=None, **settings):
    """10 m³/s at 0.1 m/s and 2 m deep, at 20 °C. An element of 8,640 m holds one day's flow."""
    reach = {"elements": elements, "velocity": [0.1, 0], "depth": [2, 0], **(reach or {})}
    main = {"name": "main", "headwater": {"flow_m3s": 10, "quality": quality or {}}, **(branch or {})}
    main["reaches"] = [{key: value for key, value in reach.items() if value is not None}]
    return {"format": 1, "name": "수로", "element_length_m": 8640, "branches": [main], **settings}


def random_river(seed, *, length_m=1000):
    """A tree of up to six branches in which everything reacts."""
    draw = random.Random(seed)
    between = draw.uniform

    def water(most_m3s):
        ceilings = {"do": 10, "cbod": 30, "organic_n": 2, "ammonia": 3, "nitrite": 0.1, "nitrate": 3, "chla": 60}
        ceilings |= {"organic_p": 0.2, "dissolved_p": 0.2, "tracer": 500, "tracer_2": 5, "tracer_3": 50}
        quality = {name: most * draw.random() ** 2 for name, most in ceilings.items()}
        return {"flow_m3s": between(most_m3s / 4, most_m3s), "quality": quality}

    def reach():
        made = {"elements": draw.randint(1, 12), "incremental_inflow": water(1), "temperature_c": between(5, 30)}
        if draw.random() < 0.3:
            made |= {"bottom_width_m": between(5, 80), "side_slope": 2, "slope": between(2e-5, 1e-3)}
        else:
            made |= {"velocity": [between(0.02, 0.2), 0.4], "depth": [between(0.3, 1.5), 0.4]}
        spreading = [{}, {"dispersion_m2s": between(0, 200)}, {"dispersion": "fischer"}]
        return {**made, "manning_n": 0.03, **draw.choice(spreading)}

    branches, loose, count = [], [], draw.randint(1, 6)
    for number in range(count):
        reaches = [reach() for _ in range(draw.randint(1, 3))]
        size = sum(made["elements"] for made in reaches)
        joining = [name for name in loose if number == count - 1 or draw.random() < 0.5]
        loose = [*(name for name in loose if name not in joining), f"b{number}"]
        branches.append(
            {
                "name": f"b{number}",
                "headwater": water(20),
                "reaches": reaches,
                "inflows": [{"element": draw.randint(1, size), **water(3)} for _ in range(draw.randint(0, 3))],
                "withdrawals": [{"element": draw.randint(1, size), "flow_m3s": between(0, 4)}],
                "junctions": [{"element": draw.randint(1, size), "branch": name} for name in joining],
            }
        )
    ranges = {"cbod_decay": (0.02, 1), "organic_n_hydrolysis": (0.02, 0.4), "ammonia_oxidation": (0.1, 1)}
    ranges |= {"nitrite_oxidation": (0.2, 2), "organic_p_decay": (0.01, 0.7), "algal_growth": (1, 3)}
    ranges |= {"algal_respiration": (0.05, 0.5), "algal_death": (0, 0.2)}
    return {
        "name": f"random {seed}",
        "kinetics": "qualko",
        "element_length_m": length_m,
        "reaeration": draw.choice(["oconnor_dobbins", "churchill", "owens", "langbein_durum"]),
        "rates": {name: between(*span) for name, span in ranges.items()},
        "constants": {
            "chla_per_algae": between(10, 100),
            "n_half_saturation": between(0.01, 0.3),
            "p_half_saturation": between(0.001, 0.05),
            "ammonia_preference": draw.choice([0, 0.5, 0.9, 1]),
            "nutrient_limitation": draw.choice(["minimum", "product", "harmonic"]),
            "organic_share_of_respiration": draw.random(),
            "organic_share_of_death": draw.random(),
        },
        "light": {
            "curve": draw.choice(["half_saturation", "smith", "steele"]),
            "surface": between(100, 400),
            "saturation": 100,
            "extinction": [between(0.1, 1), 0.0088, 0.054],
        },
        "branches": branches,
    }
