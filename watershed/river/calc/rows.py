"""A model as the flat tables that grids and sheets show, and back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from core.calc.findings import error, refuse_any
from core.calc.reading import shown
from core.calc.schema import Amount, Ask, Name, Ratio, Schema, Version
from core.calc.text import Text
from watershed.river.calc.model import (
    ASSUMPTIONS,
    LIGHT,
    BranchName,
    Element,
    ReachExtent,
    ReachOptions,
    RiverAssumption,
    RiverInflow,
    RiverObservation,
    RiverSettings,
    RiverTarget,
    RiverWater,
    RiverWeir,
    RiverWithdrawal,
)
from watershed.river.calc.parameters import Sunlight

Raw = dict[str, Any]
_Factor = Annotated[float, Field(ge=1e-9, le=1e6)]
_PAIRS = {"velocity": ("a", "b"), "depth": ("c", "d"), "reaeration_power": ("factor", "exponent")}
_EXTINCTION = ("e0", "e1", "e2")
_LISTS = {"inflow": "inflows", "withdrawal": "withdrawals", "junction": "junctions", "weir": "weirs"}
KINDS = {
    "headwater": Text("Headwater", "상류 경계"),
    "inflow": Text("Inflow", "유입"),
    "withdrawal": Text("Withdrawal", "취수"),
    "junction": Text("Junction", "합류"),
    "weir": Text("Weir", "보"),
}
_KIND = Ask(Text("Kind", "구분"), choices=KINDS)
_TWO_HEADWATERS = Text(
    "The branch {name} has a headwater already. Make this row an inflow.",
    "하천 {name}의 상류 경계가 이미 있습니다. 이 행은 유입으로 바꾸세요.",
)


class _OnBranch(Schema):
    branch: BranchName


class _Velocity(Schema):
    a: Annotated[_Factor, Ask(Text("Velocity a", "유속 a"))]
    b: Annotated[Ratio, Ask(Text("Velocity b", "유속 b"))]


class _Depth(Schema):
    c: Annotated[_Factor, Ask(Text("Depth c", "수심 c"))]
    d: Annotated[Ratio, Ask(Text("Depth d", "수심 d"))]


class _ReaerationPower(Schema):
    factor: Annotated[_Factor, Ask(Text("Reaeration factor", "재폭기식 상수"))]
    exponent: Annotated[Ratio, Ask(Text("Reaeration exponent", "재폭기식 지수"))]


class _Ratings(ReachExtent, _OnBranch):
    velocity: Annotated[_Velocity | None, Ask(Text("U = a Q^b, m/s", "U = a Q^b, m/s"))] = None
    depth: Annotated[_Depth | None, Ask(Text("H = c Q^d, m", "H = c Q^d, m"))] = None


class ReachRow(ReachOptions, _Ratings):
    reaeration_power: Annotated[_ReaerationPower | None, Ask(Text("Reaeration from the flow", "재폭기 유량식"))] = None


class _InflowRow(RiverInflow, _OnBranch):
    kind: Annotated[Literal["inflow"], _KIND]


class _HeadwaterRow(RiverWater, _OnBranch):
    kind: Annotated[Literal["headwater"], _KIND]


class _WithdrawalRow(RiverWithdrawal, _OnBranch):
    kind: Annotated[Literal["withdrawal"], _KIND]


class _JunctionRow(_OnBranch):
    kind: Annotated[Literal["junction"], _KIND]
    element: Element
    tributary: Annotated[Name, Ask(Text("Tributary", "합류 지류"))]


class _WeirRow(RiverWeir, _OnBranch):
    kind: Annotated[Literal["weir"], _KIND]


_BoundaryRow = Annotated[
    _InflowRow | _HeadwaterRow | _WithdrawalRow | _JunctionRow | _WeirRow, Field(discriminator="kind")
]


class Versioned(Schema):
    version: Version = None


class _LightFields(Sunlight):
    e0: Annotated[Amount, Ask(Text("Extinction by the water, e0", "물의 소광 계수 e0"), "1/m")]
    e1: Annotated[Amount, Ask(Text("Extinction by Chl-a, e1", "Chl-a 소광 계수 e1"))]
    e2: Annotated[Amount, Ask(Text("Extinction by Chl-a^(2/3), e2", "Chl-a^(2/3) 소광 계수 e2"))]


class _Settings(RiverSettings, Versioned):
    light: Annotated[_LightFields | None, LIGHT] = None
    assumptions: Annotated[list[RiverAssumption], Ask(ASSUMPTIONS)] = []


_REACHES = Ask(
    Text("Reaches", "구간"), help=Text("Each branch from upstream down.", "하천마다 상류부터 차례로 입력합니다.")
)
_BOUNDARIES = Ask(
    Text("Boundaries", "경계조건"),
    help=Text(
        "Each branch needs a headwater. Give measured totals (BOD5, T-N, T-P) or their parts; empty is 0.",
        "하천마다 상류 경계가 필요합니다. 실측 총량(BOD5, T-N, T-P)이나 구성 항목을 입력하며, 비우면 0입니다.",
    ),
)
_OBSERVATIONS = Ask(
    Text("Observations", "관측값"),
    help=Text("One row for each station and survey.", "측정 지점과 조사 시기마다 한 행씩 입력합니다."),
)
_TARGETS = Ask(
    Text("Target points", "목표 지점"),
    help=Text(
        "One for each unit basin. An empty delivery ratio is the basin's published one, or else 1.",
        "단위유역마다 하나씩 입력합니다. 유달계수를 비우면 문헌값을, 문헌값이 없으면 1을 씁니다.",
    ),
)


class _Reaches(Versioned):
    rows: Annotated[list[ReachRow], _REACHES] = []


class _Boundaries(Versioned):
    rows: Annotated[list[_BoundaryRow], _BOUNDARIES] = []


class _Observations(Versioned):
    rows: Annotated[list[RiverObservation], _OBSERVATIONS] = []


class _Targets(Versioned):
    rows: Annotated[list[RiverTarget], _TARGETS] = []


@dataclass(frozen=True)
class Part:
    label: Text
    form: type[Versioned]
    take: Callable[[Raw], tuple[Raw, dict[str, str]]]
    """From a model's JSON: the form's values, and the form's paths by the model's."""
    put: Callable[[Raw, Raw], Raw]
    """The model's JSON with these values in it."""


