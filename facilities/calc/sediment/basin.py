"""The size of a sediment basin: a surface on which the design grain settles, and room for what is caught."""

from dataclasses import replace

from core.calc.references import KEI_2015, OWN_METHOD
from core.calc.text import Text
from core.calc.worksheet import worked
from facilities.calc.sediment.schema import SedimentBasin
from facilities.calc.sheet import Sheet
from facilities.calc.types._fields import note_unused

_CLAUSE = KEI_2015.at()


def _settling_velocity(basin: SedimentBasin, sheet: Sheet) -> float:
    grain_mm = sheet.entered_or_default(basin, "grain_mm", "d")
    gravity = sheet.entered_or_default(basin, "grain_specific_gravity", "Gs")
    viscosity_mm2_s = sheet.entered_or_default(basin, "viscosity_mm2_s", "ν")
    g = sheet.rules["gravity_m_s2"]
    velocity_m_s = sheet.add(
        worked(
            Text("Settling velocity, by Stokes' law", "침강속도(Stokes 법칙)"),
            "vs = g × (Gs − 1) × d^2 / (18 × ν)",  # mm² over mm²/s, so that the units' powers of ten cancel
            g * (gravity - 1) * grain_mm**2 / (18 * viscosity_mm2_s),
            "m/s",
            _CLAUSE,
            g=g,
            Gs=gravity,
            d=grain_mm,
            ν=viscosity_mm2_s,
        ),
        "settling_velocity_m_s",
    )
    sheet.check("stokes_range", 1e3 * velocity_m_s * grain_mm / viscosity_mm2_s, "basin.grain_mm")
    return velocity_m_s


def _surface(basin: SedimentBasin, flow_m3s: float, sheet: Sheet) -> float:
    label, loading = Text("Required basin surface", "침사지 소요 수면적"), basin.surface_loading_m3_m2_day
    if loading is None:
        velocity_m_s = _settling_velocity(basin, sheet)
        step = worked(label, "Ab = Q / vs", flow_m3s / velocity_m_s, "m²", _CLAUSE, Q=flow_m3s, vs=velocity_m_s)
    else:
        sheet.does_not_apply("stokes_range")
        note_unused(basin, sheet, "grain_mm", "grain_specific_gravity", "viscosity_mm2_s", at="basin")
        step = worked(
            label, "Ab = 86400 × Q / Ls", 86_400 * flow_m3s / loading, "m²", OWN_METHOD.at(), Q=flow_m3s, Ls=loading
        )
    if basin.margin_pct:
        least_m2 = sheet.add(replace(step, symbol="A0"), "basin_area_before_margin_m2")
        label, area_m2 = (
            Text("Basin surface with its margin", "여유율을 더한 침사지 수면적"),
            least_m2 * (1 + basin.margin_pct / 100),
        )
        step = worked(label, "Ab = A0 × (1 + M / 100)", area_m2, "m²", OWN_METHOD.at(), A0=least_m2, M=basin.margin_pct)
    return sheet.add(step, "required_basin_area_m2")


def size_basin(basin: SedimentBasin, flow_m3s: float, yield_m3: float, sheet: Sheet) -> None:
    """Size the first basin, which catches the most. Those in series below it are built alike."""
    area_m2 = _surface(basin, flow_m3s, sheet)
    periods = sheet.entered_or_default(basin, "periods_stored", "n")
    stored_m3 = sheet.add(
        worked(
            Text("Room for the sediment caught", "퇴사 용량"),
            "Vd = Vs × E / 100 × n",
            yield_m3 * basin.removal_pct / 100 * periods,
            "m³",
            OWN_METHOD.at(),
            Vs=yield_m3,
            E=basin.removal_pct,
            n=periods,
        ),
        "sediment_storage_m3",
    )
    label, depth_m = Text("Required basin volume", "침사지 소요 용량"), basin.settling_depth_m
    volume_m3 = sheet.add(
        worked(
            label, "Vb = Ab × h + Vd", area_m2 * depth_m + stored_m3, "m³", _CLAUSE, Ab=area_m2, h=depth_m, Vd=stored_m3
        ),
        "required_basin_volume_m3",
    )
    sheet.check("basin_area", basin.area_m2, "basin.area_m2", minimum=area_m2)
    sheet.check("basin_volume", basin.volume_m3, "basin.volume_m3", minimum=volume_m3)
