"""A study's table as a spreadsheet: to fill in, to export, and to read back."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

from core.calc.findings import Finding, errors_in, warning
from core.calc.reading import shown
from core.calc.schema import Schema
from core.calc.text import Language, Text, Words, join, say, unit_text
from core.layout import blocks
from core.layout.words import with_unit
from core.tables import Column, Row, Table, TableOptions, read_table
from core.tables.grid import letters
from core.tables.words import bare
from core.tables.writer import Sheet, SheetColumn, write_workbook
from core.web.columns import Leaf, leaves_of
from core.web.importing import Preview, Upload, table_preview
from core.web.typed import as_typed

Rows = list[dict[str, Any]]

_PREVIEW_ROWS = 30
_MOST_UNFOLDED_COLUMNS = 12
_OTHER_UNITS: dict[str, Mapping[str, float]] = {
    "m³/day": {"톤/일": 1.0},
    "m³/s": {"CMS": 1.0, "m³/sec": 1.0, "m³/초": 1.0, "m³/day": 1 / 86_400, "L/s": 1e-3},
    "mg/L": {"g/m³": 1.0, "ppm": 1.0, "µg/L": 1e-3},
    "µg/L": {"mg/m³": 1.0, "ug/L": 1.0, "mg/L": 1e3},
    "km²": {"m²": 1e-6, "ha": 0.01},
    "L/person/day": {"L/인/일": 1.0, "L/인·일": 1.0},
    "kg": {"kg/월": 1.0, "톤": 1e3},
    "1/day": {"/day": 1.0},
    "m/m": {"%": 0.01},
    "0~1": {"%": 0.01},
}
_COUNTED_IN = {"people": "명", "heads": "두"}
_TICKS = dict.fromkeys(("o", "○", "1", "y", "yes", "true", "예", "해당"), True)
_TICKS |= dict.fromkeys(("x", "×", "0", "n", "no", "false", "아니오", "아니요"), False)
_MONTH = re.compile(r"(\d{1,2})(?:\.0*)? ?월?")
_CELL = re.compile(r"\w+\[(\d+)\]\.?(.*)")
_ROW_NUMBER = re.compile(r"(?<=[A-Z:])\d+$")
_NO_SUCH_CHOICE = Text(
    "{value} is not known. Use one of: {names}.", "알 수 없는 값입니다({value}). 다음 중에서 고르세요: {names}."
)
_NOT_READ = Text(
    "These columns are left out. Map them below if they are needed: {titles}.",
    "다음 열은 가져오지 않습니다. 필요하면 아래에서 열을 지정하세요: {titles}.",
)


def key_of(path: str) -> str:
    """A column's key among the reader's options, whose names have dots of their own."""
    return path.replace(".", "_")


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """A row's JSON, from its values by their paths."""
    row: dict[str, Any] = {}
    for path, value in values.items():
        holder, (*groups, name) = row, path.split(".")
        for group in groups:
            holder = holder.setdefault(group, {})
        holder[name] = value
    return row


def _is_figure(leaf: Leaf) -> bool:
    return leaf.spec.kind in ("number", "integer")


def _title(leaf: Leaf) -> Words:
    ask = leaf.spec.ask
    return with_unit(ask.label, unit_text(ask.unit)) if ask.unit not in ("", "0~1") else ask.label


@dataclass(frozen=True)
class ImportedRows:
    table: Table
    rows: Rows
    """One for each of the table's."""

    def sound_rows(self) -> Rows:
        faulty = {int(at[0]) for found in errors_in(self.table.findings) if (at := _ROW_NUMBER.search(found.path))}
        return [row for row, read in zip(self.rows, self.table.rows, strict=True) if read.number not in faulty]


