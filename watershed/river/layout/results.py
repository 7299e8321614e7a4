"""A solution as tables, with what went into it."""

from collections.abc import Iterable, Mapping

from core.calc.numbers import as_entered, figure, fixed
from core.calc.references import QUAL2E, RIVER_PRACTICE, Clause, cite
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join, unit_text
from core.calc.worksheet import limit_text
from core.layout.blocks import Block, Column, Facts, Paragraph, Row, Table
from core.layout.working import ITEM, SOURCE, UNIT, VALUE, source_note
from watershed.river.calc.coefficients import coefficients, defaults, filled, usual_range
from watershed.river.calc.laboratory import REACTING, constants_of
from watershed.river.calc.model import KINETICS, MEASURED, REAERATIONS, RiverModel
from watershed.river.calc.network import Network
from watershed.river.calc.parameters import RATES
from watershed.river.calc.rules import PARTS_OF, reaeration_of, waters
from watershed.river.calc.solve import Solution
from watershed.river.layout.profiles import MAIN, TITLES, shown

BASIN = Text("Unit basin", "단위유역")
POLLUTANT = Text("Pollutant", "물질")
TARGET_MG_L = Text("Target (mg/L)", "목표수질(mg/L)")
ELEMENT = Text("Element", "요소")
ENTERED = Text("The model", "모델 입력값")
PLACES = {"bod5": 4, "tp": 5}
_HYDRAULIC = ("distance_km", "flow_m3s", "depth_m", "velocity_ms")
_MOST_BOUNDARIES = 300


def model_facts(solution: Solution) -> Facts:
    model = solution.model
    warmth: Words = Text("By heat balance", "열수지로 계산") if model.weather else f"{figure(model.temperature_c)} °C"
    size = Text("{count:,} of {length} m", "{count:,}개, 각 {length} m")
    return Facts(
        [
            (Text("Kinetics", "반응식"), KINETICS[model.kinetics]),
            (Text("Elements", "요소"), size.format(count=solution.network.size, length=figure(model.element_length_m))),
            (Text("Water temperature", "수온"), warmth),
            (Text("Outlet flow", "최하류 유량"), f"{fixed(solution.columns['flow_m3s'][-1], 3)} m³/s"),
        ]
    )


def target_text(mg_l: float | None) -> str:
    """Targets are published with a decimal place: 3.0, not 3."""
    return "–" if mg_l is None else fixed(mg_l, 1) if mg_l % 1 == 0 else figure(mg_l)


def verdict(value_mg_l: float, target_mg_l: float | None) -> Words:
    if target_mg_l is None:
        return "–"
    return Text("Over the target", "목표 초과") if value_mg_l > target_mg_l else Text("Met", "달성")


def targets_table(solutions: Mapping[Words, Solution]) -> list[Block]:
    first = next(iter(solutions.values()))
    columns = [Column(BASIN, share=1), Column(ELEMENT), Column(TITLES["flow_m3s"], numeric=True), Column(POLLUTANT)]
    columns.append(Column(TARGET_MG_L, numeric=True))
    for name in solutions:
        group = name if len(solutions) > 1 else ""
        columns += [
            Column(Text("Simulated (mg/L)", "모의값(mg/L)"), True, group),
            Column(Text("Result", "판정"), False, group),
        ]
    rows = []
    for target in first.model.targets:
        for column, limit in target.limits.items():
            values = [solution.at(target.branch, target.element, column) for solution in solutions.values()]
            flow = fixed(first.at(target.branch, target.element, "flow_m3s"), 3)
            cells: list[Words] = [target.basin, f"{target.branch} {target.element}", flow, MEASURED[column].label]
            cells += [
                target_text(limit),
                *(c for v in values for c in (fixed(v, PLACES[column] - 1), verdict(v, limit))),
            ]
            rows.append(Row(cells, "bad" if min(values) > limit else ""))
    return [Table(Text("At the target points", "목표 지점의 수질"), columns, rows)] if rows else []


def present(solution: Solution, columns: Iterable[str]) -> list[str]:
    return [column for column in columns if solution.columns[column].any()]


def elements_table(solution: Solution, branch: str, numbers: Iterable[int]) -> Table:
    """What is zero everywhere is left out."""
    names = [*_HYDRAULIC, *present(solution, dict.fromkeys((*MAIN, *MEASURED)))]
    columns = [Column(ELEMENT, numeric=True), *(Column(TITLES[name], numeric=True) for name in names)]
    places = {name: 3 if abs(solution.along(branch, name)).max() > 1 else 4 for name in names}
    rows = [Row([str(n), *(fixed(solution.at(branch, n, name), places[name]) for name in names)]) for n in numbers]
    return Table(
        branch, columns, rows, Text("Distances are to each element's lower end.", "거리는 요소의 하류 끝 기준입니다.")
    )


def assumptions(model: RiverModel) -> list[Block]:
    return [Paragraph(one.text, small=True) for one in model.assumptions]


