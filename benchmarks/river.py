"""The river model. Each solve is timed from the model as read to its result."""

from collections.abc import Iterator

from benchmarks._measuring import Measure, median_s
from watershed.river.calc.examples import EXAMPLES, PLANNING, example
from watershed.river.calc.model import RiverModel
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import solve
from watershed.river.calc.uncertainty import RiverUncertainty, UncertainInput, monte_carlo


def _cut_into(elements: int, length_km: float) -> RiverModel:
    """The lower Nakdong at design flow, stretched to this length, with dispersion and this many elements."""
    raw, scale = example(PLANNING).as_json(), elements / 26
    (branch,) = raw["branches"]
    for reach in branch["reaches"]:
        reach |= {"elements": round(reach["elements"] * scale), "dispersion_m2s": 30}
    branch["reaches"][0]["elements"] += elements - sum(reach["elements"] for reach in branch["reaches"])
    for boundary in (*branch["inflows"], *branch["withdrawals"]):
        boundary["element"] = round(boundary["element"] * scale)
    return read_draft({**raw, "targets": [], "element_length_m": 1000 * length_km / elements})


def _solve_s(model: RiverModel, runs: int = 9) -> float:
    return median_s(lambda: solve(model), runs)


def measure() -> Iterator[Measure]:
    for name in EXAMPLES:
        yield Measure(f"Solve {name}", 1000 * _solve_s(example(name), 21), "ms", 20)
    varied = ("headwater_flow", "headwater_cbod", "inflow_phosphorus", "cbod_decay", "algal_growth", "reaeration")
    asked = RiverUncertainty(runs=1000, inputs=[UncertainInput(input=name, variation_pct=20) for name in varied])
    yield Measure("1,000 Monte Carlo runs of it", median_s(lambda: monte_carlo(example(PLANNING), asked), 3), "s", 5)
    for length_km in (26, 500):
        small_s, large_s = (_solve_s(_cut_into(elements, length_km)) for elements in (1_000, 10_000))
        yield Measure(f"10,000 elements over {length_km} km", large_s, "s", 1)
        yield Measure(f"10,000 elements against 1,000, over {length_km} km", large_s / small_s, "times", 12)
