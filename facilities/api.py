from django.http import Http404
from pydantic import RootModel
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, reply
from core.api.errors import FindingOut, findings_out
from core.calc.findings import BadInput
from core.calc.text import Text
from facilities.calc.advice import Advice, advise
from facilities.calc.calculator import calculate
from facilities.calc.catalogue import Entry, catalogue, describe
from facilities.calc.credit import FacilityResult
from facilities.calc.registry import TYPE_KEYS
from facilities.questions import Calculation, SiteQuestion
from loads.rulebook_store import rulebook_named, shelved


class TypeOut(RootModel[Entry]):
    pass


class CalculationOut(Out):
    result: FacilityResult
    section_svg: Text | None
    findings: list[FindingOut]


class AdviceOut(Out):
    types: list[Advice]


class FacilityTypes(Endpoint):
    @operation("The facility types", lists=TypeOut)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, catalogue(shelved()), TypeOut)


class FacilityTypeDetail(Endpoint):
    @operation("One type: purpose, efficiency, limits, defaults and upkeep", gives=TypeOut)
    def get(self, request: ApiRequest, key: str) -> Response:
        if key not in TYPE_KEYS:
            raise Http404
        return reply(TypeOut(describe(key, shelved())))


class FacilityCalculations(Endpoint):
    @operation("Size and credit one facility without a project", takes=Calculation, gives=CalculationOut)
    def post(self, request: ApiRequest) -> Response:
        asked = body(request, Calculation)
        calculated = calculate(asked, rulebook_named(asked.rulebook))
        if calculated.result is None:
            raise BadInput(*calculated.findings)
        findings = findings_out(calculated.findings)
        return reply(CalculationOut(result=calculated.result, section_svg=calculated.section, findings=findings))


class FacilityAdvice(Endpoint):
    @operation("Which types suit a site, and why the others do not", takes=SiteQuestion, gives=AdviceOut)
    def post(self, request: ApiRequest) -> Response:
        site = body(request, SiteQuestion)
        return reply(AdviceOut(types=advise(site, rulebook_named(site.rulebook))))
