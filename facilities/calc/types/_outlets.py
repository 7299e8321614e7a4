"""The outlets of a pond or wetland. Each sits at the top of the storage below its own."""

import math
from dataclasses import dataclass, field

from core.calc.findings import note, warning
from core.calc.numbers import figure
from core.calc.references import OWN_METHOD
from core.calc.text import Text, join
from core.calc.worksheet import worked
from facilities.calc.hydrology.steps import SECONDS_PER_HOUR
from facilities.calc.sheet import Sheet

_CLAUSE = OWN_METHOD.at()
DETENTION_ORIFICE = Text("Detention orifice", "확장저류 유출구")
CHANNEL_ORIFICE = Text("Channel protection orifice", "하천수로보호 유출구")
SLOT = Text("Flood slot", "홍수조절 슬롯")
SPILLWAY = Text("Spillway", "여수로")
_NOT_NEEDED = Text(
    "{outlet}: none is needed, since the storage and outlets below it already serve this storm.",
    "{outlet}: 아래쪽 저류공간과 유출구로 이 강우를 감당하므로 따로 두지 않아도 됩니다.",
)
_SHARED = Text(
    "The detention orifice is narrowed to the 1-year storm's allowed outflow, and serves channel protection too. "
    "Extended detention then empties in {hours} h.",
    "확장저류 유출구를 1년 빈도 허용 방류량에 맞춰 줄였으며, 하천수로보호 유출구를 겸합니다. "
    "이때 확장저류용량은 {hours}시간에 걸쳐 배수됩니다.",
)
_TOO_FAST = Text(
    "{outlet}: the outlets below it already let out {flow} m³/s, over the {allowed} m³/s allowed. "
    "Spread the storage wider, so that the head is less.",
    "{outlet}: 아래쪽 유출구의 방류량({flow} m³/s)이 이미 허용 방류량({allowed} m³/s)을 넘습니다. "
    "수면적을 넓혀 수두를 낮추세요.",
)


@dataclass
class Outlets:
    """Sized from the lowest up. Levels are in m above the normal water level."""

    sheet: Sheet
    orifices: list[tuple[float, float]] = field(default_factory=list)
    """Area in m², and level."""
    weirs: list[tuple[float, float]] = field(default_factory=list)
    """Length in m, and level."""

    def __post_init__(self) -> None:
        rules = self.sheet.rulebook.sections["hydrology"]
        self.cd, self.cw, self.g = rules["orifice_coefficient"], rules["weir_coefficient"], rules["gravity_m_s2"]

    def flow_m3s(self, level_m: float) -> float:
        through = sum(self.cd * area * math.sqrt(2 * self.g * max(level_m - at, 0.0)) for area, at in self.orifices)
        return through + sum(self.cw * length * max(level_m - at, 0.0) ** 1.5 for length, at in self.weirs)

    def detention(self, volume_m3: float, head_m: float, channel: tuple[float, float] | None) -> bool:
        """`channel` is the 1-year storm's outflow and level. True where this one orifice serves that storm too."""
        hours = self.sheet.rules["release_time_h"]
        first_m3s = 2 * volume_m3 / (SECONDS_PER_HOUR * hours)  # under a falling head, twice the mean
        label = join(": ", [DETENTION_ORIFICE, Text("Flow when full", "만수 시 방류량")])
        self.sheet.add(worked(label, "Qo = 2 × Ved / (3600 × T)", first_m3s, "m³/s", _CLAUSE, Ved=volume_m3, T=hours))
        release_m3s, level_m = channel or (0.0, 0.0)
        at_level_m3s = first_m3s * math.sqrt(level_m / head_m)
        if at_level_m3s <= release_m3s:
            self._orifice(DETENTION_ORIFICE, first_m3s, 0.0, head_m, "detention_orifice_mm")
            return False
        self._orifice(DETENTION_ORIFICE, release_m3s, 0.0, level_m, "detention_orifice_mm")
        slower_h = figure(hours * at_level_m3s / release_m3s, 3)
        self.sheet.findings.append(note("shared_orifice", "design.storms", _SHARED, hours=slower_h))
        return True

    def channel(self, release_m3s: float, invert_m: float, level_m: float) -> None:
        if flow_m3s := self._left_for(CHANNEL_ORIFICE, release_m3s, invert_m, level_m):
            self._orifice(CHANNEL_ORIFICE, flow_m3s, invert_m, level_m - invert_m, "channel_orifice_mm")

    def slot(self, release_m3s: float, crest_m: float, level_m: float) -> None:
        if flow_m3s := self._left_for(SLOT, release_m3s, crest_m, level_m):
            self._weir(SLOT, flow_m3s, crest_m, level_m - crest_m, "slot_width_m")

    def spillway(self, peak_m3s: float, crest_m: float, head_m: float) -> None:
        """For the whole inflow, as if the other outlets were blocked."""
        self._weir(SPILLWAY, peak_m3s, crest_m, head_m, "spillway_width_m")

    def _left_for(self, outlet: Text, release_m3s: float, invert_m: float, level_m: float) -> float:
        """What this outlet may pass beside the orifices below it; 0 where there is to be none."""
        below_m3s = self.flow_m3s(level_m)
        if below_m3s > release_m3s:
            flows = {"flow": figure(below_m3s, 3), "allowed": figure(release_m3s, 3)}
            self.sheet.findings.append(warning("release_exceeded", "design.storms", _TOO_FAST, outlet=outlet, **flows))
            return 0.0
        if level_m <= invert_m:
            self.sheet.findings.append(note("outlet_not_needed", "design.storms", _NOT_NEEDED, outlet=outlet))
            return 0.0
        terms, inputs = ["qo"], {"qo": release_m3s, "Cd": self.cd, "g": self.g}
        for n, (area_m2, at_m) in enumerate(self.orifices, start=1):
            terms.append(f"Cd × a{n} × √(2 × g × H{n})")
            inputs |= {f"a{n}": area_m2, f"H{n}": level_m - at_m}
        label = join(": ", [outlet, Text("Flow left to it", "분담 방류량")])
        equation = f"Qo = {' − '.join(terms)}"
        return self.sheet.add(worked(label, equation, release_m3s - below_m3s, "m³/s", _CLAUSE, **inputs))

    def _orifice(self, name: Text, flow_m3s: float, invert_m: float, head_m: float, key: str) -> None:
        area_m2 = flow_m3s / (self.cd * math.sqrt(2 * self.g * head_m))
        self.orifices.append((area_m2, invert_m))
        label, equation = join(": ", [name, Text("Area", "단면적")]), "a = Qo / (Cd × √(2 × g × H))"
        self.sheet.add(worked(label, equation, area_m2, "m²", _CLAUSE, Qo=flow_m3s, Cd=self.cd, g=self.g, H=head_m))
        label, diameter_mm = join(": ", [name, Text("Diameter", "직경")]), 1000 * math.sqrt(4 * area_m2 / math.pi)
        self.sheet.add(worked(label, "Do = 1000 × √(4 × a / π)", diameter_mm, "mm", _CLAUSE, a=area_m2), key)
        self.sheet.check("outlet_diameter", diameter_mm, of=name)

    def _weir(self, name: Text, flow_m3s: float, crest_m: float, head_m: float, key: str) -> None:
        width_m, label = flow_m3s / (self.cw * head_m**1.5), join(": ", [name, Text("Width", "폭")])
        self.weirs.append((width_m, crest_m))
        step = worked(label, "Lw = Qo / (Cw × H^1.5)", width_m, "m", _CLAUSE, Qo=flow_m3s, Cw=self.cw, H=head_m)
        self.sheet.add(step, key)
