"""The choices by which a source's unit loads and standard are looked up, in words."""

from collections.abc import Iterator

from core.calc.numbers import as_entered
from core.calc.schema import fields_of
from core.calc.text import Text, Words, join
from loads.calc.sources import ZONES, Business, Industry, Operation, Shared, Source, outlet_of
from loads.calc.treatments import Outlet
from loads.calc.wastewater import zone_applied

_YES, _NO = Text("yes", "예"), Text("no", "아니오")
_OWN_STRENGTH = Text("Raw strength as entered", "원수 농도 직접 입력")
_OWN_EFFLUENT = Text("Own effluent, in place of a standard", "기준 대신 자체 방류수질 적용")
_BY_SEWER = Text("{zone}, since it enters a public sewer", "{zone}(공공하수도 연결)")


def _said(source: Source, name: str, instead: Words = "") -> Text:
    ask, value = fields_of(type(source))[name].ask, getattr(source, name)
    if isinstance(value, bool):
        instead = _YES if value else _NO
    return join(": ", [ask.label, instead or ask.choices.get(value, value)])


def _business(source: Business) -> Text:
    if source.no_sewage:
        return fields_of(Business)["no_sewage"].ask.label
    if source.rate_l_day is not None:
        return Text("Own rate, from {source}", "별도 원단위({source})").format(source=source.rate_source)
    if source.use is None:
        return Text("Flow and strength as entered", "오수발생량·농도 직접 입력")
    if source.people is None and source.toilets is None:
        return Text("The use's rate by floor area", "용도별 면적 기준 원단위")
    return Text("The use's rate by head", "용도별 인원 기준 원단위")


def _industry(source: Industry, outlet: Outlet) -> Iterator[Text]:
    if source.industry:
        yield _said(source, "industry")
    if source.strength_mg_l is not None:
        yield _OWN_STRENGTH
    if outlet.effluent_mg_l is None:
        zone = zone_applied(source, outlet.kind == "public_sewer")
        by_sewer = zone == "na" and source.zone != zone
        yield _said(source, "zone", _BY_SEWER.format(zone=ZONES[zone]) if by_sewer else ZONES[zone])
    if source.discharged_m3d is not None:
        yield _said(
            source, "discharged_m3d", Text("{q} m³/day", "{q} m³/일").format(q=as_entered(source.discharged_m3d))
        )


def _operation(source: Operation, outlet: Outlet) -> Iterator[Text]:
    own_effluent = outlet.effluent_mg_l is not None
    if source.kind == "livestock":
        yield from (_said(source, name) for name in ("regulation", "special_area", "manure"))
        own_effluent &= source.manure == "treated"
    elif source.kind == "industry":
        yield from _industry(source, outlet)
    elif source.kind == "aquaculture":
        yield _said(source, "farming") if source.feed_kg_month is None else Text("By feed", "사료투여량 기준")
    else:
        yield _OWN_STRENGTH
        if not own_effluent:
            entered = Text("as entered", "직접 입력") if source.limit_mg_l else Text("none", "미적용")
            yield _said(source, "limit_mg_l", entered)
    if own_effluent:
        yield _OWN_EFFLUENT


def source_choices(source: Source, shared: Shared | None = None) -> list[Text]:
    """Describe the choices that set a source's coefficients, other than its use, size and treatment."""
    if source.kind == "household":
        return [_said(source, "urban")]
    return [_business(source)] if source.kind == "business" else list(_operation(source, outlet_of(source, shared)))
