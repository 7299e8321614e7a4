from core.models import Organisation
from tests.office import ok
from tests.routes.rules import ADMIN, ANYONE, OFFICE, REVIEWERS, SIGNED_IN, Route


def prepare(office, ids):
    admin = office.api("admin")
    invitation = ok(admin.post("invitations/", {"name": "새 관리자", "administrator": True}), 201)
    reset = ok(admin.post(f"accounts/{office.users['agency2'].pk}/reset-link/"), 201)
    ok(admin.post("rulebooks/2022/copy/", {"name": "초안", "title": "초안"}), 201)
    ids.update(
        invitation_id=invitation["id"],
        join_secret=invitation["url"].split("/")[-2],
        reset_secret=reset["url"].split("/")[-2],
        account_id=office.users["agency2"].pk,
        token_id=ok(office.api("consultant").post("account/tokens/", {"name": "시험"}), 201)["id"],
        organisation_row=Organisation.objects.create(name="빈 업체", kind="firm").pk,
        municipality_row=next(row["id"] for row in admin.results("municipalities/") if row["name"] == "양산시"),
        **{f"{key}_row": admin.results(f"{key}s/")[0]["id"] for key in ("basin", "stage", "plant")},
        rulebook="2022",
        draft_rulebook="초안",
        subject="sections.sewage",
        address="sections.sewage.constants.grey_water_return",
    )


def _register(key, *, page, readers, adders, keepers):
    row = {"row_id": f"{key}_row"}
    return {
        f"{key}-list": Route(get=page),
        f"{key}-new": Route(get=adders, post=adders),
        f"{key}-edit": Route(get=keepers, post=keepers, ids=row),
        f"{key}-delete": Route(post=keepers, ids=row),
        f"api:{key}-list": Route(get=readers, post=adders),
        f"api:{key}": Route(get=readers, put=keepers, delete=keepers, ids=row),
    }


def _both(names, rule):
    return {f"{side}{name}": rule for name in names for side in ("", "api:")}


_OWNER = frozenset({"consultant"})
_DRAFT, _OWN = {"rulebook": "draft_rulebook"}, {"municipality_id": "municipality_row"}
ROUTES = {
    "sign-in": Route(get=ANYONE, post=ANYONE, put=ANYONE),
    "sign-out": Route(post=SIGNED_IN),
    "forgot": Route(get=ANYONE, post=ANYONE),
    **{name: Route(get=ANYONE, post=ANYONE, ids={"secret": f"{name}_secret"}) for name in ("join", "reset")},
    **dict.fromkeys(["api:join", "api:forgot", "api:reset"], Route(post=ANYONE)),
    # One's own account
    **dict.fromkeys(
        ["account", "account-password", "account-tokens", "api:account-tokens"], Route(get=SIGNED_IN, post=SIGNED_IN)
    ),
    "api:account": Route(get=SIGNED_IN, put=SIGNED_IN),
    "api:account-password": Route(post=SIGNED_IN),
    "token-revoke": Route(post=_OWNER, know=_OWNER),
    "api:token": Route(delete=_OWNER, know=_OWNER),
    # The administrator's
    **_both(["administration", "accounts", "administration-log"], Route(get=ADMIN)),
    **_both(["account-deactivate", "account-reactivate", "account-reset-link", "invitation-revoke"], Route(post=ADMIN)),
    **dict.fromkeys(["account-edit", "invitation-new", "api:invitations"], Route(get=ADMIN, post=ADMIN)),
    "api:account-edit": Route(get=ADMIN, put=ADMIN),
    "invitations": Route(get=ADMIN),
    **_register("organisation", page=ADMIN, readers=ADMIN, adders=ADMIN, keepers=ADMIN),
    **_register("municipality", page=ADMIN, readers=SIGNED_IN, adders=ADMIN, keepers=ADMIN),
    **_register("basin", page=ADMIN, readers=SIGNED_IN, adders=ADMIN, keepers=ADMIN),
    **_register("stage", page=ADMIN, readers=SIGNED_IN, adders=ADMIN, keepers=ADMIN),
    # The municipal reviewer's
    **_register("plant", page=SIGNED_IN, readers=SIGNED_IN, adders=REVIEWERS, keepers=OFFICE),
    "review-periods": Route(get=OFFICE, post=OFFICE, ids=_OWN),
    "office-practice": Route(get=OFFICE, post=OFFICE, ids=_OWN),
    "api:office-practice": Route(get=OFFICE, put=OFFICE, ids=_OWN),
    "api:review-periods": Route(put=OFFICE, ids=_OWN),
    # Rulebooks
    **dict.fromkeys(["rulebooks", "api:rulebooks", "rulebook", "api:rulebook-items"], Route(get=SIGNED_IN)),
    "rulebook-subject": Route(get=ADMIN, know=ADMIN, ids=_DRAFT),
    "rulebook-copy": Route(get=ADMIN, post=ADMIN),
    "api:rulebook": Route(get=SIGNED_IN, put=ADMIN, delete=ADMIN),
    "api:rulebook-item": Route(get=ADMIN, put=ADMIN, delete=ADMIN, ids=_DRAFT),
    "api:rulebook-trial": Route(get=ADMIN, ids=_DRAFT),
    **_both(["rulebook-retire", "rulebook-reinstate"], Route(post=ADMIN)),
    "api:rulebook-copy": Route(post=ADMIN),
    **dict.fromkeys(["rulebook-delete", "rulebook-restore", "api:rulebook-publish"], Route(post=ADMIN, ids=_DRAFT)),
    **dict.fromkeys(["rulebook-rename", "rulebook-item", "rulebook-publish"], Route(get=ADMIN, post=ADMIN, ids=_DRAFT)),
}
