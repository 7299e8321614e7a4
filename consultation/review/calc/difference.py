"""What changed in the inputs from one revision to the next."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from consultation.calc.plan import EARLIER, SEDIMENT, STAGES, Header
from consultation.reports.calc.dossier import Dossier
from consultation.reports.calc.inserts import StatedSection
from consultation.review.calc.entered import entered, within, written
from core.calc.findings import join_path
from core.calc.schema import Schema, fields_of
from core.calc.text import Text, join
from loads.calc.land import LandRow

_EMPTY = Text("–", "–")
_SECTION = Text("Report section", "검토서의 절")


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    kind: Literal["added", "removed", "changed"]
    path: str
    """In the later revision; in the earlier one for what was removed."""
    item: Text
    field: Text
    earlier: Text
    now: Text


def _fields(
    earlier: Schema | None, now: Schema | None, path: str, item: Text, type_names: Mapping[str, Text]
) -> Iterator[Change]:
    old, new = ({field.path: field for field in entered(side, type_names)} for side in (earlier, now))
    for at, field in (old | new).items():
        was, is_now = (side[at].value if at in side else _EMPTY for side in (old, new))
        if was != is_now:
            label = within(field.group, field.label)
            yield Change(kind="changed", path=join_path(path, at), item=item, field=label, earlier=was, now=is_now)


def _identity(row: Any) -> object:
    if isinstance(row, StatedSection):
        return row.title
    return (row.pnu, row.location, row.lot, None if row.lot else row.category) if isinstance(row, LandRow) else row.id


def _unmatched(rows: Sequence[Any], others: Sequence[Any]) -> list[tuple[int, Any]]:
    """Rows that only moved are no change."""
    spare = Counter(other.model_dump_json() for other in others)
    left = []
    for index, row in enumerate(rows):
        spare[dumped := row.model_dump_json()] -= 1
        if spare[dumped] < 0:
            left.append((index, row))
    return left


def _place(dossier: Dossier, path: str, row: Any) -> Text:
    return join(" · ", [_SECTION, row.title]) if isinstance(row, StatedSection) else dossier.place(path)


def _whole(kind: Literal["added", "removed"], row: Any, path: str, dossier: Dossier) -> Change:
    held = written(row.area_m2, fields_of(LandRow)["area_m2"]) if isinstance(row, LandRow) else Text("given", "있음")
    earlier, now = (_EMPTY, held) if kind == "added" else (held, _EMPTY)
    return Change(kind=kind, path=path, item=_place(dossier, path, row), field=_EMPTY, earlier=earlier, now=now)


def _rows(earlier: Dossier, now: Dossier, name: str, old: Sequence[Any], new: Sequence[Any]) -> Iterator[Change]:
    waiting: defaultdict[object, list[tuple[int, Any]]] = defaultdict(list)
    for index, row in reversed(_unmatched(old, new)):
        waiting[_identity(row)].append((index, row))
    type_names = now.type_names | earlier.type_names  # one name for a type, though the rulebook may have changed
    for index, row in _unmatched(new, old):
        path = f"{name}[{index}]"
        if same := waiting[_identity(row)]:
            yield from _fields(same.pop()[1], row, path, _place(now, path, row), type_names)
        else:
            yield _whole("added", row, path, now)
    for index, row in sorted((pair for pairs in waiting.values() for pair in pairs), key=lambda pair: pair[0]):
        yield _whole("removed", row, f"{name}[{index}]", earlier)


def changes(earlier: Dossier, now: Dossier) -> list[Change]:
    project = Text("Project", "사업 개요")
    headers = (Header(**{name: getattr(d.plan, name) for name in fields_of(Header)}) for d in (earlier, now))
    found = [*_fields(next(headers), next(headers), "", project, {})]
    found += _fields(earlier.overview, now.overview, "overview", project, {})
    for basin in sorted({*(earlier.plan.earlier or ()), *(now.plan.earlier or ())}):
        old_grant, new_grant = ((dossier.plan.earlier or {}).get(basin) for dossier in (earlier, now))
        found += _fields(old_grant, new_grant, f"earlier.{basin}", join(" · ", [EARLIER, basin]), {})
    found += _rows(earlier, now, "parcels", earlier.plan.parcels, now.plan.parcels)
    for stage in STAGES:
        for part in ("land", "treatments", "sources", "facilities"):
            old, new = (getattr(dossier.plan.stages[stage], part) for dossier in (earlier, now))
            found += _rows(earlier, now, f"{stage}.{part}", old, new)
    found += _fields(earlier.plan.sediment, now.plan.sediment, "sediment", SEDIMENT, {})
    found += _fields(earlier.stated_report, now.stated_report, "report", Text("Review report", "검토서"), {})
    return [*found, *_rows(earlier, now, "sections", earlier.stated_sections, now.stated_sections)]
