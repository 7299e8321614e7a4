"""What a watershed's tables must satisfy together."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from core.calc.findings import BadInput, Finding, error
from core.calc.reading import read, shown, unknown_value
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, join
from facilities.calc.facility_rules import upstream_first
from watershed.storms.calc.model import PlacementBrief, PlacementProblem, StormCase, StormModel, StormSubBasin

MAX_STEPS = 3000
MAX_CELLS = 1_500_000
MAX_EXACT_DEVICES = 22
MAX_TARGETS = 20
MAX_ROWS = {
    "sub_basins": 200,
    "storms": 20_000,
    "rain": 4000,
    "pollutants": 20,
    "ponds": 200,
    "swales": 200,
    "ratings": 10_000,
}
MAX_PATTERNS = 20
_NEEDED = Text("a value is needed.", "값을 입력하세요.")
_UNUSED = Text("it does not apply here. Clear it.", "여기에는 쓰지 않습니다. 값을 지우세요.")
_TOO_MANY = Text("there are {count:,}; the limit is {most:,}.", "{count:,}개로 한도 {most:,}개를 넘습니다.")


def _fault(code: str, holder: Schema, path: str, message: Text) -> Finding:
    """The path ends in a field of `holder`, whose label opens the message."""
    return error(code, path, join(": ", [fields_of(type(holder))[path.rpartition(".")[2]].ask.label, message]))


def _named(holder: Schema, path: str, known: Collection[str], name: str | None = None) -> Iterator[Finding]:
    name = name or getattr(holder, path.rpartition(".")[2])
    if name is not None and name not in known:
        none = Text("{value} is not listed in its table.", "해당 표에 없는 값입니다({value}).").format(
            value=shown(name)
        )
        yield _fault("unknown_value", holder, path, unknown_value(name, known) if known else none)


def _repeats(table: str, rows: Sequence[Schema], *fields: str) -> Iterator[Finding]:
    seen = set()
    for position, row in enumerate(rows):
        if (key := tuple(getattr(row, name) for name in fields)) in seen:
            message = Text("an earlier row has the same. Keep one.", "앞의 행과 중복됩니다. 하나만 남기세요.")
            yield _fault("repeated_id", row, f"{table}[{position}].{fields[-1]}", message)
        seen.add(key)


def downstream_of(basins: Sequence[StormSubBasin]) -> list[int | None]:
    index = {basin.id: position for position, basin in enumerate(basins)}
    return [index.get(basin.drains_to or "") for basin in basins]


def reach_k_min(basin: StormSubBasin, model: StormModel) -> float | None:
    if basin.muskingum_k_min is None and model.wave_speed_m_s:
        return basin.stream_length_m / model.wave_speed_m_s / 60
    return basin.muskingum_k_min


def _network(model: StormModel) -> Iterator[Finding]:
    basins, downstream = model.sub_basins, downstream_of(model.sub_basins)
    ids, off_loops = [basin.id for basin in basins], set(upstream_first(downstream))
    outlets = [position for position, basin in enumerate(basins) if basin.drains_to is None]
    for position, basin in enumerate(basins):
        at = f"sub_basins[{position}]"
        yield from _named(basin, f"{at}.drains_to", ids)
        for device, designs in (("pond", model.ponds), ("swale", model.swales)):
            yield from _named(basin, f"{at}.{device}", [design.id for design in designs])
            if basin.built in (device, "both") and getattr(basin, device) is None:
                yield _fault("missing", basin, f"{at}.{device}", _NEEDED)
        if position not in off_loops:
            message = Text("its water comes back to it.", "흘러나간 물이 이 소유역으로 되돌아옵니다.")
            yield _fault("network_loop", basin, f"{at}.drains_to", message)
        if position in outlets[1:]:
            message = Text("only one sub-basin may be the outlet.", "유역 출구는 하나만 둘 수 있습니다.")
            yield _fault("second_outlet", basin, f"{at}.drains_to", message)
        if position in downstream:
            if (k_min := reach_k_min(basin, model)) is None:
                message = Text("give it, or the speed of the flood wave.", "이 값이나 홍수파 속도를 입력하세요.")
                yield _fault("missing", basin, f"{at}.muskingum_k_min", message)
            elif k_min > min(model.duration_h * 60, 200 * model.step_min):
                message = Text(
                    "{k:g} min is longer than the time simulated, or than 200 time steps.",
                    "{k:g}분은 모의 기간이나 계산 간격의 200배보다 깁니다.",
                )
                yield _fault("too_large", basin, f"{at}.muskingum_k_min", message.format(k=k_min))


def _rain(model: StormModel) -> Iterator[Finding]:
    ids, minutes = [basin.id for basin in model.sub_basins], dict[str, float]()
    for block in model.storms:
        minutes[block.storm] = minutes.get(block.storm, 0.0) + block.minutes
    for position, row in enumerate(model.rain):
        yield from _named(row, f"rain[{position}].sub_basin", ids)
        yield from _named(row, f"rain[{position}].storm", minutes)
    end_min = max((row.delay_min + minutes.get(row.storm, 0.0) for row in model.rain), default=0.0)
    if end_min > model.steps * model.step_min * (1 + 1e-9):
        message = Text(
            "the rain lasts until {hours:g} h. Simulate longer.", "비가 {hours:g}시간까지 내립니다. 늘리세요."
        )
        yield _fault("too_small", model, "duration_h", message.format(hours=end_min / 60))
    if len(model.patterns) > MAX_PATTERNS:
        yield _fault("limit_exceeded", model, "rain", _TOO_MANY.format(count=len(model.patterns), most=MAX_PATTERNS))
        return
    for pattern in model.patterns:
        named = {row.sub_basin for row in model.rain if row.pattern == pattern}
        if None not in named and (dry := [name for name in ids if name not in named]):
            message = Text(
                "{pattern} gives no rain for {ids}. Add a row; a factor of 0 keeps it dry.",
                "{pattern}에 소유역 {ids}의 강우가 없습니다. 행을 추가하세요. 비가 오지 않으면 배수를 0으로 합니다.",
            )
            yield _fault("missing", model, "rain", message.format(pattern=shown(pattern), ids=", ".join(dry[:8])))


def _ponds(model: StormModel) -> Iterator[Finding]:
    needs = {"pipe": {"size"}, "weir": {"size"}, "power": {"coefficient", "exponent"}, "table": set()}
    refuses = {"power": {"size"}, "table": {"coefficient", "size", "exponent"}}
    for position, pond in enumerate(model.ponds):
        for name in ("coefficient", "size", "exponent"):
            if getattr(pond, name) is None and name in needs[pond.outlet]:
                yield _fault("missing", pond, f"ponds[{position}].{name}", _NEEDED)
            if getattr(pond, name) is not None and name in refuses.get(pond.outlet, ()):
                yield _fault("conflicting_fields", pond, f"ponds[{position}].{name}", _UNUSED)
        if pond.outlet == "table" and not any(row.pond == pond.id and row.volume_m3 for row in model.ratings):
            message = Text("enter its volume-flow table.", "저류량-유량 표를 입력하세요.")
            yield _fault("missing", pond, f"ponds[{position}].outlet", message)
    tabled, last = [pond.id for pond in model.ponds if pond.outlet == "table"], dict[str, tuple[float, float]]()
    for position, row in enumerate(model.ratings):
        yield from _named(row, f"ratings[{position}].pond", tabled)
        volume_m3, flow_m3s = last.get(row.pond, (-1.0, 0.0))
        if row.volume_m3 <= volume_m3 or row.flow_m3s < flow_m3s or (row.flow_m3s and not row.volume_m3):
            message = Text(
                "from 0 and 0, the volumes must rise from row to row, and the flows must not fall.",
                "저류량과 유출량은 0에서 시작하며, 저류량은 행마다 커지고 유출량은 줄지 않아야 합니다.",
            )
            yield _fault("not_rising", row, f"ratings[{position}].volume_m3", message)
        last[row.pond] = row.volume_m3, row.flow_m3s


def _pollutants(model: StormModel) -> Iterator[Finding]:
    kinds = [pollutant.kind for pollutant in model.pollutants]
    for position, pollutant in enumerate(model.pollutants):
        at = f"pollutants[{position}]"
        if pollutant.kind != "other" and pollutant.kind in kinds[:position]:
            message = Text("only one pollutant may be of this kind.", "이 구분의 오염물질은 하나만 둘 수 있습니다.")
            yield _fault("repeated_id", pollutant, f"{at}.kind", message)
        if pollutant.kind != "other" and pollutant.unit != "kg":
            yield _fault("conflicting_fields", pollutant, f"{at}.unit", Text("solids are in kg.", "고형물은 kg입니다."))
        for kind in ("suspended", "settleable"):
            if getattr(pollutant, f"per_kg_{kind}") and (pollutant.kind != "other" or kind not in kinds):
                message = Text(
                    "only ‘Other’ pollutants are carried, and only on solids that are listed.",
                    "‘기타’ 오염물질만, 표에 있는 고형물에 부착될 수 있습니다.",
                )
                yield _fault("conflicting_fields", pollutant, f"{at}.per_kg_{kind}", message)


def _model_findings(model: StormModel) -> Iterator[Finding]:
    for table in ("sub_basins", "storms", "rain", "pollutants"):
        if not getattr(model, table):
            yield _fault("missing", model, table, Text("enter at least one row.", "한 행 이상 입력하세요."))
    most = min(MAX_STEPS, MAX_CELLS // max(len(model.sub_basins) * (len(model.pollutants) + 1), 1))
    if model.steps > most:
        message = Text(
            "this makes {count:,} steps; the limit for a model of this size is {most:,}.",
            "계산 단계가 {count:,}개로 이 규모 모델의 한도 {most:,}개를 넘습니다.",
        )
        yield _fault("limit_exceeded", model, "step_min", message.format(count=model.steps, most=most))
    for table in ("sub_basins", "pollutants", "ponds", "swales"):
        yield from _repeats(table, getattr(model, table), "id")
    yield from _repeats("rain", model.rain, "pattern", "sub_basin")
    for check in (_network, _rain, _ponds, _pollutants):
        yield from check(model)


def judge(raw: Any) -> tuple[StormModel | None, list[Finding]]:
    """The model, or else all that is wrong with it."""
    tables = raw if isinstance(raw, dict) else {}
    over = [
        error("limit_exceeded", name, join(": ", [fields_of(StormModel)[name].ask.label, message]))
        for name, most in MAX_ROWS.items()
        if isinstance(rows := tables.get(name), list) and len(rows) > most
        for message in [_TOO_MANY.format(count=len(rows), most=most)]
    ]
    if over:
        return None, over
    reading = read(StormModel, raw)
    findings = reading.findings or list(_model_findings(reading.value))
    return None if findings else reading.value, findings


def model_or_refuse(raw: Any) -> StormModel:
    model, findings = judge(raw)
    if model is None:
        raise BadInput(*findings)
    return model


def problem_or_refuse(raw: dict[str, Any]) -> PlacementProblem:
    model, findings = judge(raw["watershed"])
    brief = read(PlacementBrief, {key: value for key, value in raw.items() if key != "watershed"})
    faults = [*(finding.under("watershed") for finding in findings), *brief.findings]
    if model is None or faults or (faults := list(brief_findings(brief.value, model))):
        raise BadInput(*faults)
    return PlacementProblem.model_construct(**dict(brief.value), watershed=model)


def open_places(model: StormModel, device: str) -> list[str]:
    """The sub-basins that can take this device, and have none yet."""
    return [basin.id for basin in model.sub_basins if getattr(basin, device) and basin.built not in (device, "both")]


def case_findings(case: StormCase, model: StormModel) -> Iterator[Finding]:
    yield from _named(case, "pattern", model.patterns)
    yield from _named(case, "at", [basin.id for basin in model.sub_basins])
    for device in ("pond", "swale"):
        for name in dict.fromkeys(getattr(case, f"{device}s")):
            yield from _named(case, f"{device}s", open_places(model, device), name)


def brief_findings(brief: PlacementBrief, model: StormModel) -> Iterator[Finding]:
    yield from _named(brief, "pollutant", [pollutant.id for pollutant in model.pollutants])
    yield from _named(brief, "pattern", model.patterns)
    if not brief.targets_pct:
        yield _fault("missing", brief, "targets_pct", _NEEDED)
    if (count := len(brief.targets_pct)) > MAX_TARGETS:
        yield _fault("limit_exceeded", brief, "targets_pct", _TOO_MANY.format(count=count, most=MAX_TARGETS))
    places = len(open_places(model, "pond")) + len(open_places(model, "swale"))
    if not places:
        message = Text(
            "No sub-basin can take a new device. Give some a pond or swale design.",
            "새 시설을 둘 수 있는 소유역이 없습니다. 소유역에 저류지나 식생수로 형식을 지정하세요.",
        )
        yield error("no_places", "", message)
    if brief.method == "exact" and places > MAX_EXACT_DEVICES:
        message = Text(
            "{count} possible devices make too many layouts to try; the limit is {most}. Use scatter search.",
            "후보 시설이 {count}개여서 전수 조사할 수 없습니다(한도 {most}개). 산포탐색을 쓰세요.",
        )
        yield _fault("limit_exceeded", brief, "method", message.format(count=places, most=MAX_EXACT_DEVICES))
