"""The storm model as a kind of study. Django loads this as it starts, so numpy waits until a search runs."""

from typing import Any

from core.calc.text import Text
from core.jobs.kinds import Progress
from watershed.storms.calc.model import PlacementProblem
from watershed.storms.calc.outcome import placement_adapter
from watershed.studies.kinds import StudyKind, register
from watershed.studies.models import Run

PLACEMENT = "placement"


def _place(run: Run, progress: Progress) -> Any:
    from watershed.storms.calc.placing import place

    problem = PlacementProblem.model_validate(run.inputs)
    return placement_adapter().dump_python(place(problem.watershed, problem, progress), mode="json")


STORM = register(
    StudyKind(
        "storm",
        Text("Storms and placement", "강우유출과 시설 배치"),
        Text(
            "A storm's runoff and pollutants on a network of sub-basins, and the cheapest places for ponds and swales.",
            "소유역망의 강우유출과 오염물질을 모의하고, 저류지와 식생수로의 최소비용 배치를 찾습니다.",
        ),
        "storm",
        "storm-new",
        {PLACEMENT: _place},
    )
)
