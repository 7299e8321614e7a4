from typing import Annotated, Any

from pydantic import Field
from rest_framework.response import Response

from consultation.calc.plan import STAGES, StageName
from consultation.harvesting import services
from consultation.projects.services import draft
from consultation.projects.services.access import own_project
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, reply
from core.calc.findings import BadInput, error
from core.calc.reading import unknown_value
from core.calc.schema import Ask, Name
from core.calc.text import Text
from watershed.rainfall.calc.tank import TankBalance


class TankById(services.TankDemand):
    facility: Annotated[Name, Ask(Text("The facility's ID", "시설 관리번호"))]
    stage: Annotated[StageName, Ask(Text("Stage", "구분"), choices=STAGES)] = "after"


class TankUseOut(Out):
    facility: dict[str, Any] = Field(description="As the draft now holds it")
    balance: TankBalance


class TankUse(Endpoint):
    @operation("Simulate a harvesting tank, and enter its use ratio in the draft", takes=TankById, gives=TankUseOut)
    def post(self, request: ApiRequest, project_id: int) -> Response:
        project = own_project(request.user, project_id)
        asked = body(request, TankById)
        rows = draft.PARTS["facilities"].objects.filter(project=project, stage=asked.stage)
        tanks = {row.values.get("id"): row.pk for row in rows if row.values.get("type") == services.TYPE}
        if asked.facility not in tanks:
            raise BadInput(error("unknown_facility", "facility", unknown_value(asked.facility, list(map(str, tanks)))))
        values, balance = services.simulate_use(
            user=request.user, project_id=project_id, row_id=tanks[asked.facility], asked=asked
        )
        return reply(TankUseOut(facility=values, balance=balance))
