from django.http import HttpResponse
from pydantic import Field
from rest_framework.response import Response

from core.api.endpoint import ApiRequest, Endpoint, Out, body, operation, paged, query_of, reply
from core.calc.references import Clause
from core.calc.text import Text
from core.calc.worksheet import Step
from core.tables.writer import XLSX_TYPE
from loads.calc.pollutants import Load
from watershed.inventory.calc import basin_facts as study
from watershed.inventory.calc.addresses import BasinShare, suggest_basin
from watershed.inventory.calc.model import BasinInventory
from watershed.inventory.calc.result import InventoryResult
from watershed.inventory.layout.basins import DATED
from watershed.inventory.services import files, inventories
from watershed.inventory.views import basins
from watershed.studies.api import RunRow, StudyOut, StudyVersion, run_row, study_out, table_endpoints


class InventoryResultOut(Out):
    result: InventoryResult


class InventoryWorking(Out):
    steps: list[Step]


class BasinFactsRow(Out):
    name: str
    design_flow_m3s: float
    target_bod_mg_l: float
    capacity_bod_kg_day: float = Field(description="As printed in 2005. It is not a development budget")
    area_km2: float | None
    sub_basins: int | None


class BasinFactsOut(BasinFactsRow):
    notice: Text
    sources: list[Clause]
    villages: list[study.Village]
    loads: dict[study.LoadStep, study.PrintedLoads]
    delivery: study.DeliveryRatio | None
    delivered: Load | None
    water_quality: list[study.MonthlyQuality]


class BasinSuggestionOut(Out):
    place: str
    basins: list[BasinShare] = Field(description="The largest share first; empty where the place is not listed")
    message: Text


class Inventories(Endpoint):
    @operation("Keep a basin inventory", takes=BasinInventory, gives=StudyOut, status=201)
    def post(self, request: ApiRequest) -> Response:
        return reply(study_out(inventories.create_inventory(user=request.user, raw=request.data)), 201)


class InventoryExample(Endpoint):
    @operation("A made-up inventory to begin from", gives=BasinInventory)
    def get(self, request: ApiRequest) -> Response:
        return Response(inventories.example())


class InventoryDetail(Endpoint):
    @operation("An inventory, as stored", gives=StudyOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return reply(study_out(inventories.inventory_for(request.user, study_id).study))

    @operation("Replace an inventory", takes=BasinInventory, query=StudyVersion, gives=StudyOut)
    def put(self, request: ApiRequest, study_id: int) -> Response:
        inventories.inventory_for(request.user, study_id)
        version = query_of(request, StudyVersion).version
        saved = inventories.replace_inventory(user=request.user, study_id=study_id, raw=request.data, version=version)
        return reply(study_out(saved))


class InventoryLoads(Endpoint):
    @operation("An inventory's loads and delivery ratios; 409 for a large one without a run", gives=InventoryResultOut)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        return reply(InventoryResultOut(result=inventories.inventory_for(request.user, study_id).result()))


class InventoryLoadsFile(Endpoint):
    @operation("An inventory's result as a workbook", file=XLSX_TYPE)
    def get(self, request: ApiRequest, study_id: int) -> HttpResponse:
        return files.result_file(request, study_id)


class InventoryCalculation(Endpoint):
    @operation("Calculate an inventory as a job", gives=RunRow, status=202)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        return reply(run_row(inventories.start_calculation(user=request.user, study_id=study_id)), 202)


class InventorySourceWorking(Endpoint):
    @operation("The working of one source; rows count from 1", query=inventories.SourceChoice, gives=InventoryWorking)
    def get(self, request: ApiRequest, study_id: int) -> Response:
        stored = inventories.inventory_for(request.user, study_id)
        return reply(InventoryWorking(steps=stored.working(query_of(request, inventories.SourceChoice))[1]))


class InventoryRain(Endpoint):
    @operation("Take the counted rain from a rain record", takes=inventories.RainChoice, gives=StudyOut)
    def post(self, request: ApiRequest, study_id: int) -> Response:
        inventories.inventory_for(request.user, study_id)
        choice = body(request, inventories.RainChoice)
        return reply(study_out(inventories.take_rain(user=request.user, study_id=study_id, choice=choice)))


InventoryTableFile, InventoryTemplate, InventorySheetPreview, InventorySheetImport = table_endpoints(
    "Inventory", files.InventoryTable, mode={"type": "string", "enum": ["replace", "append"], "default": "replace"}
)


class BasinFactsList(Endpoint):
    @operation("The unit basins of the Nakdong study (2005)", lists=BasinFactsRow)
    def get(self, request: ApiRequest) -> Response:
        return paged(request, list(study.all_basin_facts().values()), BasinFactsRow.of)


class BasinFactsDetail(Endpoint):
    @operation("The Nakdong study's dated figures for a unit basin", gives=BasinFactsOut)
    def get(self, request: ApiRequest, basin: str) -> Response:
        facts = basins.facts_named(basin)
        sources, delivered, quality = [study.TARGET_SOURCE], None, []
        if facts.delivery:
            sources += [study.AREA_SOURCE, *study.LOAD_SOURCES.values(), facts.delivery.source, study.QUALITY_SOURCE]
            delivered, quality = facts.delivery.deliver(facts.loads["discharged"].total), study.monthly_quality()
        return reply(BasinFactsOut.of(facts, notice=DATED, sources=sources, delivered=delivered, water_quality=quality))


class BasinFactsFile(Endpoint):
    @operation("The Nakdong study's figures for a unit basin as a workbook", file=XLSX_TYPE)
    def get(self, request: ApiRequest, basin: str) -> HttpResponse:
        return basins.basin_file(request, basin)


class BasinSuggestions(Endpoint):
    @operation("The unit basins that an address suggests", query=basins.AddressQuery, gives=BasinSuggestionOut)
    def get(self, request: ApiRequest) -> Response:
        return reply(BasinSuggestionOut.of(suggest_basin(query_of(request, basins.AddressQuery).address)))
