"""The calculation: in process, over HTTP and as a command."""

import json
import subprocess
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks._measuring import Measure, median_ratio, median_s
from benchmarks._plans import plan_of
from benchmarks._server import TMDL, Client, demo
from consultation.calc.assess import assess, review
from core.resources import ROOT


def _assessing(raw: Any) -> Callable[[], object]:
    plan, rulebook, _ = review(raw).passed()
    return partial(assess, plan, rulebook)


def _peak_bytes(raw: Any) -> int:
    tracemalloc.start()
    review(raw)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Measure]:
    small, middle, large = plan_of(50, 10), plan_of(1000, 20), plan_of(10_000, 200)
    for name, raw, runs, most_ms in (("50 parcels and 10", small, 501, 5), ("10,000 parcels and 200", large, 51, 100)):
        yield Measure(f"assess, {name} facilities", 1000 * median_s(_assessing(raw), runs), "ms", most_ms)
        yield Measure("  with reading the plan", 1000 * median_s(partial(review, raw), runs), "ms")
    growth = median_ratio(_assessing(large), _assessing(middle), 21)
    yield Measure("  its time over that of 1,000 and 20", growth, "×", 12)
    yield Measure("  its memory over that of 1,000 and 20", _peak_bytes(large) / _peak_bytes(middle), "×", 12)
    command = [*TMDL, "calc", str(ROOT / "examples/factory.json")]
    yield Measure("tmdl calc, the factory", median_s(partial(subprocess.check_output, command), 21), "s", 0.5)
    with demo() as server:
        client, body = Client(server.address, server.token_header("consultant")), json.dumps(small).encode()
        budgets = partial(client.ok, "/api/v1/budgets/")
        yield Measure("GET budgets/", 1000 * median_s(budgets, 101), "ms")
        ratio = median_ratio(partial(client.ok, "/api/v1/assessments/", body), budgets, 51)
        yield Measure("POST assessments/, 50 parcels and 10 facilities, over GET budgets/", ratio, "×", 4)
