"""The frame of a river model's pages."""

from functools import cached_property

from django.utils.translation import gettext as _

from core.calc.findings import Finding
from core.calc.text import Words
from core.web.language import language
from core.web.requests import Request
from watershed.river.calc.fit import observations_in
from watershed.river.calc.model import RiverModel, RiverObservation
from watershed.river.calc.rows import PARTS, path_in
from watershed.river.calc.solve import Solution
from watershed.river.services import rivers
from watershed.studies import shell

_SHOWN_FINDINGS = 30


class River(shell.StudyPage):
    folder = "river"

    def __init__(self, request: Request, study_id: int) -> None:
        super().__init__(request, rivers.river_for(request.user, study_id))
        self.model: RiverModel = rivers.model_of(self.study)

    @cached_property
    def _attempt(self) -> tuple[Solution | None, list[Finding]]:
        return rivers.attempt(self.model)

    @property
    def solution(self) -> Solution | None:
        return self._attempt[0]

    @property
    def findings(self) -> list[Finding]:
        return self._attempt[1]

    @property
    def linked_findings(self) -> list[tuple[Finding, str]]:
        """Each with the address of its field."""
        places = {name: part.take(self.study.content)[1] for name, part in PARTS.items()} if self.findings else {}

        def address(path: str) -> str:
            for name, own in places.items():
                if place := path_in(own, path):
                    return f"{self.url('river-edit', name)}#{place}"
            part = "boundaries" if "headwater" in path else "reaches" if path.startswith("branches") else "settings"
            return self.url("river-edit", part)

        return [(finding, address(finding.path)) for finding in self.findings[:_SHOWN_FINDINGS]]

    @property
    def more_findings(self) -> int:
        return max(len(self.findings) - _SHOWN_FINDINGS, 0)

    def tab_urls(self) -> list[tuple[Words, str]]:
        pages: list[tuple[Words, str]] = [(_("Water quality"), self.url("river"))]
        pages += [(part.label(language()), self.url("river-edit", name)) for name, part in PARTS.items()]
        return [
            *pages,
            (_("Kinetics and fit"), self.url("river-compare")),
            (_("Added loads"), self.url("river-loads")),
            (_("Calibration"), self.url("river-calibration")),
            (_("Uncertainty"), self.url("river-uncertainty")),
            (_("Coefficients used"), self.url("river-working")),
        ]

    def branch_of(self, model: RiverModel) -> str:
        """The one that is asked for, or else the last that joins no other."""
        names = [branch.name for branch in model.branches]
        joined = {junction.branch for branch in model.branches for junction in branch.junctions}
        asked = self.request.GET.get("branch", "")
        return asked if asked in names else [name for name in names if name not in joined][-1]

    @cached_property
    def observations(self) -> list[RiverObservation]:
        asked = self.request.GET.get("data_set")
        known = asked if asked in self.model.data_sets else None
        return observations_in(self.model, known) if self.model.observations else []
