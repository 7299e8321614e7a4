"""What a user can settle about a layer, and what reading one gives back."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Generic, TypeVar

from core.calc.findings import BadInput, Finding, Severity, errors_in
from core.calc.schema import Ask, Count, Line, Schema
from core.calc.text import Language, Text, join
from core.tables.options import Encoding, Question
from core.tables.table import add_capped

T = TypeVar("T")


class LayerOptions(Schema):
    """Whatever is left out is found from the file."""

    layer: Annotated[Line | None, Ask(Text("Layer", "레이어"))] = None
    epsg: Annotated[Count | None, Ask(Text("Coordinate system (EPSG)", "좌표계(EPSG)"))] = None
    encoding: Encoding = None
    columns: Annotated[dict[Line, Line], Ask(Text("Attributes, by key", "항목별 속성 필드"))] = {}
    categories: Annotated[
        dict[Line, Line], Ask(Text("Categories, by how the layer writes them", "레이어 표기별 지목"))
    ] = {}


@dataclass
class Outcome(Generic[T]):
    value: T | None = None
    """None while there is an error or an open question."""
    findings: list[Finding] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    layers: list[str] = field(default_factory=list)
    layer: str = ""
    system: str = ""
    """The name of the coordinate system in which the layer was read."""
    epsg: int | None = None
    """Its code, where it has one."""
    attributes: dict[str, str] = field(default_factory=dict)
    """Each with a sample of its values: to be shown, never stored."""
    columns: dict[str, str] = field(default_factory=dict)
    """The attribute that was read, by key."""

    @property
    def failed(self) -> bool:
        return bool(errors_in(self.findings))

    def ask(self, question: Question) -> None:
        self.questions.append(question)
        self.findings.append(question.finding())

    def report(self, severity: Severity, code: str, feature: int, message: Text, /, **values: object) -> None:
        """`feature` counts from 1, as the rows of an attribute table do."""
        place = Text(f"Feature {feature}", f"{feature}번째 도형")
        text = join(": ", [place, message.format(**values) if values else message])
        add_capped(self.findings, Finding(code, severity, f"features[{feature - 1}]", text))

    def passed(self) -> T:
        if self.value is None:
            raise BadInput(*self.findings)
        return self.value

    def layout_json(self, language: Language) -> dict[str, Any]:
        about = {name: getattr(self, name) for name in ("layers", "layer", "system", "epsg", "attributes", "columns")}
        return {**about, "questions": [question.as_json(language) for question in self.questions]}
