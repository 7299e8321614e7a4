"""Figures are worked by hand in `tests.upkeep.estate`: on 2 ha it holds 1.32 kg BOD and 0.029 kg T-P a day."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone
from PIL import Image

from consultation.calc.result import Assessment
from consultation.ledger.models import LedgerEntry
from consultation.ledger.services.reconciling import reconcile
from consultation.maintenance.models import EvaluationOutcome, MaintenancePhoto, MaintenanceRecord
from consultation.maintenance.services import evaluating
from consultation.projects.models import Revision
from consultation.review.models import Notification
from core.append_only import Unchangeable
from loads.calc.rulebook import Rulebook
from loads.calc.shipped import shipped_rulebook
from loads.rulebook_store import freeze
from tests.facilities.test_earned import CASES
from tests.office import ok, refusal
from tests.pages import html, text_of
from tests.support import pdf_text
from tests.upkeep import POND, ROOFS, completed, estate, evaluated, file_record, picture


def figures(outcome):
    """(needed, held, excess) of BOD and of T-P."""
    return [(load["needed"], load["held"], load["excess"]) for load in outcome["loads"]]


def test_records_follow_the_agreed_facilities_their_checklists_and_the_dates(office):
    project = office.agreed(estate())
    assert refusal(file_record(office, project, "pond", "2024-01-01"), 409) == ["wrong_status"]
    office.step(project, "consultant", "start", on="2023-05-01")
    office.step(project, "consultant", "amend")
    office.submit(project, plan=estate(facilities=[{**POND, "id": "proposed"}]))
    assert refusal(file_record(office, project, "proposed", "2024-01-01"), 400) == ["unknown_facility"]
    assert refusal(file_record(office, project, "pond", "2023-04-30", tasks=["area"]), 400) == [
        "bad_date",
        "unknown_task",
    ]
    assert refusal(file_record(office, project, "pond", "2199-01-01", tasks=[]), 400) == ["bad_date", "missing"]
    today = str(timezone.localdate())
    first, again = (ok(file_record(office, project, "pond", today, note="<b>이상 없음"), 201) for _ in range(2))
    assert first == again and office.api("agency").results(f"projects/{project}/maintenance/records/") == [first]
    listed = office.api("reviewer").results(f"projects/{project}/maintenance/facilities/")
    assert [(f["id"], f["records_this_year"], f["last_done_on"]) for f in listed] == [
        ("roofs", 0, None),
        ("pond", 1, today),
    ]

    strike = f"projects/{project}/maintenance/records/{first['id']}/strike/"
    assert refusal(office.api("colleague").post(strike, {"reason": ""}), 400) == ["missing"]
    assert ok(office.api("colleague").post(strike, {"reason": "다른 시설의 실적"}))["struck"]["signature"]
    assert refusal(office.api("reviewer").post(strike, {"reason": "사유"}), 409) == ["struck_out"]
    page = html(office.pages("agency").get(f"/projects/{project}/maintenance/"))
    assert "&lt;b&gt;이상 없음" in page and "다른 시설의 실적" in page
    with pytest.raises(Unchangeable):
        MaintenanceRecord.objects.all().delete()


def test_photographs_are_decoded_limited_and_kept_to_their_project(office):
    project, other = completed(office), completed(office)
    record = ok(file_record(office, project, "pond", "2024-11-01"), 201)["id"]
    base = f"projects/{project}/maintenance/"

    def add(content, name="사진.jpg"):
        return office.api("consultant").upload(f"{base}records/{record}/photos/", SimpleUploadedFile(name, content))

    huge = io.BytesIO()
    Image.new("1", (9000, 8000)).save(huge, "PNG")
    for content in (b"", b"<svg xmlns='http://www.w3.org/2000/svg'/>", picture()[:900], picture("GIF")):
        assert refusal(add(content), 400) == ["bad_photo"]
    for content in (huge.getvalue(), picture() + bytes(15 * 2**20)):
        assert refusal(add(content), 400) == ["limit_exceeded"]
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    content = picture(exif=on_its_side)
    ok(add(content, "사진.html"), 201)
    (photo,) = ok(add(content), 201)["photos"]
    sent = office.api("agency").get(f"{base}photos/{photo['id']}/")
    assert (sent.content, sent["Content-Type"], sent["Content-Disposition"][-4:]) == (content, "image/jpeg", ".jpg")
    assert Image.open(io.BytesIO(office.pages("reviewer").get(f"/{base}photos/{photo['id']}/small/").content)).size == (
        270,
        360,
    )
    assert office.api("consultant").get(f"projects/{other}/maintenance/photos/{photo['id']}/").status_code == 404
    shades = [SimpleUploadedFile("사진.png", picture("PNG", (4, 4), (shade, 0, 0))) for shade in range(19)]
    assert len(ok(office.api("consultant").upload(f"{base}records/{record}/photos/", shades), 201)["photos"]) == 20
    assert refusal(add(picture("WEBP", (4, 4))), 400) == ["limit_exceeded"]


def test_a_refused_form_files_nothing_and_keeps_what_was_typed(office):
    project = completed(office)
    typed = {"facility": "pond", "done_on": "2024-11-01", "kind": "repair", "task": ["repair"], "note": "둑 보수"}
    files = [SimpleUploadedFile("좋은.png", picture("PNG")), SimpleUploadedFile("깨진.jpg", b"x")]
    url = f"/projects/{project}/maintenance/new/?facility=pond"
    page = html(office.pages("consultant").post(url, {**typed, "photos": files}), 400)
    assert "깨진.jpg" in page and "둑 보수" in page and 'value="repair" checked' in page
    assert not MaintenanceRecord.objects.exists() and not MaintenancePhoto.objects.exists()


def test_a_year_counts_only_its_own_standing_records_and_changes_nothing(office):
    project, later = completed(office), completed(office, estate(name="늦은 준공"), on="2025-01-01")
    office.agreed(estate(name="미준공"))
    for facility, day in (("roofs", "2024-01-01"), ("pond", "2024-12-31"), ("roofs", "2025-06-01")):
        ok(file_record(office, project, facility, day), 201)
    wrong = ok(file_record(office, project, "pond", "2025-06-01"), 201)["id"]
    ok(office.api("reviewer").post(f"projects/{project}/maintenance/records/{wrong}/strike/", {"reason": "허위"}))
    stored = [list(model.objects.values()) for model in (Revision, LedgerEntry)]

    _, (kept,) = evaluated(office, 2024)
    assert not kept["over"] and figures(kept) == [("1.32", "1.32", "0.00"), ("0.029", "0.029", "0.000")]
    first, (lapsed, bare) = evaluated(office, 2025)
    # 1.6994 − 0.101964 and 0.0392 − 0.002352; then with no credit at all
    assert lapsed["over"] and figures(lapsed) == [("1.60", "1.32", "0.28"), ("0.037", "0.029", "0.008")]
    assert bare["project"] == later and figures(bare) == [("1.70", "1.32", "0.38"), ("0.039", "0.029", "0.010")]
    pond = lapsed["facilities"][1]
    assert (pond["agreed"]["bod"], pond["evaluated"]["bod"]) == (pytest.approx(0.282427, rel=1e-5), 0)
    assert stored == [list(model.objects.values()) for model in (Revision, LedgerEntry)] and reconcile() == []
    text = pdf_text(ok(office.api("agency").get(f"evaluations/{first}/document.pdf")))
    assert "2025년도이행평가" in text and "낙본LBOD비점1.601.320.28" in text and lapsed["digest"] in text
    for file_format, part in (("hwpx", "Contents/section0.xml"), ("docx", "word/document.xml")):
        package = zipfile.ZipFile(
            io.BytesIO(ok(office.api("agency").get(f"evaluations/{first}/document.{file_format}")))
        )
        assert "늦은 준공" in package.read(part).decode()
    assert office.api("agency").get(f"evaluations/{first}/document.xlsx").status_code == 404

    ok(file_record(office, project, "pond", "2025-09-01"), 201)
    evaluating.work_out(first, lambda _: None)  # as when its message is delivered twice
    second, _ = evaluated(office, 2025)
    assert office.api("reviewer").results(f"evaluations/{first}/outcomes/") == [lapsed, bare]
    listed = office.api("agency").results("evaluations/")
    assert [(e["year"], e["over"], e["superseded"]) for e in listed] == [
        (2025, 1, False),
        (2025, 2, True),
        (2024, 0, False),
    ]
    own = office.api("consultant").results(f"projects/{project}/maintenance/outcomes/")
    assert [(o["year"], o["over"]) for o in own] == [(2025, False), (2024, False)] and own[0]["evaluation"] == second
    assert "늦은 준공" not in html(office.pages("consultant").get(f"/projects/{project}/maintenance/"))
    with pytest.raises(Unchangeable):
        EvaluationOutcome.objects.update(over=False)


def test_a_year_is_judged_by_the_revision_that_was_agreed_then(office):
    project, year = completed(office), timezone.localdate().year
    for facility in ("roofs", "pond"):
        ok(file_record(office, project, facility, str(timezone.localdate())), 201)
    office.step(project, "consultant", "amend")
    office.submit(project, plan=estate(3, [ROOFS, {**POND, "type": "sand_filter"}]))
    office.step(project, "reviewer", "allocate")
    _, (during,) = evaluated(office, year)
    assert (during["revision"], during["provisional"], figures(during)[0]) == (1, True, ("1.32", "1.32", "0.00"))
    office.step(project, "agency", "agree")
    assert evaluated(office, 2024)[1][0]["revision"] == 1
    # The pond's record says nothing of the filter that took its id: 2.5491 − 0.101964, less 0.859 × 0.764618 × 0.54.
    _, (amended,) = evaluated(office, year)
    assert (amended["revision"], figures(amended)[0]) == (2, ("2.45", "2.09", "0.36"))


def test_an_excess_that_the_reviewer_let_pass_is_told_apart(office):
    project = completed(office, estate(facilities=[]))
    office.step(project, "consultant", "amend")
    office.step(office.submit(project, plan=estate(2.1, [])), "reviewer", "allocate", without_more_allocation=True)
    office.step(project, "agency", "agree")
    number, (outcome,) = evaluated(office, timezone.localdate().year)
    assert figures(outcome)[0] == ("1.78", "1.70", "0.08")
    page = office.pages("reviewer").get(f"/evaluations/{number}/", headers={"Accept-Language": "en"})
    assert "낙본L BOD Nonpoint 0.08, 낙본L T-P Nonpoint 0.002 kg/day of the excess is not due" in text_of(html(page))


def test_requests_and_a_plan_that_can_no_longer_be_read(office):
    broken, sound = completed(office), completed(office)
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE consultation_revision SET plan = replace(plan, 'wet_pond', 'gone') WHERE project_id = %s", [broken]
        )
    reviewer = office.api("reviewer")
    assert refusal(reviewer.post("evaluations/", {"year": 2200}), 400) == ["bad_year"]
    assert refusal(reviewer.post("evaluations/", {"year": 2024, "municipality": "김해시"}), 403) == ["forbidden"]
    waiting = ok(reviewer.post("evaluations/", {"year": 2024}), 202)
    assert refusal(reviewer.get(f"evaluations/{waiting['id']}/document.pdf"), 409) == ["not_calculated"]
    seen = [
        office.api(name).get(f"jobs/{waiting['job']}/").status_code for name in ("agency", "reviewer2", "consultant")
    ]
    assert seen == [200, 404, 404]
    number, (over, failed) = evaluated(office, 2024)
    assert number == waiting["id"] and over["project"] == sound and "gone" in failed["failure"]
    assert evaluated(office, 2023)[1] == []


def test_a_case_frozen_before_an_upgrade_is_read_and_evaluated_and_its_firm_is_told(office):
    project, altered = completed(office), completed(office, estate(name="달라진 산정"))
    ok(file_record(office, project, "roofs", "2024-01-01"), 201)
    older = shipped_rulebook("2010").model_dump(mode="json")
    del older["sections"]["sediment"], older["sections"]["credit"]["constants"]["undersized_tolerance"]
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE consultation_revision SET rulebook_id = %s", [freeze(Rulebook.model_validate(older)).digest]
        )
        cursor.execute(
            "UPDATE consultation_revision SET result = replace(result, '1.32', '1.31') WHERE project_id = %s", [altered]
        )
    assert office.pages("reviewer").get(f"/projects/{project}/").status_code == 200
    number, (outcome, other) = evaluated(office, 2024)
    assert figures(outcome)[0] == ("1.60", "1.32", "0.28")
    assert (other["over"], other["loads"]) == (False, []) and "frozen allocation" in other["failure"]
    evaluating.work_out(number, lambda _: None)  # as when its message is delivered twice
    told = Notification.objects.filter(event__data__evaluation=number, user__username__startswith="consultant")
    assert [(n.user.username, n.event.project_id, n.event.text.split(" / ")[0]) for n in told] == [
        ("consultant", altered, "2024년도 이행평가: 평가 불가"),
        ("consultant", project, "2024년도 이행평가: 할당량 초과"),
    ]


def test_corrected_dates_take_a_project_out_of_a_year_and_records_out_of_the_count(office):
    project, firm = completed(office), office.api("consultant")
    for facility in ("roofs", "pond"):
        ok(file_record(office, project, facility, "2024-02-01"), 201)
    assert [outcome["over"] for outcome in evaluated(office, 2024)[1]] == [False]
    office.step(project, "reviewer", "correct-dates", started_on="2024-06-01", completed_on="2024-10-31")
    evaluated(office, 2024)
    assert [outcome["over"] for outcome in firm.results(f"projects/{project}/maintenance/outcomes/")] == [True]
    office.step(project, "reviewer", "correct-dates", started_on="2024-06-01", completed_on="2025-10-31")
    assert evaluated(office, 2024)[1] == firm.results(f"projects/{project}/maintenance/outcomes/") == []


def test_a_revision_of_release_0_1_0_keeps_its_figures_and_is_evaluated_by_its_method(office, monkeypatch):
    """That release credited one pond entered as two with 0.61 kg/day, where 0.69 is right."""
    first_method = shipped_rulebook("2022").model_copy(update={"credit_method": 1})
    as_json = Assessment.as_json

    def as_released(self, language=None):
        dumped = as_json(self, language)
        del dumped["method"]["credit_method"], dumped["doubts"]
        return dumped

    with monkeypatch.context() as released:
        released.setattr("consultation.projects.services.revisions.thaw", lambda _digest: first_method)
        released.setattr(Assessment, "as_json", as_released)
        project = completed(office, CASES["pond_in_two"]["plan"])
    revision = ok(office.api("reviewer").get(f"projects/{project}/revisions/1/"))
    assert revision["result"]["allocation"]["낙본L"]["nonpoint"]["bod"] == "0.61"
    for facility in ("P0", "P1"):
        ok(file_record(office, project, facility, "2025-05-01"), 201)
    number, (outcome,) = evaluated(office, 2025)
    assert (outcome["failure"], outcome["over"]) == (None, False)
    assert "할당당시의산정방법" in pdf_text(ok(office.api("reviewer").get(f"evaluations/{number}/document.pdf")))
    assert evaluated(office, 2024)[1][0]["over"] and reconcile() == []
