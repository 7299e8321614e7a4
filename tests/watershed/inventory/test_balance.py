"""In any inventory, what is generated is either removed or discharged."""

import re

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from loads.calc.sources import FARMING, SPECIES
from tests.support import evaluate
from tests.watershed.inventory.basin import inventory, three
from watershed.inventory.calc.calculate import calculate, review_inventory, row_working
from watershed.inventory.calc.model import DISPOSALS, SOURCE_TABLES

SIZE = st.integers(0, 10**6).map(lambda n: n / 100)
RATIO = st.integers(0, 100).map(lambda n: n / 100)
STRENGTH, RATIOS = st.builds(three, SIZE, SIZE, SIZE), st.builds(three, RATIO, RATIO, RATIO)
PLANTS, PLACES = st.sampled_from("PQ"), st.sampled_from("AB")
LOSS = st.fixed_dictionaries(dict.fromkeys(("flow", "bod", "tn", "tp"), RATIO.map(lambda ratio: ratio / 2)))
OWN = {"hauled_to": PLANTS, "effluent_mg_l": STRENGTH, "exceedance": RATIO.map(lambda ratio: 3 * ratio)}


def rows(needed, optional, mend=lambda row: row):
    return st.lists(st.fixed_dictionaries({"sub_basin": PLACES, **needed}, optional=optional).map(mend), max_size=3)


def sewage(needed, optional):
    def mend(row):
        return {**row, "sewer": "P"} if "sewer" in row["disposal"] else row

    return rows({**needed, "disposal": st.sampled_from(list(DISPOSALS))}, {**OWN, **optional}, mend)


def operations(needed, optional):
    def mend(row):
        regulation = {"regulation": "unregulated"} if row.get("manure") == "untreated" else {}
        return {**row, **regulation, **({"hauled_to": "Q"} if "hauled_share" in row else {})}

    return rows(needed, {**OWN, "sewer": PLANTS, "hauled_share": RATIO, **optional}, mend)


def plant(name, **optional):
    needed = {"name": st.just(name), "sub_basin": PLACES, "effluent_mg_l": STRENGTH, "runoff_mg_l": STRENGTH}
    return st.fixed_dictionaries(
        needed, optional={"leak": LOSS, "overflow": LOSS, "infiltration_ratio": RATIO, **optional}
    )


HERDS = {
    "species": st.sampled_from(list(SPECIES)),
    "heads": SIZE,
    "regulation": st.sampled_from(["permitted", "reported", "simple"]),
    "manure": st.sampled_from(["treated", "fertiliser", "untreated"]),
}
INVENTORIES = st.fixed_dictionaries(
    {
        "year": st.sampled_from([2023, 2024]),
        "plants": st.tuples(
            plant("P", inflow_coefficient=RATIO, effluent_m3d=SIZE),
            plant("Q", sends_to=st.just("P"), storm_inflow_m3d=SIZE),
        ).map(list),
        "households": sewage(
            {
                "people": SIZE,
                "settlement": st.sampled_from(["urban", "rural"]),
                "water_use_l_person_day": st.integers(2, 400),
            },
            {},
        ),
        "businesses": sewage({"flow_m3d": SIZE}, {"strength_mg_l": STRENGTH, "use": st.sampled_from(["101", "501"])}),
        "livestock": operations(HERDS, {"special_area": st.booleans(), "field_share": RATIO}),
        "industry": operations(
            {"industry": st.sampled_from(["1", "92"]), "wastewater_m3d": SIZE, "zone": st.just("na")},
            {"discharged_m3d": SIZE},
        ),
        "aquaculture": operations(
            {"farming": st.sampled_from(list(FARMING)), "pond_area_m2": SIZE, "drainage_m3d": SIZE},
            {"feed_kg_month": SIZE, "month": st.integers(1, 12), "removal": RATIOS},
        ),
        "landfills": operations({"leachate_m3d": SIZE, "strength_mg_l": STRENGTH, "limit_mg_l": STRENGTH}, {}),
        "land": rows(
            {"category": st.sampled_from(["대", "임야", "전"]), "area_m2": SIZE.map(lambda n: 1e3 * n)},
            {"sewer": PLANTS, "removal": RATIOS},
        ),
        "instream": rows(
            {"inflow_m3d": SIZE, "inflow_mg_l": STRENGTH, "outflow_mg_l": STRENGTH}, {"treats": st.just("land")}
        ),
        "hauling": st.lists(
            st.fixed_dictionaries(
                {
                    "plant": PLANTS,
                    "material": st.sampled_from(["night_soil", "sludge", "manure", "leachate"]),
                    "flow_m3d": RATIO,
                },
                optional={"strength_mg_l": STRENGTH},
            ),
            unique_by=lambda row: (row["plant"], row["material"]),
            max_size=5,
        ),
        "rain": st.lists(st.integers(0, 400), min_size=12, max_size=12).map(
            lambda mm: [{"month": m, "counted_mm": v} for m, v in enumerate(mm, 1)]
        ),
    }
)


@settings(max_examples=50, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(INVENTORIES)
def test_generated_is_removed_plus_discharged_along_every_route(tables):
    checked = review_inventory(inventory(**tables))
    result = calculate(checked)
    whole = result.areas[0]
    for group, budget in whole.by_group.items():
        sources = [
            row for table, of in SOURCE_TABLES.items() if of == group for row in getattr(checked.inventory, table)
        ]
        workings = [row_working(row, checked.inventory, checked.rulebook, result) for row in sources]
        for step in (step for steps in workings for step in steps if step.formula):
            # With all digits: these figures are wild enough for the seven that are printed to cancel.
            exact = re.sub(
                r"[A-Za-z]+", lambda m, s=step: f"({s.inputs[m[0]]!r})" if m[0] in s.inputs else m[0], step.formula
            )
            assert evaluate(exact) == pytest.approx(step.value, rel=1e-9, abs=1e-7), step
        stated = any(getattr(row, "effluent_mg_l", None) or getattr(row, "discharged_m3d", None) for row in sources)
        for at, p in enumerate(("bod", "tn", "tp")):
            load = {term: figures[p] for term, figures in budget.items()}
            slack = 1e-9 * max(1, *map(abs, load.values()))

            def added(*terms, load=load, slack=slack):
                return pytest.approx(sum(load[term] for term in terms), abs=slack)

            assert load["generated"] == added("reduced", "hauled", "into_sewer", "own_point", "own_nonpoint")
            assert load["hauled"] + load["into_sewer"] == added("leak", "overflow", "plant_removed", "effluent")
            assert load["generated"] == added("reduced", "plant_removed", "instream", "discharged")
            may_be_negative = {"plant_removed", "instream", *["reduced"] * stated}
            assert all(value >= -slack for term, value in load.items() if term not in may_be_negative)
            # One source at a time, in plain numbers, gives what the arrays gave.
            for symbol, term in (("G", "generated"), ("H", "hauled"), ("I", "into_sewer"), ("Df", "own_nonpoint")):
                alone = [[step.value for step in steps if step.symbol == symbol] for steps in workings]
                assert sum(values[at] for values in alone if values) == added(term)
    for level in ("basin", "municipality", "sub_basin"):
        parts = [area.total["discharged"]["tp"] for area in result.areas if area.level == level]
        assert sum(parts) == pytest.approx(whole.total["discharged"]["tp"], abs=1e-9)
