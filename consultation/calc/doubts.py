"""The values of a plan that are hard to believe and lower its allocation, the greatest stake first."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import fsum

from consultation.calc.plan import Plan, StageName
from consultation.calc.totals import Worked
from core.calc.findings import Finding
from facilities.calc.doubts import facility_doubts
from loads.calc.doubts import Doubt
from loads.calc.rulebook import Rulebook
from loads.calc.source_doubts import land_doubts, source_doubts


def doubts_on(plan: Plan, worked: Mapping[StageName, Worked], rulebook: Rulebook) -> list[Doubt]:
    """For a plan with no errors."""
    doubts: list[Doubt] = []
    for name, stage in plan.stages.items():
        sign, parts = 1 if name == "after" else -1, worked[name]
        found = (
            *land_doubts(stage.land, sign, rulebook),
            *source_doubts(stage.sources, stage.treatments, fsum(parts.land.values()), sign, rulebook),
            *facility_doubts(
                stage.facilities, parts.facilities, parts.land, sign=sign, basin=plan.basin, rulebook=rulebook
            ),
        )
        doubts += (replace(doubt, path=f"{name}.{doubt.path}") for doubt in found)
    return sorted(doubts, key=lambda doubt: [-kg for kg in doubt.at_stake_kg_day.values()])


def doubt_findings(doubts: Iterable[Doubt], found: Iterable[Finding]) -> list[Finding]:
    """Return a warning for each doubt, unless its field has one already: one reason is enough for a field."""
    warned = {finding.path for finding in found if finding.severity == "warning"}
    return [doubt.finding() for doubt in doubts if doubt.path not in warned]
