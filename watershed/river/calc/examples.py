"""The models that ship with the product."""

from functools import cache

from core.calc.jsonfile import parse_json
from core.calc.text import Text
from core.resources import ROOT
from watershed.river.calc.model import RiverModel
from watershed.river.calc.rules import read_draft

PLANNING = "lower_nakdong_planning"
EXAMPLES = {
    "lower_nakdong": Text("The lower Nakdong, with the study's boundaries", "낙동강 하류: 연구의 경계조건"),
    PLANNING: Text("The lower Nakdong at design flow", "낙동강 하류: 기준유량 시나리오"),
}


@cache
def example(name: str) -> RiverModel:
    return read_draft(parse_json((ROOT / "examples" / "river" / f"{name}.json").read_bytes()))
