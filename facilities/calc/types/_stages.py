"""The water levels above a pond's or wetland's normal level, their outlets, and the stage-storage table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.calc.findings import note
from core.calc.references import GUIDELINE_2010, OWN_METHOD
from core.calc.text import Text, Words, join
from core.calc.worksheet import DataTable, given, worked
from facilities.calc.hydrology.prismoid import Prismoid
from facilities.calc.section import Layer, named
from facilities.calc.sheet import Sheet
from facilities.calc.types import _outlets
from facilities.calc.types._floods import Flood

_CLAUSE = OWN_METHOD.at()
NORMAL_LEVEL = Text("Normal water level", "상시 수위")
DETENTION = Text("Extended detention", "확장저류")
_CREST = Text("Top of the bank", "제방 마루")
_LEVELS = {
    "detention": DETENTION,
    "1_year": Text("Channel protection", "하천수로보호"),
    "25_year": Text("25-year flood", "25년 빈도 홍수"),
    "100_year": Text("100-year flood", "100년 빈도 홍수"),
    "spillway": Text("Flow over the spillway", "여수로 월류"),
}
_NO_SPILLWAY_HEAD = Text(
    "Give the head over the spillway to size it and the top of the bank.",
    "여수로 월류수심을 입력하면 여수로 폭과 제방 마루 높이를 산정합니다.",
)


@dataclass(frozen=True, slots=True)
class Stage:
    """A row of the stage-storage table. The level counts from the normal level, the storage from the floor."""

    name: Words
    level_m: float
    area_m2: float
    stored_m3: float


def _level(name: str, volume_m3: float, basin: Prismoid, sheet: Sheet) -> float:
    label = join(": ", [_LEVELS[name], Text("Level, found by trial", "수위(시산)")])
    level_m = sheet.add(given(label, "h", basin.level_m(volume_m3), "m", _CLAUSE), f"level_{name}_m")
    sheet.add(
        worked(
            join(": ", [_LEVELS[name], Text("Storage up to this level", "이 수위까지의 저류량")]),
            "Vh = L × B × h + (L + B) × z × h^2 + 4 / 3 × z^2 × h^3",
            basin.volume_m3(level_m),
            "m³",
            _CLAUSE,
            L=basin.length_m,
            B=basin.width_m,
            z=basin.side_slope,
            h=level_m,
        )
    )
    return level_m


def _size_outlets(
    levels: Mapping[str, float], detention_m3: float, floods: Mapping[str, Flood], sheet: Sheet
) -> _outlets.Outlets:
    outlets, top_m = _outlets.Outlets(sheet), levels.get("detention", 0.0)
    channel = (floods["1_year"].release_m3s, levels["1_year"]) if "1_year" in floods else None
    shared = outlets.detention(detention_m3, top_m, channel) if top_m else False
    if channel:
        release_m3s, level_m = channel
        if not shared:
            outlets.channel(release_m3s, top_m, level_m)
        top_m = max(top_m, level_m)
    if "25_year" in floods:
        # At the highest level, so that neither flood leaves faster than the 25-year peak before development.
        outlets.slot(floods["25_year"].release_m3s, top_m, max(levels.values()))
    return outlets


def _crest(high_m: float, freeboard_m: float, basin: Prismoid, sheet: Sheet) -> float:
    clause = GUIDELINE_2010.at("§3.5.가")
    crest_m = sheet.add(
        worked(_CREST, "hc = hmax + f", high_m + freeboard_m, "m", clause, hmax=high_m, f=freeboard_m), "level_crest_m"
    )
    sheet.add(
        worked(
            Text("Area inside the top of the bank", "제방 마루 안쪽 면적"),
            "Ac = (L + 2 × z × hc) × (B + 2 × z × hc)",
            basin.area_m2(crest_m),
            "m²",
            _CLAUSE,
            L=basin.length_m,
            B=basin.width_m,
            z=basin.side_slope,
            hc=crest_m,
        ),
        "footprint_m2",
    )
    return crest_m


def size_stages(
    basin: Prismoid,
    pool: Sequence[Stage],
    *,
    detention_m3: float,
    floods: Mapping[str, Flood],
    spillway_head_m: float | None,
    freeboard_m: float,
    sheet: Sheet,
) -> None:
    """`pool` are the rows up to the normal level. Each storage counts from that level, so it holds the smaller ones."""
    volumes = {"detention": detention_m3} if detention_m3 else {}
    volumes |= {period: flood.storage_m3 for period, flood in floods.items()}
    levels = {name: _level(name, volume_m3, basin, sheet) for name, volume_m3 in volumes.items()}
    sheet.does_not_apply("outlet_diameter")
    outlets, high_m = _size_outlets(levels, detention_m3, floods, sheet), max(levels.values(), default=0.0)
    if "100_year" in floods and spillway_head_m:
        outlets.spillway(floods["100_year"].peak_m3s, high_m, spillway_head_m)
        label = Text("Highest water level", "계획최대수위")
        step = worked(label, "hmax = h + H", high_m + spillway_head_m, "m", _CLAUSE, h=high_m, H=spillway_head_m)
        high_m = levels["spillway"] = sheet.add(step, "level_spillway_m")

    def above(name: Words, level_m: float) -> Stage:
        return Stage(name, level_m, basin.area_m2(level_m), pool[-1].stored_m3 + basin.volume_m3(level_m))

    stages = [*pool, *(above(_LEVELS[name], level_m) for name, level_m in levels.items())]
    if "100_year" in floods and not spillway_head_m:
        sheet.findings.append(note("spillway_not_sized", "design.spillway_head_m", _NO_SPILLWAY_HEAD))
    else:
        stages.append(above(_CREST, _crest(high_m, freeboard_m, basin, sheet)))
    headers = [
        Text("Stage", "구분"),
        Text("Level above normal (m)", "상시 수위 기준 높이(m)"),
        Text("Water surface (m²)", "수면적(m²)"),
        Text("Storage (m³)", "누가 저류량(m³)"),
        Text("Outflow (m³/s)", "방류량(m³/s)"),
    ]
    rows: list[list[float | str | Text | None]] = [
        [s.name, s.level_m, s.area_m2, s.stored_m3, outlets.flow_m3s(s.level_m) if s.level_m <= high_m else None]
        for s in sorted(stages, key=lambda stage: stage.level_m)
    ]
    title = Text("Stage, storage and outflow", "수위-저류량-방류량")
    sheet.tables.append(DataTable(title=title, headers=headers, rows=rows, clause=_CLAUSE))


def layers_above_pool(sizing: Mapping[str, float]) -> list[Layer]:
    """From the top down, each with its rise over the one below. A storage that a lower one holds has no layer."""
    layers, below_m = [], 0.0
    for name, label in {**_LEVELS, "crest": Text("Freeboard", "여유고")}.items():
        if (level_m := sizing.get(f"level_{name}_m", 0.0)) > below_m:
            layers.append(Layer(label, level_m - below_m, "air" if name == "crest" else "water"))
            below_m = level_m
    return layers[::-1]


def outlet_notes(sizing: Mapping[str, float]) -> list[Words]:
    sizes = (
        (_outlets.DETENTION_ORIFICE, Text("diameter", "직경"), "detention_orifice_mm", "mm"),
        (_outlets.CHANNEL_ORIFICE, Text("diameter", "직경"), "channel_orifice_mm", "mm"),
        (_outlets.SLOT, Text("width", "폭"), "slot_width_m", "m"),
        (_outlets.SPILLWAY, Text("width", "폭"), "spillway_width_m", "m"),
    )
    return [named(join(" ", [outlet, size]), sizing.get(key), unit) for outlet, size, key, unit in sizes]
