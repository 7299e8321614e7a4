"""River models as studies. What is stored is sound field by field, but may be unfinished as a whole."""

import json
from functools import lru_cache
from typing import Annotated, Any, Literal

from django.db import transaction
from django.http import Http404

from core.calc.findings import BadInput, Finding
from core.calc.jsonfile import compact_json
from core.calc.schema import Ask, Line, Schema
from core.calc.text import Text
from core.models import User
from core.versions import expect_version, version_of
from watershed.river.calc.examples import EXAMPLES, example
from watershed.river.calc.model import RiverModel
from watershed.river.calc.rows import PARTS, Part, Raw, Versioned
from watershed.river.calc.rules import read_draft
from watershed.river.calc.solve import Solution, solve
from watershed.river.kind import RIVER
from watershed.studies import services as studies
from watershed.studies.models import Study

_BLANK = Text("An empty model", "빈 모델")
_Start: Any = Literal[(*EXAMPLES, "blank")]


class RiverStart(Schema):
    start: Annotated[_Start, Ask(Text("Start from", "시작할 모델"), choices={**EXAMPLES, "blank": _BLANK})]
    name: Annotated[
        Line | None, Ask(Text("Name of the model", "모델 이름"), help=Text("Empty: its own.", "비우면 기본 이름."))
    ] = None


def river_for(user: User, study_id: int, *, lock: bool = False) -> Study:
    return studies.study_for(user, study_id, RIVER.name, lock=lock)


def model_of(study: Study) -> RiverModel:
    return read_draft(study.content)


def attempt(model: RiverModel) -> tuple[Solution | None, list[Finding]]:
    return _attempt(compact_json(model.as_json()))


@lru_cache(maxsize=4)
def _attempt(content: str) -> tuple[Solution | None, list[Finding]]:
    """Every page of a model shows its findings, and a large one that does not converge takes long to say so."""
    try:
        solution = solve(read_draft(json.loads(content)))
    except BadInput as refusal:
        return None, refusal.findings
    return solution, solution.findings


def create_river(*, user: User, raw: Any) -> Study:
    user.require(*studies.MEMBERS)
    model = read_draft(raw)
    return studies.create_study(user=user, kind=RIVER.name, name=model.name, content=model.as_json())


def start_river(*, user: User, asked: RiverStart) -> Study:
    blank = {"name": RIVER.label.ko, "element_length_m": 1000, "reaeration": "oconnor_dobbins"}
    raw = example(asked.start).as_json() if asked.start in EXAMPLES else blank
    return create_river(user=user, raw={**raw, "name": asked.name or raw["name"]})


def save_river(*, user: User, study_id: int, raw: Any, version: str | None) -> Study:
    river_for(user, study_id)
    model = read_draft(raw)
    return studies.save_study(user=user, study_id=study_id, content=model.as_json(), version=version, name=model.name)


def part_named(name: str, among: dict[str, Part] = PARTS) -> Part:
    if name not in among:
        raise Http404
    return among[name]


def part_values(study: Study, part: Part) -> Raw:
    """With a version of the part's own, so that colleagues can work on different parts at once."""
    values, _ = part.take(study.content)
    return {**values, "version": version_of(values)}


def with_part(content: Raw, part: Part, typed: Versioned) -> Raw:
    return part.put(content, typed.model_dump(exclude_unset=True, exclude_none=True, exclude={"version"}))


@transaction.atomic
def save_part(*, user: User, study_id: int, part: Part, typed: Versioned) -> Study:
    content = river_for(user, study_id, lock=True).content
    expect_version(typed.version, part.take(content)[0])
    return save_river(user=user, study_id=study_id, raw=with_part(content, part, typed), version=None)
