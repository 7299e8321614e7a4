"""Manning's formula, for wide shallow flow and for a trapezoid."""

import math
from dataclasses import dataclass

from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Step, worked
from facilities.calc.hydrology.solve import reach


@dataclass(frozen=True, slots=True)
class Bed:
    roughness: float
    slope: float
    clause: Clause

    def unit_flow(self, depth_m: float) -> Step:
        return worked(
            Text("Flow on each metre of width", "단위폭당 유량"),
            "q = y^(5/3) × √(S) / n",
            depth_m ** (5 / 3) * math.sqrt(self.slope) / self.roughness,
            "m³/s/m",
            self.clause,
            y=depth_m,
            S=self.slope,
            n=self.roughness,
        )

    def depth(self, flow_m3s: float, width_m: float) -> Step:
        return worked(
            Text("Depth of the design flow", "수질처리유량의 수심"),
            "yd = (n × Qd / (W × √(S)))^0.6",
            (self.roughness * flow_m3s / (width_m * math.sqrt(self.slope))) ** 0.6,
            "m",
            self.clause,
            n=self.roughness,
            Qd=flow_m3s,
            W=width_m,
            S=self.slope,
        )

    def trapezoid_flow(self, depth_m: float, width_m: float, side_slope: float) -> Step:
        area_m2 = (width_m + side_slope * depth_m) * depth_m
        perimeter_m = width_m + 2 * depth_m * math.hypot(1, side_slope)
        return worked(
            Text("Flow that this depth carries", "이 수심의 통수량"),
            "Qy = ((W + z × yf) × yf)^(5/3) / (W + 2 × yf × √(1 + z^2))^(2/3) × √(S) / n",
            area_m2 ** (5 / 3) / perimeter_m ** (2 / 3) * math.sqrt(self.slope) / self.roughness if area_m2 else 0.0,
            "m³/s",
            self.clause,
            W=width_m,
            z=side_slope,
            yf=depth_m,
            S=self.slope,
            n=self.roughness,
        )

    def trapezoid_depth_m(self, flow_m3s: float, width_m: float, side_slope: float) -> float:
        return reach(lambda depth_m: self.trapezoid_flow(depth_m, width_m, side_slope).value, flow_m3s)
