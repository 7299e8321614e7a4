"""Input beyond each limit must be refused within 2 s and 1 GB. Each is given to the command, start-up included."""

import io
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import xlsxwriter

from benchmarks._measuring import Measure
from benchmarks._server import TMDL
from core.resources import ROOT

_ROW = {"category": "대", "area_m2": 1}


def _plan(**after: Any) -> bytes:
    return json.dumps({"name": "a", "basin": "a", "before": {"land": []}, "after": after}, ensure_ascii=False).encode()


def _unpacks_to_600_mb() -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(600):
                sheet.write(b" " * 2**20)
    return packed.getvalue()


def _schedule(rows: int) -> list[list[Any]]:
    lots = ([n, "물금읍 가촌리", f"{n}-1", "전", 1000 + n % 977, 500.5 + n % 313] for n in range(1, rows + 1))
    return [["연번", "소재지", "지번", "지목", "지적면적", "편입면적"], *lots]


def _as_csv(rows: list[list[Any]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def _as_workbook(rows: list[list[Any]], *, formulas: bool = False, cover: bool = False) -> bytes:
    with xlsxwriter.Workbook(written := io.BytesIO()) as book:
        if cover:
            book.add_worksheet().write_column(0, 0, ["토지조서", "2026. 12."])
        sheet, with_unit = book.add_worksheet(), book.add_format({"num_format": '#,##0"㎡"'})
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
            if formulas and number:
                sheet.write_formula(number, 0, "=ROW()-1", value=number)
                sheet.write(number, 5, row[5], with_unit)
    return written.getvalue()


def _river(elements: int) -> bytes:
    model = json.loads((ROOT / "tests/cases/river/bod_do.json").read_bytes())["model"]
    model["branches"][0]["reaches"][0]["elements"] = elements
    return json.dumps(model).encode()


def _hourly_rain(years: int, every_h: int = 1) -> list[list[Any]]:
    hours = (datetime(1900, 1, 1) + timedelta(hours=number) for number in range(1, years * 8766, every_h))
    return [["일시", "강수량(mm)"], *([f"{hour:%Y-%m-%d %H:%M}", 0] for hour in hours)]


# what is over its limit: (command, the file's name, its content)
CASES: dict[str, tuple[str, str, Callable[[], bytes]]] = {
    "50,001 land rows": ("calc", "plan.json", lambda: _plan(land=[_ROW] * 50_001)),
    "700,000 land rows": ("calc", "plan.json", lambda: _plan(land=[_ROW] * 700_000)),
    "2,001 facilities": ("calc", "plan.json", lambda: _plan(facilities=[{"id": "a"}] * 2001)),
    "5,001 sources": ("calc", "plan.json", lambda: _plan(sources=[{"id": "a"}] * 5001)),
    "JSON a million deep": ("calc", "plan.json", lambda: b"[" * 10**6 + b"]" * 10**6),
    "49 MB of empty objects": ("calc", "plan.json", lambda: b"[" + b"{}," * 16 * 10**6 + b"{}]"),
    "an upload of 200 MB": ("parcels", "sheet.csv", lambda: b"a" * 200 * 2**20),
    "a sheet of 900,000 rows": ("parcels", "sheet.csv", lambda: ("지목,면적\n" + "대,1\n" * 900_000).encode()),
    "a schedule of 50,001 lots, CSV": ("parcels", "sheet.csv", lambda: _as_csv(_schedule(50_001))),
    "a schedule of 50,001 lots, XLSX": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(50_001))),
    # The longest that is unpacked before it is refused.
    "a schedule of 65,000 lots, XLSX": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(65_000))),
    "a schedule of 200,000 lots, XLSX": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(200_000))),
    "200,000 lots with formulas": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(200_000), formulas=True)),
    "200,000 lots behind a cover": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(200_000), cover=True)),
    "65,000 lots with formulas": ("parcels", "sheet.xlsx", lambda: _as_workbook(_schedule(65_000), formulas=True)),
    "a workbook that unpacks to 600 MB": ("parcels", "sheet.xlsx", _unpacks_to_600_mb),
    "a river of a million elements": ("river", "model.json", lambda: _river(10**6)),
    "101 years of hourly rain": ("rain", "rain.csv", lambda: _as_csv(_hourly_rain(101))),
    "101 years of rain, every second hour": ("rain", "rain.csv", lambda: _as_csv(_hourly_rain(101, 2))),
    "101 years of rain, every tenth hour, XLSX": ("rain", "rain.xlsx", lambda: _as_workbook(_hourly_rain(101, 10))),
    "101 years of rain, every second hour, XLSX": ("rain", "rain.xlsx", lambda: _as_workbook(_hourly_rain(101, 2))),
}


def measure() -> Iterator[Measure]:
    if sys.platform != "linux":
        print("limits: left out, since it reads a process's peak memory as Linux gives it")
        return
    with tempfile.TemporaryDirectory() as folder:
        for name, (command, file_name, _) in CASES.items():
            path = Path(folder) / file_name
            # Written by another process: a child's peak memory starts from its parent's.
            subprocess.check_call([sys.executable, "-m", "benchmarks.limits", name, path])
            start = time.perf_counter()
            with subprocess.Popen([*TMDL, command, str(path), "--json"], stdout=subprocess.PIPE) as process:
                assert process.stdout
                codes = {finding["code"] for finding in json.load(process.stdout)["findings"]}
                usage = os.wait4(process.pid, 0)[2]
            if "limit_exceeded" not in codes:
                raise RuntimeError(f"{name} was not refused for its limit: {codes}")
            yield Measure(f"refusing {name}", time.perf_counter() - start, "s", 2)
            yield Measure("  its memory", usage.ru_maxrss / 1024, "MB", 1000)


if __name__ == "__main__":
    Path(sys.argv[2]).write_bytes(CASES[sys.argv[1]][2]())