_TABLES = ("format", "branches", "targets", "observations")


def _take_settings(content: Raw) -> tuple[Raw, dict[str, str]]:
    values = {key: value for key, value in content.items() if key not in _TABLES}
    if light := dict(values.get("light", {})):
        extinction = light.pop("extinction")
        values["light"] = light | dict(zip(_EXTINCTION, extinction, strict=True))
    return values, {name: name for name in _Settings.model_fields}


def _put_settings(content: Raw, values: Raw) -> Raw:
    if light := dict(values.get("light", {})):
        extinction = [light.pop(key) for key in _EXTINCTION]
        values = {**values, "light": {**light, "extinction": extinction}}
    return {**values, **{key: content[key] for key in _TABLES if key in content}}


def _numbered(found: list[tuple[str, Raw]]) -> tuple[Raw, dict[str, str]]:
    return {"rows": [row for _, row in found]}, {path: f"rows[{at}]" for at, (path, _) in enumerate(found)}


def _take_reaches(content: Raw) -> tuple[Raw, dict[str, str]]:
    found = []
    for at, branch in enumerate(content.get("branches", [])):
        for index, reach in enumerate(branch.get("reaches", [])):
            pairs = {key: dict(zip(names, reach[key], strict=True)) for key, names in _PAIRS.items() if key in reach}
            found.append((f"branches[{at}].reaches[{index}]", {"branch": branch["name"], **reach, **pairs}))
    return _numbered(found)


def _with_branches(content: Raw, branches: dict[str, Raw]) -> Raw:
    """A branch lasts while either table names it, so that renaming it in one loses nothing of the other."""
    return {**content, "branches": [{"name": name, **parts} for name, parts in branches.items() if parts]}


def _put_reaches(content: Raw, values: Raw) -> Raw:
    branches: dict[str, Raw] = {}
    for row in values.get("rows", []):
        reach = {key: value for key, value in row.items() if key != "branch"}
        reach |= {key: [reach[key][name] for name in names] for key, names in _PAIRS.items() if key in reach}
        branches.setdefault(row["branch"], {"reaches": []})["reaches"].append(reach)
    for branch in content.get("branches", []):
        kept = {key: value for key, value in branch.items() if value and key not in ("name", "reaches")}
        branches.setdefault(branch["name"], {}).update(kept)
    return _with_branches(content, branches)


def _take_boundaries(content: Raw) -> tuple[Raw, dict[str, str]]:
    found = []
    for at, branch in enumerate(content.get("branches", [])):
        own = [("headwater", "headwater", branch["headwater"])] if "headwater" in branch else []
        for kind, key in _LISTS.items():
            own += [(kind, f"{key}[{index}]", entry) for index, entry in enumerate(branch.get(key, []))]
        for kind, path, entry in sorted(own, key=lambda one: one[2].get("element", 0)):
            tributary = {"tributary": entry["branch"]} if kind == "junction" else {}
            found.append((f"branches[{at}].{path}", {**entry, **tributary, "kind": kind, "branch": branch["name"]}))
    return _numbered(found)


def _put_boundaries(content: Raw, values: Raw) -> Raw:
    branches = {b["name"]: {"reaches": b["reaches"]} for b in content.get("branches", []) if b.get("reaches")}
    faults = []
    for at, row in enumerate(values.get("rows", [])):
        branch = branches.setdefault(row["branch"], {})
        entry = {"branch" if k == "tributary" else k: v for k, v in row.items() if k not in ("kind", "branch")}
        if row["kind"] != "headwater":
            branch.setdefault(_LISTS[row["kind"]], []).append(entry)
        elif branch.setdefault("headwater", entry) is not entry:
            faults.append(error("given_twice", f"rows[{at}].kind", _TWO_HEADWATERS, name=shown(row["branch"])))
    refuse_any(faults)
    return _with_branches(content, branches)


def _plain(key: str, ask: Ask, form: type[Versioned]) -> Part:
    return Part(
        ask.label,
        form,
        lambda content: ({"rows": content.get(key, [])}, {key: "rows"}),
        lambda content, values: {**content, key: values.get("rows", [])},
    )


TABLES = {
    "reaches": Part(_REACHES.label, _Reaches, _take_reaches, _put_reaches),
    "boundaries": Part(_BOUNDARIES.label, _Boundaries, _take_boundaries, _put_boundaries),
    "observations": _plain("observations", _OBSERVATIONS, _Observations),
    "targets": _plain("targets", _TARGETS, _Targets),
}
PARTS = {"settings": Part(Text("Settings", "설정"), _Settings, _take_settings, _put_settings), **TABLES}


def path_in(places: dict[str, str], path: str) -> str | None:
    """Where a path of the model stands in a part's form; None where it is not that part's."""
    for cut in (len(path), *(at for at in range(len(path) - 1, 0, -1) if path[at] in ".[")):
        if (place := places.get(path[:cut])) is not None:
            return place + (".tributary" if "junctions" in path and path[cut:] == ".branch" else path[cut:])
    return None
