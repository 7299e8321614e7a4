"""The completed golf course: both facilities were kept up in 2024, but only the green roofs in 2025."""

from consultation.maintenance.services.evaluating import EvaluationRequest, request_evaluation
from consultation.maintenance.services.records import NewMaintenanceRecord, file_record
from consultation.projects.models import Project, Status
from core.models import User

_RECORDS = (
    ("roofs", "2024-11-12", "inspection", ["area", "green_roof"], "준공 후 첫 점검. 이상 없음."),
    ("car-park", "2024-11-12", "cleaning", ["inspect", "clear_inlets"], "유입부의 낙엽을 치움."),
    ("roofs", "2025-07-22", "repair", ["cover", "green_roof"], "장마 뒤 맨땅이 드러난 곳에 다시 심음."),
)


def add_demo(users: dict[str, User]) -> None:
    owner = users["consultant"]
    project = Project.objects.filter(firm=owner.organisation_id, status=Status.COMPLETED).earliest("pk")
    for facility, day, kind, tasks, note in _RECORDS:
        said = {
            "facility": facility,
            "done_on": day,
            "kind": kind,
            "tasks": tasks,
            "note": f"{note} (시연용 가상 기록)",
        }
        file_record(user=owner, project_id=project.pk, new=NewMaintenanceRecord.model_validate(said))
    for year in (2024, 2025):
        wanted = EvaluationRequest(municipality=project.municipality.name, year=year)
        request_evaluation(user=users["reviewer"], request=wanted)
