"""What each treatment discharges: by lorry, at the site, or through a public sewer."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum

from consultation.calc.plan import StageName
from consultation.projects.layout.figures import TOTAL
from consultation.projects.layout.loads.cells import NONE, entered, flow, merged_down, number_column
from consultation.projects.layout.loads.names import Treated
from consultation.projects.layout.loads.rooms import NIGHT_SOIL, SEWAGE_FLOW, coefficients
from consultation.projects.layout.loads.style import DISCHARGED, GENERATED, M3_DAY, MG_L, PHASES, Style
from core.calc.text import Text, Words, join
from core.layout.blocks import Block, Cell, Column, Formula, Paragraph, Row, Table
from core.layout.words import titled
from loads.calc.pollutants import POLLUTANTS, Load, total
from loads.calc.routes import RouteKind
from loads.calc.treatments import SewerLoss, plant_used

TREATMENT, PUBLIC_PLANT = Text("Treatment", "처리시설"), Text("Public plant", "공공처리시설")
ROUTE, EFFLUENT = Text("Route", "배출경로"), Text("Effluent", "방류농도")
_HAULED = Text("Hauled", "직접이송유량")
ROUTE_NAMES: dict[RouteKind, Text] = {
    "site": Text("At the site", "개별배출"),
    "leak": Text("Sewer leak", "관거누수"),
    "overflow": Text("Sewer overflow (nonpoint)", "관거월류(비점)"),
    "bypass": Text("Sewer bypass", "관거배제"),
    "plant": Text("Public plant's effluent", "공공처리시설 방류"),
    "field": Text("Runoff from fields (nonpoint)", "농지 유출(비점)"),
}
_FORMULAS = {
    "hauled": Text(
        "Discharge by hauling = night soil × share hauled × the public plant's effluent ÷ 1,000",
        "직접이송 배출부하량 = 분뇨발생유량 × 직접이송비 × 공공처리시설 방류농도 ÷ 1,000",
    ),
    "onsite_plant": Text(
        "Discharge of an on-site plant = (sewage − flow hauled) × its effluent ÷ 1,000",
        "개별처리시설 배출부하량 = (오수발생량 − 직접이송유량) × 방류농도 ÷ 1,000",
    ),
    "septic_tank": Text(
        "Discharge of a septic tank = load − load × night-soil share × (share removed + share hauled)",
        "정화조 배출부하량 = 발생부하량 − 발생부하량 × 분뇨발생부하비 × (개별삭감비 + 직접이송부하비)",
    ),
    "losses": Text(
        "Leak, overflow or bypass of a sewer = load × its load ratio",
        "관거누수·월류·배제 부하량 = 발생부하량 × 각 부하비",
    ),
    "public_sewer": Text(
        "Discharge of the public plant = sewage × (1 − flow ratios of the sewer's losses) × its effluent ÷ 1,000",
        "공공처리시설 방류부하량 = 오수발생량 × (1 − 관거 누수·월류·배제 유량비) × 방류농도 ÷ 1,000",
    ),
}


def _night_soil_m3d(group: Treated) -> float:
    return fsum(step.value for source in group.sources for step in source.steps if step.symbol == "Qn")


def _hauled_share(group: Treated) -> float:
    share = group.treatment.hauled_share
    return 1.0 if share is None or group.treatment.kind != "onsite_plant" else share


def plant_name(group: Treated) -> Words:
    """Return the public plant's name, with the basin of its outfall where that is not the site's."""
    plant = plant_used(group.treatment)
    name = (plant and plant.name) or PUBLIC_PLANT
    if plant and plant.basin and any(result.basin != plant.basin for result in group.results):
        return Text("{name} (into {basin})", "{name}({basin} 방류)").format(name=name, basin=plant.basin)
    return name


def _plant_effluent(group: Treated) -> Load | None:
    return plant.effluent_mg_l.as_load() if (plant := plant_used(group.treatment)) else None


def _with_total(rows: list[Row], blanks: int, loads: Sequence[Load | None], style: Style) -> list[Row]:
    whole = Row([Cell(TOTAL, blanks), *style.loads(total(load for load in loads if load))], "total")
    return [*rows, whole] if len(rows) > 1 else rows


def _table(title: Words, columns: list[Column], rows: list[Row], loads: Sequence[Load | None], style: Style) -> Table:
    rows = _with_total(rows, len(columns), loads, style)
    return Table(title, [*columns, *style.columns(DISCHARGED)], rows)


def _hauled_table(phase: Text, groups: Sequence[Treated], style: Style) -> Table:
    columns = [
        Column(TREATMENT, share=2),
        number_column(NIGHT_SOIL, M3_DAY),
        number_column(Text("Share hauled", "직접이송비")),
        number_column(_HAULED, M3_DAY),
        Column(PUBLIC_PLANT, share=2),
        *style.columns(EFFLUENT, MG_L),
    ]
    loads = [group.by_route("plant") for group in groups]
    rows = []
    for group, load in zip(groups, loads, strict=True):
        soil_m3d, share = _night_soil_m3d(group), _hauled_share(group)
        flows = [flow(soil_m3d), entered(share), flow(soil_m3d * share)]
        effluent = style.inputs(_plant_effluent(group))
        rows.append(Row([group.name, *flows, plant_name(group), *effluent, *style.loads(load)]))
    return _table(titled(phase, Text("discharge by hauling", "직접이송 배출부하량")), columns, rows, loads, style)


def _onsite_table(phase: Text, groups: Sequence[Treated], style: Style) -> Table:
    columns = [
        Column(TREATMENT, share=2),
        number_column(SEWAGE_FLOW, M3_DAY),
        number_column(_HAULED, M3_DAY),
        *style.columns(EFFLUENT, MG_L),
    ]
    loads = [group.by_route("site") for group in groups]
    rows = []
    for group, load in zip(groups, loads, strict=True):
        effluent = group.treatment.effluent_mg_l
        flows = [flow(group.flow_m3d), flow(_night_soil_m3d(group) * _hauled_share(group))]
        rows.append(
            Row([group.name, *flows, *style.inputs(effluent.as_load() if effluent else None), *style.loads(load)])
        )
    title = titled(phase, Text("discharge of on-site plants", "개별처리시설 배출부하량"))
    return _table(title, columns, rows, loads, style)


def _septic_input(group: Treated, name: str) -> Load:
    steps = [step for step in group.sources[0].steps if step.symbol == "Ds"]
    return Load.of(lambda p: next(step.inputs[name] for step in steps if POLLUTANTS[p] in step.label.en or p == "tn"))


def _septic_table(phase: Text, groups: Sequence[Treated], style: Style) -> Table:
    loads = [group.by_route("site") for group in groups]
    rows = [
        Row([group.name, *style.loads(group.generated), *style.loads(load)])
        for group, load in zip(groups, loads, strict=True)
    ]
    title = titled(phase, Text("discharge of septic tanks", "정화조 배출부하량"))
    return _table(title, [Column(TREATMENT, share=2), *style.columns(GENERATED)], rows, loads, style)


def _losses(group: Treated) -> dict[RouteKind, SewerLoss]:
    plant, kinds = plant_used(group.treatment), list[RouteKind](("leak", "overflow", "bypass"))
    return {kind: loss for kind in kinds if (loss := getattr(plant, kind))}


def _sewer_table(phase: Text, groups: Sequence[Treated], style: Style) -> Table:
    lossy = any(map(_losses, groups))
    columns = [
        Column(TREATMENT, share=2),
        Column(ROUTE, share=3),
        *[number_column(Text("Flow ratio", "유량비"))] * lossy,
        number_column(Text("Flow", "유량"), M3_DAY),
        *style.columns(Text("Load ratio", "부하비"), "") * lossy,
        *style.columns(EFFLUENT, MG_L),
    ]
    rows, loads = [], []
    for group in groups:
        losses = _losses(group)
        ratios = [loss.flow for loss in losses.values()]
        ratios.append(round(1 - fsum(ratios), 12))
        flows = style.carried([group.flow_m3d * ratio for ratio in ratios])
        kinds: list[RouteKind] = [*losses, "plant"]
        for name, kind, ratio, flow_m3d in zip(
            merged_down([group.name] * len(kinds)), kinds, ratios, flows, strict=True
        ):
            route = ROUTE_NAMES[kind] if kind in losses else plant_name(group)
            shares = style.inputs(losses[kind].as_load() if kind in losses else None) * lossy
            effluent = style.inputs(None if kind in losses else _plant_effluent(group))
            loads.append(group.by_route(kind))
            cells = [route, *[entered(ratio)] * lossy, flow(flow_m3d), *shares, *effluent, *style.loads(loads[-1])]
            rows.append(Row([*name, *cells]))
    return _table(titled(phase, Text("discharge through sewers", "관거 배출부하량")), columns, rows, loads, style)


def _sum_table(phase: Text, groups: Sequence[Treated], style: Style) -> Table:
    def parts(group: Treated) -> dict[Text, Load | None]:
        sewered = group.treatment.kind == "public_sewer"
        return {
            Text("Hauling", "직접이송"): None if sewered else group.by_route("plant"),
            Text("At the site", "개별처리시설"): group.by_route("site"),
            Text("Sewer", "관거"): group.discharged if sewered else None,
            TOTAL: group.discharged,
        }

    split = [parts(group) for group in groups]
    used = [name for name in split[0] if any(part[name] for part in split)]
    rows = [
        Row([group.name, *(cell for name in used for cell in style.loads(part[name]))])
        for group, part in zip(groups, split, strict=True)
    ]
    if len(rows) > 1:
        sums = [total(load for part in split if (load := part[name])) for name in used]
        rows.append(Row([TOTAL, *(cell for load in sums for cell in style.loads(load))], "total"))
    columns = [Column(TREATMENT, share=2), *(column for name in used for column in style.columns(name))]
    return Table(titled(phase, Text("discharge of sewage", "생활계 배출부하량")), columns, rows)


def ways_of(groups: Sequence[Treated]) -> dict[str, list[Treated]]:
    """Return the treatments that each formula applies to."""
    ways = {
        "hauled": [g for g in groups if g.treatment.kind != "public_sewer" and g.by_route("plant")],
        **{kind: [g for g in groups if g.treatment.kind == kind] for kind in ("onsite_plant", "septic_tank")},
        "losses": [g for g in groups if g.treatment.kind == "public_sewer" and _losses(g)],
        "public_sewer": [g for g in groups if g.treatment.kind == "public_sewer"],
    }
    return {way: own for way, own in ways.items() if own}


def _formula(ways: dict[str, list[Treated]], style: Style) -> Formula:
    legend: list[Words] = []
    if tanks := ways.get("septic_tank"):
        names = {
            "sn": Text("night-soil share", "분뇨발생부하비"),
            "e": Text("share removed", "개별삭감비"),
            "h": Text("share hauled", "직접이송부하비"),
        }
        values = [join(" ", [name, style.listed(_septic_input(tanks[0], key))]) for key, name in names.items()]
        legend.append(coefficients([join(" / ", values)]))
    return Formula([_FORMULAS[way] for way in ways], legend)


def discharge_blocks(stage: StageName, groups: Sequence[Treated], style: Style, *, explained: bool) -> list[Block]:
    phase, ways = PHASES[stage], ways_of(groups)
    layouts = {
        "hauled": _hauled_table,
        "onsite_plant": _onsite_table,
        "septic_tank": _septic_table,
        "public_sewer": _sewer_table,
    }
    tables = [layout(phase, ways[way], style) for way, layout in layouts.items() if way in ways]
    if len(tables) > 1:
        tables.append(_sum_table(phase, groups, style))
    tables = [replace(table, anchor=f"{stage}-{at}-discharge") for at, table in enumerate(tables, 1)]
    sentence = Text("{phase}, the sewage discharges {load}.", "{phase} 생활계 배출부하량은 {load}이다.").format(
        phase=phase, load=style.said(total(group.discharged for group in groups))
    )
    return [Paragraph(sentence), *([] if explained else [_formula(ways, style)]), *tables]


def route_rows(group: Treated) -> list[tuple[Words, Load]]:
    """Return each way by which the treatment discharges, with its load."""
    return [
        (plant_name(group) if kind == "plant" else name, load)
        for kind, name in ROUTE_NAMES.items()
        if (load := group.by_route(kind))
    ] or [(NONE, Load())]
