from tests.pages import html
from watershed.studies.kinds import KINDS
from watershed.studies.services import create_study


def test_the_list_links_a_study_of_every_kind(office):
    studies = [create_study(user=office.users["consultant"], kind=kind, name=kind, content={}) for kind in KINDS]
    page = html(office.pages("consultant").get("/studies/"))
    assert studies and all(f'<a href="{study.get_absolute_url()}">{study.name}</a>' in page for study in studies)
