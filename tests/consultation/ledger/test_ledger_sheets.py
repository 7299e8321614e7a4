"""The demo's budgets in 낙본L are 40 kg BOD/day point and 60 nonpoint, and 2 and 3 of T-P."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection
from python_calamine import CalamineWorkbook

from consultation.ledger.models import ImportedCase, LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from tests.office import ok, refusal
from tests.pages import cells_of, html
from tests.support import hectares, pdf_text
from tests.upkeep import estate, row, send_sheet, sheet

GOOD = sheet(row("가 지구"), row("나 공장", "0", "10", basin="낙본 l", town="경상남도 양산시", day="2023. 7. 1."))


def booked():
    return ImportedCase.objects.count(), LedgerEntry.objects.exclude(imported=None).count()


def said(response, status=200):
    return [(finding["code"], finding["path"]) for finding in ok(response, status)["findings"]]


def fates(response):
    return [line["fate"] for line in ok(response)["rows"]]


def release(office, name, reason="사업 취소"):
    case = ImportedCase.objects.filter(name=name).latest("pk")
    return office.api("reviewer").post(f"ledger/imported/{case.pk}/release/", {"reason": reason})


def test_a_good_sheet_is_booked_once_however_often_it_is_imported(office):
    assert fates(send_sheet(office, GOOD, "ledger/import/preview/")) == ["new", "new"]
    assert booked() == (0, 0)
    first = send_sheet(office, GOOD)
    assert (fates(first), said(first)) == (["new", "new"], [])
    assert fates(send_sheet(office, GOOD)) == ["known", "known"]
    assert booked() == (2, 5)
    assert office.remaining() == 60 - Decimal("12.25") and office.remaining(source="point") == Decimal("38.5")
    assert office.remaining(pollutant="tp") == Decimal("2.75")
    use = office.api("reviewer").results(f"budgets/{office.budget()['id']}/use/")
    assert [year["used"] for year in use[:3]] == ["0.00", "2.25", "10.00"]
    assert reconcile() == []
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM consultation_ledgerentry WHERE mg_day = 2250000")
    (found,) = ok(office.api("agency").get("ledger/reconciliation/"))["findings"]
    assert "가 지구" in found["message"] and "가 지구" in html(office.pages("reviewer").get("/ledger/reconciliation/"))
    assert ok(office.api("reviewer2").get("ledger/reconciliation/"))["agrees"]


def test_a_sheet_with_a_bad_row_imports_nothing_and_names_the_row(office):
    ok(office.set_budget("3"))
    bad_rows = [
        (row("다", "일점오", "0"), 400, "not_a_number", "M6"),
        (row("다", "-1", "0"), 400, "out_of_range", "M6"),
        (row("다", "0", "0", basin="낙동Z"), 400, "unknown_basin", "C6"),
        (row("다", "0", "0", day=""), 400, "missing", "D6"),
        (row("다", "0", "0", day="03/04/2022"), 400, "bad_date", "D6"),
        (row("다", "0", "0", day="2199-01-01"), 400, "bad_date", "D6"),
        (row("", "0", "0"), 400, "missing", "E6"),
        (row("다", "0", "0", status="일부 취소"), 400, "unclear_status", "K6"),
        (row("가  지구", "0", "0"), 400, "repeated_row", "6:6"),
        (row("다 소계", "0", "0"), 400, "dated_total", "6:6"),
        (row("다", "0", "0.750001"), 409, "budget_exceeded", "N6"),  # 2.25 are taken by row 5
        (row("다", "24.01", "0", until=2031), 409, "budget_exceeded", "M6"),  # the next stage has 60% of 40
        (row("다", "0", "0", basin="낙본M"), 409, "no_budget", "Q6"),
    ]
    for bad, status, code, cell in bad_rows:
        findings = ok(send_sheet(office, sheet(row("가 지구"), bad)), status)["findings"]
        (found,) = [finding for finding in findings if finding["severity"] == "error"]
        assert (found["code"], found["path"]) == (code, cell)
        assert found["message"].startswith(("Row 6", "6행"))
    for unreadable in (b"", b"PK\x03\x04broken", b"%PDF-1.7", "이름,값\n가,1".encode()):
        assert send_sheet(office, unreadable).status_code == 400
    assert booked() == (0, 0)
    assert fates(send_sheet(office, sheet(row("가 지구"), row("다", "0", "0.75")))) == ["new", "new"]
    assert office.remaining() == 0


def test_rows_that_are_left_out_or_only_remarked_on(office):
    rows = sheet(
        row("가 지구"),
        row("가 지구", "1", "0.1234567", day="2024-01-05"),
        row("취하한 사업", "99", "99", status="자진 취하", day=""),
        row("먼 훗날", "24", "0", until=2031),
        row("이웃 사업", town="김해시", basin="낙본N"),
    )
    assert ("other_municipality", "options.other_municipalities") in said(send_sheet(office, rows), 400)
    done = send_sheet(office, rows, other_municipalities="skip")
    assert fates(done) == ["new", "new", "ended", "new"] and ok(done)["counts"]["other_municipality"] == 1
    assert said(done) == [("rounded", "N6"), ("repeated_name", "E6")]
    point = office.budget(source="point")
    assert (point["allocated"], point["next_stage_allocated"]) == ("2.50", "24.00")
    assert office.budget()["allocated"] == "2.373457"
    assert refusal(send_sheet(office, rows, by="reviewer2"), 409) == ["no_budget"]
    foreign = office.api("reviewer2").client.post("/api/v1/ledger/import/", {"cells": "x", "municipality": "양산시"})
    assert refusal(foreign, 403) == ["forbidden"]


def test_spacing_makes_no_new_case_but_another_lot_does(office):
    ok(send_sheet(office, sheet(row("근린생활시설", site="물금읍 1-23"))))
    both = sheet(row("근린 생활 시설", site="물금읍1 - 23"), row("근린생활시설", site="물금읍 12-3"))
    assert fates(send_sheet(office, both)) == ["known", "new"]


def test_columns_can_be_named_and_units_are_converted(office):
    own = "명칭\t수계\t날짜\t배정(g/일)\n가 지구\t낙본L\t2022-03-04\t1,250\n".encode()
    columns = {"name": "A", "basin": "수계", "allocated_on": "C"}
    assert said(send_sheet(office, own, columns=columns), 400) == [("missing_column", "options.columns")]
    done = send_sheet(office, own, columns={**columns, "bod_nonpoint": "D"})
    assert said(done) == [("column_not_read", "options.columns"), ("column_not_read", "options.columns.status")]
    assert office.budget()["allocated"] == "1.25"


def test_a_row_that_changed_is_never_booked_beside_its_earlier_self(office):
    ok(send_sheet(office, sheet(row("가 지구"))))
    more = sheet(row("가 지구", "1.5", "3"))
    assert said(send_sheet(office, more), 409) == [("changed_row", "5:5")]
    for corrected in (row("가 지구", day="2022-03-05"), row("가 지구", site="물금읍 2"), row("가 단지")):
        assert said(send_sheet(office, sheet(corrected)), 400) == [("similar_row", "options.similar_rows")]
        assert fates(send_sheet(office, sheet(corrected), similar_rows="skip")) == ["similar"]
    assert said(send_sheet(office, sheet(row("가 지구", status="취소")))) == [("still_held", "5:5")]
    assert office.budget()["allocated"] == "2.25"

    assert refusal(release(office, "가 지구", " "), 400) == ["missing"]
    assert ok(release(office, "가 지구"))["ended"]
    assert refusal(release(office, "가 지구"), 409) == ["nothing_held"]
    entries = office.api("agency").results("ledger/", kind="release", source="nonpoint", pollutant="bod")
    assert [(entry["amount"], entry["note"]) for entry in entries] == [("-2.25", "사업 취소")]
    assert fates(send_sheet(office, sheet(row("가 지구")))) == ["released"]
    assert [fates(send_sheet(office, more)) for _ in range(2)] == [["new"], ["known"]]
    ok(release(office, "가 지구"))
    assert [fates(send_sheet(office, more, released_rows="book")) for _ in range(2)] == [["new"], ["known"]]
    assert fates(send_sheet(office, sheet(row("가 지구", day="2025-01-02")), similar_rows="book")) == ["new"]
    assert office.budget()["allocated"] == "5.25" and reconcile() == []


def test_the_export_has_the_same_columns_and_books_nothing_when_it_comes_back(office):
    formula = '=HYPERLINK("x") <b>'
    ok(send_sheet(office, GOOD))
    project = office.agreed(estate(name=formula), overview={"location": "상북면 7", "completion_year": 2028})
    twins = [office.allocated(hectares(10)) for _ in range(2)]
    office.step(office.allocated({**hectares(5), "name": "취하한 사업"}), "consultant", "withdraw")
    content = ok(office.api("agency").get("ledger/export.xlsx"))
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert rows[2][:5] == ["사업구분", "시군", "단위유역", "할당일자", "사업명"] and rows[4][11:14] == [
        "삭감량",
        "점",
        "비점",
    ]
    assert [line[4] for line in rows[5:-1]] == ["가 지구", "나 공장", formula, "시험 사업", "시험 사업"]
    assert rows[5][:17] == [
        *("도시개발", "양산시", "낙본L", date(2022, 3, 4), "가 지구", "물금읍 1", 2023, 2025, "미준공"),
        *(date(2022, 3, 20), "협의완료", 0.4, 1.5, 2.25, 0.01, 0, 0.125),
    ]
    # 1.6994 − 0.101964 − 0.282427, and 0.0392 − 0.002352 − 0.008052
    assert rows[7][11:17] == [0.3844, 0, 1.32, 0.0104, 0, 0.029]
    assert rows[-1][13] == pytest.approx(2.25 + 10 + 1.32 + 2 * 0.88)

    back = send_sheet(office, content)
    assert (fates(back), said(back)) == (["known"] * 5, [])
    office.step(twins[0], "consultant", "withdraw")
    ok(release(office, "나 공장"))
    office.step(project, "consultant", "amend")
    office.step(office.submit(project, plan=estate(3, name="새 이름")), "reviewer", "allocate")
    before = LedgerEntry.objects.count()
    back = send_sheet(office, content)
    assert fates(back) == ["known", "released", "known", "known", "known"]
    assert [code for code, _ in said(back)] == ["decided_here"] * 2 and LedgerEntry.objects.count() == before

    text = pdf_text(ok(office.api("reviewer").get("ledger/export.pdf")))
    assert "새이름" in text and "나공장" not in text
    assert "낙본LBOD비점60.005.2954.71" in text  # 2.25 + 2.16 + 0.88
    assert cells_of(html(office.pages("reviewer").get("/ledger/cases/")), "cases")[-1][2] == "5.29"
    assert office.api("reviewer2").results("ledger/cases/") == []


def test_racing_imports_book_once(live_office):
    live_office.api("reviewer")
    gate = Barrier(4)

    def send(_):
        gate.wait()
        try:
            return fates(send_sheet(live_office, GOOD))
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(send, range(4))) == [["known", "known"]] * 3 + [["new", "new"]]
    assert booked() == (2, 5)


def test_a_start_after_the_stage_means_the_next_stage_limit_in_import_and_export_alike(office):
    late = row("늦은 사업", "0", "2.25", until="").replace(",2023,", ",2032,")
    assert [line["next_stage"] for line in ok(send_sheet(office, sheet(late)))["rows"]] == [True]
    for planned in (2032, 2027):
        project = office.agreed({**hectares(1), "name": f"{planned}년 사업"}, overview={"start_year": planned})
        office.step(project, "consultant", "start", on="2025-01-01")
    book = CalamineWorkbook.from_filelike(io.BytesIO(ok(office.api("reviewer").get("ledger/export.xlsx"))))
    years = {line[4]: line[6] for line in book.get_sheet_by_index(0).to_python()}
    assert (years["2032년 사업"], years["2027년 사업"]) == (2032, 2025)