def _rates_table(network: Network) -> Table:
    model, thetas, rows = network.model, filled(network.model.thetas), []
    for name, ask in RATES.items():
        values = network.rates[name]
        given = values[values == values]
        parts: list[Words] = [limit_text(given.min(), given.max())] if given.any() else []
        if name == "reaeration":
            for method in sorted({reaeration_of(model, reach) for reach in network.reaches} - {"given"}):
                law = coefficients()["reaeration"].get(method)
                parts.append(join(" · ", [REAERATIONS[method], cite(Clause(law["source"])) if law else ""]))
        if parts:
            source = ENTERED if getattr(model.thetas, name) else cite(defaults()[f"theta.{name}"].source)
            usual = limit_text(*(usual_range(name) or (None, None)))
            rows.append(Row([ask.label, join("\n", parts), unit_text(ask.unit), usual, figure(thetas[name]), source]))
    columns = [Column(ITEM, share=2), Column(Text("At 20 °C", "20 °C 값"), numeric=True), Column(UNIT)]
    columns += [Column(Text("Usual", "일반 범위"), numeric=True), Column("θ", numeric=True)]
    columns.append(Column(Text("Source of θ", "θ의 근거"), share=2))
    note = Text("k(T) = k × θ^(T − 20). Usual ranges: {source}.", "k(T) = k × θ^(T − 20). 일반 범위: {source}.")
    return Table(Text("Rates", "반응계수"), columns, rows, note.format(source=cite(QUAL2E.at())))


def _constants_table(model: RiverModel, key: str) -> Table:
    spec, group, rows = fields_of(RiverModel)[key], getattr(model, key), []
    values = constants_of(model) if key == "constants" else filled(group)
    if key == "bottle" and model.kinetics == "qual2e":
        values = {"cbod_decay": values["cbod_decay"]}
    for name, value in values.items():
        ask = fields_of(spec.models[0])[name].ask
        source = cite(defaults()[ask.default].source) if getattr(group, name) is None else ENTERED
        if model.kinetics == "qual2e" and name == "organic_share_of_respiration":
            source = cite(QUAL2E.at())
        if name != "nitrification_inhibition" or model.constants.inhibited:
            rows.append(Row([ask.label, as_entered(value), unit_text(ask.unit), source]))
    columns = [Column(ITEM, share=2), Column(VALUE, numeric=True), Column(UNIT), Column(SOURCE, share=2)]
    return Table(spec.ask.label, columns, rows)


def _totals_table(network: Network) -> Table:
    rows = []
    for total, weights in network.laboratory.weights.items():
        terms = [join(" × ", [figure(w, 4) if w != 1 else "", MEASURED[part].label]) for part, w in weights.items()]
        rows.append(Row([MEASURED[total].label, join(" + ", terms)]))
    reconstructed = Text(
        "BOD5 is the oxygen used in five dark days at 20 °C. The Nakdong study describes QUALKO's bottle BOD in words "
        "only, so this is a reconstruction.",
        "BOD5는 20 °C 암소에서 5일간 소비되는 산소량입니다. 낙동강 연구는 QUALKO의 bottle BOD를 글로만 설명하므로 "
        "이 식은 재구성한 것입니다.",
    )
    note = reconstructed if network.model.kinetics == "qualko" else source_note(cite(RIVER_PRACTICE.at()))
    columns = [Column(ITEM), Column(Text("Formula", "산정식"), share=1)]
    return Table(Text("The measured totals", "실측 항목의 환산식"), columns, rows, note)


def _split_table(network: Network) -> list[Block]:
    names, rows = [name for name in REACTING if name != "do"], []
    for _, place, water, _ in (one for branch in network.model.branches for one in waters(branch)):
        if any(getattr(water.quality, total) is not None for total in PARTS_OF):
            carried, exceeded = network.laboratory.split(water.quality)
            totals = [shown(getattr(water.quality, total)) for total in PARTS_OF]
            rows.append(Row([place, *totals, *(shown(carried[name], 3) for name in names)], "bad" if exceeded else ""))
    columns = [Column(Text("Boundary", "경계조건"))]
    columns += [Column(TITLES[total], True, Text("Measured", "실측값")) for total in PARTS_OF]
    columns += [Column(TITLES[name], True, Text("In the model", "모델 입력")) for name in names]
    cut = Text("The first {n} are shown.", "앞의 {n}개만 표시합니다.").format(n=_MOST_BOUNDARIES)
    title, note = Text("Boundaries, split", "경계조건의 분배"), cut if len(rows) > _MOST_BOUNDARIES else ""
    return [Table(title, columns, rows[:_MOST_BOUNDARIES], note)] if rows else []


def working(network: Network) -> list[Block]:
    constants = [_constants_table(network.model, key) for key in ("constants", "bottle", "split")]
    return [_rates_table(network), *constants, _totals_table(network), *_split_table(network)]
