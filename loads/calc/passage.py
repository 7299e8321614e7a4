"""What becomes of a load on its own site, by the Nakdong study's method: reduced, hauled away, or let out."""

from dataclasses import dataclass

from core.calc.references import NAKDONG_2005
from core.calc.text import Text
from loads.calc.pollutants import Load
from loads.calc.routes import ROUTES, RouteKind, by_lorry, by_sewer
from loads.calc.rulebook import Constant, Rulebook
from loads.calc.treatments import Plant
from loads.calc.working import Working

GENERATION, DISCHARGE = NAKDONG_2005.at("3.3.1"), NAKDONG_2005.at("3.3.2")
HAULED = Text("Hauled load", "직접이송부하량")
HAULED_FLOW = Text("Hauled flow", "직접이송유량")
REDUCED = Text("Reduced on site", "개별삭감량")
INTO_SEWER = Text("Load into the sewer", "관거유입부하량")
SEWER_FLOW = Text("Flow into the sewer", "관거유입유량")
OUTFLOW = Text("Flow discharged", "방류유량")


@dataclass(frozen=True, slots=True)
class Share:
    """Of a flow, and of each pollutant's load."""

    flow: float
    load: Load

    @classmethod
    def even(cls, share: float) -> "Share":
        return cls(share, Load(share, share, share))


@dataclass(frozen=True, slots=True, kw_only=True)
class Handling:
    sewered: bool = False
    hauled: Share | None = None
    effluent_mg_l: Load | None = None
    exceedance: float | None = None

    @property
    def share(self) -> Share:
        return self.hauled or Share.even(0.0)

    @property
    def outlet(self) -> tuple[Text, str]:
        """The label and symbol of the load that is let out."""
        return (INTO_SEWER, "I") if self.sewered else (ROUTES["site"], "Ds")

    def exceedance_factor(self, rulebook: Rulebook, working: Working) -> float:
        return setting(rulebook, "exceedance", "k", self.exceedance, working)


def source_constants(rulebook: Rulebook) -> dict[str, Constant]:
    """Return the rulebook's constants that the fields of a source use as defaults."""
    return rulebook.sections["livestock"].constants | rulebook.sections["industry"].constants


def setting(rulebook: Rulebook, name: str, symbol: str, own: float | None, working: Working) -> float:
    """A factor that the user may give in place of the rulebook's."""
    constant = source_constants(rulebook)[name]
    value, clause = (constant.value, constant.source) if own is None else (own, None)
    return working.given(constant.label, symbol, value, constant.unit, clause)


@dataclass(frozen=True, slots=True, kw_only=True)
class Passage:
    """generated = reduced + hauled + released + runoff."""

    flow_m3d: float
    generated: Load
    reduced: Load
    """On the site and in its fields. Negative where a stated effluent is stronger than the raw water."""
    hauled_m3d: float
    hauled: Load
    released_m3d: float
    released: Load
    """Into the sewer, or else the stream."""
    runoff: Load | None = None
    """Nonpoint."""


def hauling(flow_m3d: float, load: Load, handling: Handling, working: Working) -> tuple[float, Load]:
    if (share := handling.hauled) is None:
        return 0.0, Load()
    return (
        working.flow(HAULED_FLOW, "Qh", "hq × Q", DISCHARGE, lambda h, q: h * q, hq=share.flow, Q=flow_m3d),
        working.load(HAULED, "H", "h × G", DISCHARGE, lambda h, g: h * g, h=share.load, G=load),
    )


def routes_of(
    passage: Passage, sewer: Plant | None, haulage: Plant | None, working: Working
) -> tuple[dict[RouteKind, Load], Load | None]:
    """Return the load of each discharge route, and the effluent of the plant that takes what is hauled."""
    routes: dict[RouteKind, Load] = {"site": passage.released}
    if sewer:
        routes = by_sewer(passage.released, passage.released_m3d, sewer, DISCHARGE, working, ("I", "Qd"))
    if passage.runoff is not None:
        routes["field"] = passage.runoff
    return routes, by_lorry(passage.hauled_m3d, haulage, DISCHARGE, working, "Qh") if haulage else None