@dataclass(frozen=True, eq=False, kw_only=True)
class TableSheet:
    """Its mappings and collections are by a field's path in the row."""

    label: Text
    about: Words
    models: tuple[type[Schema], ...]
    """Of its rows: one for each kind."""
    max_rows: int
    groups: Mapping[str, Words] = field(default_factory=dict)
    """The upper header of a column whose label would mislead alone, such as the BOD of an effluent or of a leak."""
    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    choices: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """Spellings beside the choices' own names."""
    fill_down: Collection[str] = ()
    summed: Collection[str] = ()

    @property
    def leaves(self) -> dict[str, Leaf]:
        return leaves_of(self.models)

    @cached_property
    def columns(self) -> list[Column]:
        def column(path: str, leaf: Leaf) -> Column:
            ask, group = leaf.spec.ask, self.groups.get(path, "")
            written, numeric = join(" > ", [group, ask.label]), _is_figure(leaf) and path != "month"
            return Column(
                key_of(path),
                join(" ", [group, ask.label]),
                (written.en, written.ko, *self.headers.get(path, ())),
                "area" if ask.unit == "m²" else "number" if numeric else "text",
                required=leaf.spec.required and not leaf.group and not leaf.only,
                unit=ask.unit or _COUNTED_IN.get(path, ""),
                other_units=_OTHER_UNITS.get(ask.unit, {}),
                fill_down=path in self.fill_down,
                summed=path in self.summed,
            )

        return [column(path, leaf) for path, leaf in self.leaves.items()]

    @cached_property
    def _readings(self) -> dict[str, tuple[str, Leaf, dict[str, str]]]:
        """By a column's key: its path, its field, and its choices by their spellings."""
        readings = {}
        for path, leaf in self.leaves.items():
            names = {value: leaf.spec.ask.choices[value] for value in leaf.spec.values}
            spelt = {bare(word): value for value, name in names.items() for word in (value, name.en, name.ko)}
            readings[key_of(path)] = path, leaf, {**spelt, **self.choices.get(path, {})}
        return readings

    def read(self, source: bytes | str, options: TableOptions) -> Table:
        table = read_table(source, self.columns, options, max_rows=self.max_rows)
        if table.rows and (titles := [header.title for header in table.unmapped() if header.path]):
            table.findings.append(warning("columns_not_read", "", _NOT_READ, titles=", ".join(titles[:20])))
        return table

    def values(self, row: Row) -> dict[str, Any]:
        """By their paths. What cannot be read stays as it is, and gets its finding from the schema."""
        values = {}
        for key, cell in row.values.items():
            path, leaf, choices = self._readings[key]
            if choices:
                cell = choices.get(bare(cell), cell)
            elif leaf.spec.kind == "flag":
                cell = _TICKS.get(cell.casefold(), cell)
            elif path == "month":
                cell = int(month[1]) if (month := _MONTH.fullmatch(cell)) else cell
            elif isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
                cell = int(cell)
            values[path] = cell
        return values

    def place(self, table: Table, finding: Finding, rows_before: int = 0) -> None:
        """One about `rows[3].quality.do` goes to its cell. `rows_before` were judged ahead of the sheet's own."""
        if not (cell := _CELL.fullmatch(finding.path)):
            table.findings.append(replace(finding, path=""))
        elif (at := int(cell[1]) - rows_before) >= 0:
            row, key, message = table.rows[at], key_of(cell[2]), finding.message
            if any(unread.startswith(key) for unread in row.unread):
                return  # the reader has said why the cell is empty
            if key in table.mapping:  # the cell's place names its column already
                spec = self.leaves[cell[2]].spec
                label = spec.ask.label
                message = Text(message.en.removeprefix(f"{label.en}: "), message.ko.removeprefix(f"{label.ko}: "))
                if finding.code == "unknown_value" and spec.values:  # a sheet has the choices' names, not their keys
                    names = join(", ", [spec.ask.choices[value] for value in spec.values])
                    message = _NO_SUCH_CHOICE.format(value=shown(row.get(key)), names=names)
            table.report(finding.severity, finding.code, row.number, key, message)

    def _cells(self, row: Mapping[str, Any]) -> Iterator[Any]:
        """In the order of the columns, with choices in words."""
        for path, leaf in self.leaves.items():
            value: Any = row
            for name in path.split("."):
                value = None if value is None else value.get(name)
            yield ("O" if value else None) if isinstance(value, bool) else leaf.spec.ask.choices.get(value, value)

    def _first_rows(self, rows: Rows) -> blocks.Table:
        """In the columns that they use."""
        cells = [list(self._cells(row)) for row in rows[:_PREVIEW_ROWS]]
        used = {at: path for at, path in enumerate(self.leaves) if any(row[at] is not None for row in cells)}
        leaves = [(self.leaves[path], self.groups.get(path, "")) for path in used.values()]
        return blocks.Table(
            Text("{table}: {count:,} rows", "{table}: {count:,}행").format(table=self.label, count=len(rows)),
            [blocks.Column(_title(leaf), _is_figure(leaf), group, 1) for leaf, group in leaves],
            [blocks.Row([row[at] if isinstance(row[at], Text) else as_typed(row[at]) for at in used]) for row in cells],
        )

    def preview(self, found: ImportedRows, upload: Upload, replaced: int, version: str) -> Preview:
        """`replaced` counts the rows that the import would take the place of, and `version` is theirs."""
        button = Text("Import, and replace {count:,} rows", "기존 {count:,}행을 바꾸고 가져오기").format(count=replaced)
        rows = [self._first_rows(sound)] if (sound := found.sound_rows()) else []
        preview = table_preview(found.table, self.columns, upload, rows, (), button if replaced else "")
        if len(mapping := preview.mapping) > _MOST_UNFOLDED_COLUMNS:
            preview.mapping = [one for one in mapping if one.value or one.needed]
            preview.rare = [one for one in mapping if not (one.value or one.needed)]
        return replace(preview, carried={"version": version})

    def workbook(
        self, rows: Iterable[Mapping[str, Any]], language: Language, names: Mapping[str, Sequence[str]] | None = None
    ) -> bytes:
        """Without rows it is the template. `names` are those that a text column offers."""
        columns, lists, list_sheet = [], list[Sequence[str]](), Text("Lists", "목록")(language)
        for path, leaf in self.leaves.items():
            offered = [leaf.spec.ask.choices[one](language) for one in leaf.spec.values] or (names or {}).get(path)
            letter, group, choices = letters(len(lists)), self.groups.get(path, ""), ""
            if offered:
                lists.append(offered)
                choices = f"='{list_sheet}'!${letter}$2:${letter}${len(offered) + 1}"
            header = join(" > ", [group, _title(leaf)])(language)
            columns.append(SheetColumn(header, 11 if group else 17, "General" if _is_figure(leaf) else "@", choices))
        body = ([cell(language) if isinstance(cell, Text) else cell for cell in self._cells(row)] for row in rows)
        title = self.label(language)
        sheets = [Sheet(title, columns, body, [title, f"※ {say(self.about, language)}"])]
        if lists:
            sheets.append(Sheet(list_sheet, [SheetColumn("·", 30)] * len(lists), zip_longest(*lists)))
        return write_workbook(sheets)
