"""An office to test in, and shorthand for taking a case through it over the API."""

import json
from decimal import Decimal
from functools import cache
from importlib import import_module

from django.apps import apps
from django.test import Client

from config.demo import MUNICIPALITY, set_up_office
from core.accounts.tokens import issue_token
from core.jobs import services as jobs
from core.models import Job, Organisation, User
from loads.models import Municipality
from tests.support import example


class Api:
    """Paths are relative to /api/v1/."""

    def __init__(self, user):
        self.client = Client(headers={"Authorization": f"Token {issue_token(user=user, name='test')[1]}"})

    def send(self, method, path, data=None, **more):
        content = "" if data is None else json.dumps(data)
        return self.client.generic(method, f"/api/v1/{path}", content, "application/json", **more)

    def get(self, path, **query):
        return self.client.get(f"/api/v1/{path}", query)

    def post(self, path, data=None, **more):
        return self.send("POST", path, data, **more)

    def put(self, path, data=None):
        return self.send("PUT", path, data)

    def delete(self, path):
        return self.send("DELETE", path)

    def upload(self, path, file, **fields):
        return self.client.post(f"/api/v1/{path}", {"file": file, **fields})

    def results(self, path, **query):
        return ok(self.get(path, **query))["results"]


def ok(response, status=200):
    assert response.status_code == status, response.content.decode()[:2000]
    return response.json() if response.get("Content-Type") == "application/json" else response.content


def refusal(response, status):
    """The findings' codes."""
    return [finding["code"] for finding in ok(response, status)["findings"]]


@cache
def _office_rows():
    """Made once through the services, which takes hundreds of queries. Each test gets a copy."""
    # A test with real commits empties the tables that migrations filled.
    import_module("loads.migrations.0002_nakdong_basins").add_basins(apps, None)
    import_module("consultation.migrations.0003_fourth_stage").add_stage(apps, None)
    firm = set_up_office()["consultant"].organisation
    office = Organisation.objects.create(name="김해시청", kind="office")
    agency = Organisation.objects.create(name="다른 환경청", kind="agency")
    Municipality.objects.create(name="김해시", office=office, agency=agency)
    for name, organisation in (("colleague", firm), ("reviewer2", office), ("agency2", agency)):
        User.objects.create(username=name, organisation=organisation, role=organisation.role)
    ours = [model for model in apps.get_models() if model._meta.app_label in ("core", "loads", "consultation")]
    return {model: list(model.objects.all()) for model in ours}


class Office:
    """Accounts: the demo's, `colleague` of the consultant, and `reviewer2` and `agency2`, who have 김해시."""

    def __init__(self):
        for model, rows in _office_rows().items():
            model.objects.bulk_create(rows, ignore_conflicts=True)  # what migrations put in may still be there
        self.users = {user.username: user for user in User.objects.select_related("organisation").order_by("pk")}
        self._apis = {}

    def api(self, name):
        if name not in self._apis:
            self._apis[name] = Api(self.users[name])
        return self._apis[name]

    def pages(self, name):
        client = Client()
        client.force_login(self.users[name])
        return client

    def work(self, *kinds):
        """Be the worker. With `kinds`, only for jobs of those."""
        waiting = Job.objects.filter(state="queued", **({"kind__in": kinds} if kinds else {}))
        for job_id in list(waiting.values_list("pk", flat=True)):
            jobs.run(job_id)

    def draft(self, plan="factory", by="consultant", **more):
        plan = example(plan) if isinstance(plan, str) else plan
        return ok(self.api(by).post("projects/", {"municipality": MUNICIPALITY, "plan": plan, **more}), 201)["id"]

    def submit(self, project, by="consultant", plan=None):
        """With a reason for every warning. It is calculated, but its report waits for `work`."""
        api = self.api(by)
        draft = ok(
            api.put(f"projects/{project}/draft/", {"plan": plan}) if plan else api.get(f"projects/{project}/draft/")
        )
        reasons = {f["code"]: "사유" for f in draft["findings"] if f["severity"] == "warning"}
        job = Job.objects.get(pk=ok(api.post(f"projects/{project}/submit/", {"reasons": reasons}), 202)["job"])
        revision = apps.get_model("consultation", "Revision").objects.get(pk=job.subject_id)
        import_module("consultation.projects.services.revisions").calculate(revision)
        return project

    def submitted(self, plan="factory", by="consultant", **more):
        return self.submit(self.draft(plan, by, **more), by)

    def step(self, project, by, action, **data):
        return ok(self.api(by).post(f"projects/{project}/{action}/", {"text": "사유", **data}))

    def allocated(self, plan="factory", **more):
        project = self.submitted(plan, **more)
        self.step(project, "reviewer", "allocate")
        return project

    def agreed(self, plan="factory", **more):
        project = self.allocated(plan, **more)
        self.step(project, "agency", "agree")
        return project

    def budget(self, basin="낙본L", pollutant="bod", source="nonpoint"):
        rows = self.api("reviewer").results("budgets/", basin=basin)
        (row,) = [row for row in rows if (row["pollutant"], row["source"]) == (pollutant, source)]
        return row

    def remaining(self, *args, **kwargs):
        return Decimal(self.budget(*args, **kwargs)["remaining"])

    def set_budget(self, total, basin="낙본L", pollutant="bod", source="nonpoint"):
        key = {"municipality": MUNICIPALITY, "basin": basin, "pollutant": pollutant, "source": source}
        return self.api("reviewer").post("budgets/", {**key, "total": total, "note": "변경"})
