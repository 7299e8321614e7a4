from rest_framework.response import Response

from consultation.setup.services import periods, practice
from consultation.setup.services.checklist import set_up_steps
from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, reply
from core.calc.text import Text


class SetUpStepOut(Out):
    key: str
    done: bool
    needed: bool
    text: Text


class ReviewPeriodsOut(Out):
    counts_working_days: bool


class SetUp(Endpoint):
    @operation("What the office needs before its first case (administrator)", lists=SetUpStepOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, set_up_steps(request.user), SetUpStepOut.of)


class MunicipalityPeriods(Endpoint):
    @operation("Count review periods in working days (reviewer)", takes=periods.ReviewPeriods, gives=ReviewPeriodsOut)
    def put(self, request: ApiRequest, municipality_id: int) -> Response:
        periods.own_municipality(request.user, municipality_id)
        wanted = body(request, periods.ReviewPeriods)
        changed = periods.set_periods(user=request.user, municipality_id=municipality_id, periods=wanted)
        return reply(ReviewPeriodsOut.of(changed))


class PracticeOut(Out):
    rounding: str
    threshold: str


class MunicipalityPractice(Endpoint):
    @operation("The rounding and threshold that new plans start with (reviewer)", gives=PracticeOut)
    def get(self, request: ApiRequest, municipality_id: int) -> Response:
        return reply(PracticeOut.of(periods.own_municipality(request.user, municipality_id)))

    @operation(
        "Set the rounding and threshold that new plans start with (reviewer)",
        takes=practice.Practice,
        gives=PracticeOut,
    )
    def put(self, request: ApiRequest, municipality_id: int) -> Response:
        periods.own_municipality(request.user, municipality_id)
        wanted = body(request, practice.Practice)
        return reply(
            PracticeOut.of(practice.set_practice(user=request.user, municipality_id=municipality_id, practice=wanted))
        )
