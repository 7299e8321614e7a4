"""All of a land row but its areas, from a row of a schedule or of a map layer's attributes."""

import re
from collections.abc import Mapping
from typing import Any, Protocol

from core.calc.findings import Severity
from core.calc.reading import shown
from core.calc.text import Text
from core.tables.words import bare
from loads.calc.categories import nearest_category
from loads.calc.schedules.lots import Lot, category_of, lot_in_pnu, read_lot, read_pnu, was_a_date
from loads.calc.schedules.parcel_columns import PLACE_PARTS

_YES = ("예", "y", "yes", "o", "○", bare("ㅇ"), "v", "1", "true", "해당", "골프장", "스키장")
_NO = ("아니오", "아니요", "n", "no", "x", "×", "0", "false", "해당없음")
_FOREST_REGISTER = ("산", "임야", "임야대장", "2", *_YES[:5])
_NO_CATEGORY = Text("the land category is missing.", "지목이 비어 있습니다.")
_NONE_IN_LOT = Text(
    "the land category is missing, and none can be read from the lot {value}.",
    "지목이 비어 있고 지번({value})에서도 지목을 읽을 수 없습니다.",
)
_UNKNOWN_CATEGORY = Text(
    "{value} is not one of the 28 legal categories.{hint}", "28개 법정 지목에 없는 값입니다({value}).{hint}"
)
_NEAREST = Text(" The nearest is ‘{near}’.", " 가장 가까운 지목: ‘{near}’.")
_TWO_CATEGORIES = Text(
    "the lot says {fused}, the category column {stated}. {stated} was used.",
    "지번에 붙은 지목({fused})과 지목 열({stated})이 다릅니다. 지목 열의 값을 사용했습니다.",
)
_LOT_IS_DATE = Text(
    "{value} looks like a lot that Excel turned into a date, so the lot was left empty. "
    "Format the column as text and type it again.",
    "엑셀이 지번을 날짜({value})로 바꾼 것으로 보여 지번을 비워 두었습니다. "
    "열 서식을 텍스트로 바꾼 뒤 다시 입력하세요.",
)
_BAD_PNU = Text(
    "{value} is not 19 digits, so the PNU was left empty. Excel keeps only 15 digits of a number: "
    "format the column as text and enter it again.",
    "19자리가 아니어서({value}) PNU를 비워 두었습니다. 엑셀은 숫자를 15자리까지만 저장하므로 "
    "열 서식을 텍스트로 바꾼 뒤 다시 입력하세요.",
)
_OTHER_LOT = Text(
    "the PNU is that of lot {coded}, not {lot}. Excel may have changed its last digits.",
    "PNU가 가리키는 지번({coded})이 적힌 지번({lot})과 다릅니다. 엑셀이 끝자리를 바꾸었을 수 있습니다.",
)
_NOT_YES_OR_NO = Text("{value} is neither 예 (yes) nor 아니오 (no).", "‘예’ 또는 ‘아니오’로 입력하세요({value}).")


class Report(Protocol):
    def __call__(self, severity: Severity, code: str, key: str, message: Text, /, **values: object) -> None: ...


def _category(values: Mapping[str, Any], key: str, report: Report) -> str | None:
    if key not in values:
        return None
    if category := category_of(values[key]):
        return category
    near = nearest_category(values[key])
    hint = _NEAREST.format(near=near) if near else ""
    report("error", "unknown_category", key, _UNKNOWN_CATEGORY, value=shown(values[key]), hint=hint)
    return None


def _lot(values: Mapping[str, Any], report: Report) -> Lot:
    written = values.get("lot") or "-".join(values[key] for key in ("main_number", "sub_number") if key in values)
    if was_a_date(written):
        report("warning", "lot_is_date", "lot", _LOT_IS_DATE, value=shown(written))
        return Lot("")
    in_forest = values.get("register", "").lower() in _FOREST_REGISTER and written[:1].isdigit()
    return read_lot("산" + written if in_forest else written)


def _pnu(values: Mapping[str, Any], lot: str, report: Report) -> str | None:
    if "pnu" not in values:
        return None
    if not (pnu := read_pnu(values["pnu"])):
        report("warning", "bad_pnu", "pnu", _BAD_PNU, value=shown(values["pnu"]))
    elif re.fullmatch(r"산?\d+(-\d+)?", lot) and lot_in_pnu(pnu) != lot:
        report("warning", "pnu_mismatch", "pnu", _OTHER_LOT, coded=lot_in_pnu(pnu), lot=lot)
    return pnu


def _location(values: Mapping[str, Any], lot: Lot) -> str | None:
    parts = [values.get(column.key) for column in PLACE_PARTS]
    location = " ".join(dict.fromkeys(filter(None, [*parts, values.get("location") or lot.location])))
    # 구분 holds the village in some offices, and anything at all in others.
    section = values.get("section", "")
    return location[:500] or (section if re.fullmatch(r"(?:\S+[시군구읍면] )+\S+[리동가]", section) else None)


def land_fields(values: Mapping[str, Any], report: Report) -> dict[str, Any] | None:
    """None where there is an error."""
    lot = _lot(values, report)
    category = _category(values, "category", report)
    if "category" not in values and not (category := lot.category):
        if written := values.get("lot"):
            report("error", "missing", "category", _NONE_IN_LOT, value=shown(written))
        else:
            report("error", "missing", "category", _NO_CATEGORY)
    elif category and lot.category not in (None, category):
        report("warning", "category_conflict", "category", _TWO_CATEGORIES, fused=lot.category, stated=category)
    assessed_as = _category(values, "assessed_as", report)
    golf = values.get("golf_or_ski", "no")
    if unclear := (golf := bare(golf) or golf) not in (*_YES, *_NO):
        report("error", "unknown_value", "golf_or_ski", _NOT_YES_OR_NO, value=shown(values["golf_or_ski"]))
    fields = {
        "location": _location(values, lot),
        "lot": lot.name,
        "category": category,
        "assessed_as": assessed_as,
        "golf_or_ski": golf in _YES,
        "basin": values.get("basin"),
        "pnu": _pnu(values, lot.name, report),
        "label": values.get("label"),
    }
    if not category or unclear or ("assessed_as" in values and not assessed_as):
        return None
    return {key: value for key, value in fields.items() if value}
