"""The consultant's own sections in copies, in amendments that end, and among the changes."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from consultation.imports.services.maps import map_text, store_map
from consultation.projects.models import Project
from consultation.reports.models import ReportPicture
from tests.consultation.imports.drafts import Draft
from tests.documents import picture
from tests.office import ok
from tests.pages import html
from tests.support import plan


class Sections:
    def __init__(self, office, project):
        self.api, self.project, self.url = office.api("consultant"), project, f"projects/{project}/draft/sections/"

    def at(self, title):
        return next(f"{self.url}{row['id']}/" for row in self.api.results(self.url) if row["title"] == title)

    def add(self, title, **values):
        ok(self.api.post(self.url, {"title": title, **values}), 201)

    def paint(self, title, colour):
        file = SimpleUploadedFile("그림", picture(colour=colour))
        return ok(self.api.upload(f"{self.at(title)}picture/", file))["picture"]["sha256"]

    def held(self):
        return [
            (row["title"], row["text"], row["picture"] and ok(self.api.get(f"{self.url}{row['id']}/picture/")))
            for row in self.api.results(self.url)
        ]


@pytest.fixture
def own(office):
    sections = Sections(office, office.draft(plan()))
    sections.add("현황", text="처음 글")
    sections.add("경위", text="협의")
    sections.paint("현황", "red")
    return sections


def agree_and_amend(office, project):
    office.submit(project)
    for by, step in (("reviewer", "allocate"), ("agency", "agree"), ("consultant", "amend")):
        office.step(project, by, step)


def test_a_copy_has_the_sections_and_a_file_goes_with_its_last_user(office, own, django_capture_on_commit_callbacks):
    before, file = own.held(), ReportPicture.objects.get().file
    first, second = (
        Sections(office, ok(own.api.post(f"projects/{own.project}/copy/", {"name": name}), 201)["id"])
        for name in "가나"
    )
    with django_capture_on_commit_callbacks(execute=True):
        ok(own.api.delete(own.at("현황")), 204)
        ok(own.api.delete(f"projects/{first.project}/"), 204)
    assert second.held() == before and before[0][2]
    with django_capture_on_commit_callbacks(execute=True):
        second.paint("현황", "blue")
    assert not file.storage.exists(file.name)


def test_an_amendment_of_sections_alone_is_undone_and_kept(office, own, django_capture_on_commit_callbacks):
    agreed = own.held()
    agree_and_amend(office, own.project)
    own.paint("현황", "blue")
    ok(own.api.delete(own.at("경위")), 204)
    own.add("새 절", text="새 글")
    edited = own.held()
    with django_capture_on_commit_callbacks(execute=True):
        office.step(own.project, "consultant", "drop-amendment")
    kept = Sections(office, Project.objects.get(original=own.project).pk)
    assert (own.held(), kept.held()) == (agreed, edited)
    with django_capture_on_commit_callbacks(execute=True):
        ok(own.api.delete(f"projects/{kept.project}/"), 204)
    office.step(own.project, "consultant", "amend")
    office.step(own.project, "consultant", "drop-amendment")
    assert own.held() == agreed and Project.objects.count() == ReportPicture.objects.count() == 1


def test_an_amendment_of_the_map_alone_is_undone(office):
    project = Project.objects.get(pk=Draft(office, plan()).with_map().id)
    agreed = map_text(project)
    agree_and_amend(office, project.pk)
    store_map(project, "")
    office.step(project.pk, "consultant", "drop-amendment")
    assert agreed and map_text(project) == agreed


def test_what_changed_lists_sections_and_pictures(office, own):
    own.add("그대로")
    red = own.paint("현황", "red")
    office.submit(own.project)
    office.step(own.project, "reviewer", "request-changes")
    ok(own.api.put(own.at("현황"), {"title": "현황", "order": 1, "text": "<b>{고친} 글"}))
    blue = own.paint("현황", "blue")
    own.add("새 절")
    ok(own.api.delete(own.at("경위")), 204)
    office.submit(own.project)
    listed = ok(own.api.get(f"projects/{own.project}/revisions/2/changes/"))["inputs"]
    assert [(c["kind"], c["path"], c["item"], c["earlier"], c["now"]) for c in listed] == [
        ("changed", "sections[0].text", "Report section · 현황", "처음 글", "<b>{고친} 글"),
        ("changed", "sections[0].picture", "Report section · 현황", red, blue),
        ("added", "sections[2]", "Report section · 새 절", "–", "given"),
        ("removed", "sections[1]", "Report section · 경위", "given", "–"),
    ]
    assert "&lt;b&gt;{고친} 글" in html(office.pages("reviewer").get(f"/projects/{own.project}/changes/"))
