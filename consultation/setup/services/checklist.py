"""What an office needs before its first case, in the order in which it can be done."""

from dataclasses import dataclass

from django.conf import settings

from consultation.ledger.services.balances import current_stage
from core.calc.text import Text, join
from core.models import Organisation, Role, User
from loads.models import Municipality, UnitBasin


@dataclass(frozen=True)
class SetUpStep:
    key: str
    done: bool
    needed: bool
    """If not, the office can work without it."""
    text: Text
    route: str
    """Of the page to do it on; empty where it is not the administrator's to do."""


def set_up_steps(user: User) -> list[SetUpStep]:
    user.require(Role.ADMIN)
    kinds = set(Organisation.objects.values_list("kind", flat=True))
    municipalities, stage, active = Municipality.objects.all(), current_stage(), User.objects.filter(is_active=True)

    def step(key: str, done: object, route: str, en: str, ko: str, *, needed: bool = True) -> SetUpStep:
        return SetUpStep(key, bool(done), needed, Text(en, ko), route)

    def for_each(key: str, route: str, en: str, ko: str, *, needed: bool = True, **having: object) -> SetUpStep:
        lacking = [found.name for found in municipalities.exclude(pk__in=municipalities.filter(**having))]
        still = Text("Still lacking: {names}.", "남은 시·군: {names}.").format(names=", ".join(lacking))
        text = join(" ", [Text(en, ko), still if lacking else ""])
        return SetUpStep(key, bool(municipalities) and not lacking, needed, text, route)

    return [
        step(
            "organisations",
            {"office", "agency"} <= kinds,
            "organisation-new",
            "Add the municipal office and its environment agency.",
            "시행청과 관할 환경청을 기관으로 추가합니다.",
        ),
        step(
            "municipality",
            municipalities,
            "municipality-new",
            "Add the municipality, and name its office and agency.",
            "시·군을 추가하고 시행청과 환경청을 지정합니다.",
        ),
        step(
            "basins",
            UnitBasin.objects.exists(),
            "basin-list",
            "See that its unit basins are listed. Those of the lower Nakdong come with the product.",
            "관할 단위유역이 목록에 있는지 확인합니다. 낙동강 하류의 단위유역은 미리 들어 있습니다.",
        ),
        step("stage", stage, "stage-list", "Have a planning stage for this year.", "올해가 속한 계획 단계를 둡니다."),
        for_each(
            "reviewer",
            "invitation-new",
            "Invite a reviewer of each municipality's office.",
            "시·군마다 시행청 검토자를 초대합니다.",
            office__members__is_active=True,
        ),
        for_each(
            "agency",
            "invitation-new",
            "Invite a reviewer of its agency.",
            "환경청 검토자를 초대합니다.",
            agency__members__is_active=True,
        ),
        for_each(
            "budgets",
            "",
            "The municipal reviewer enters this stage's budgets, under Budgets.",
            "시·군 검토자가 현 단계의 개발부하량을 입력합니다.",
            budgets__stage=stage.pk if stage else 0,
        ),
        step("firm", "firm" in kinds, "organisation-new", "Add a consulting firm.", "검토서 작성 업체를 추가합니다."),
        step(
            "consultant",
            active.filter(role=Role.CONSULTANT).exists(),
            "invitation-new",
            "Invite its consultants.",
            "업체의 작성자를 초대합니다.",
        ),
        for_each(
            "plants",
            "",
            "The municipal reviewer enters the treatment plants, under Plants.",
            "시·군 검토자가 공공처리시설을 입력합니다.",
            needed=False,
            plants__isnull=False,
        ),
        step(
            "deputy",
            active.filter(role=Role.ADMIN).count() > 1,
            "invitation-new",
            "Invite a second administrator, who can reset your password.",
            "비밀번호를 서로 재설정해 줄 수 있도록 관리자를 한 명 더 초대합니다.",
            needed=False,
        ),
        step(
            "mail",
            settings.EMAIL_HOST,
            "",
            "Set TMDL_MAIL_HOST on the server, so that links and notifications are mailed.",
            "링크와 알림을 메일로 보내려면 서버에 TMDL_MAIL_HOST를 설정합니다.",
            needed=False,
        ),
    ]
