import json

import jsonschema_rs
import pytest
import yaml
from django.core.management import call_command
from drf_spectacular.validation import validate_schema

from tests.office import ok, refusal


def test_the_openapi_description_is_valid_and_has_no_warning(tmp_path, monkeypatch):
    # The same check against OpenAPI's own schema, which takes the validator in Python several seconds.
    monkeypatch.setattr("jsonschema.validate", lambda instance, schema: jsonschema_rs.validate(schema, instance))
    file = tmp_path / "schema.json"
    call_command("spectacular", "--validate", "--fail-on-warn", "--format", "openapi-json", "--file", file)
    written = json.loads(file.read_bytes())
    del written["paths"]["/api/v1/projects/{project_id}/allocate/"]["post"]["responses"]["200"]["description"]
    with pytest.raises(jsonschema_rs.ValidationError):
        validate_schema(written)


def test_the_models_have_their_migrations(db):
    assert call_command("makemigrations", "--check", "--dry-run", verbosity=0) is None


@pytest.mark.parametrize("header", ["", "Token", "Token wrong", "Token é", "Bearer abc"])
def test_a_missing_or_wrong_token_gets_401(db, client, header):
    assert len(refusal(client.get("/api/v1/projects/", headers={"Authorization": header}), 401)) == 1


def test_a_deactivated_accounts_token_stops_working(office):
    api, user = office.api("consultant"), office.users["consultant"]
    user.is_active = False
    user.save()
    assert refusal(api.get("projects/"), 401) == ["authentication_failed"]


def test_errors_share_one_shape(office):
    api = office.api("consultant")
    assert refusal(api.get("nothing/"), 404) == refusal(api.get(f"projects/{10**30}/"), 404) == ["not_found"]
    assert refusal(api.put("budgets/"), 405) == ["method_not_allowed"]
    assert refusal(api.client.post("/api/v1/assessments/", {"a": "b"}), 415) == ["unsupported_media_type"]
    assert refusal(api.get("budgets/", stage="x"), 400) == ["not_a_whole_number"]
    assert refusal(api.post("projects/", {"plan": {}}), 400)[0] == "missing"


def test_messages_follow_accept_language(office):
    answer = office.api("consultant").post("assessments/", [], headers={"Accept-Language": "ko"})
    assert "객체여야" in ok(answer, 400)["findings"][0]["message"]


def test_lists_are_paged(office):
    api = office.api("consultant")
    first = ok(api.get("budgets/", page_size=5))
    rest = ok(api.client.get(first["next"]))
    assert (len(first["results"]), len(rest["results"]), rest["next"]) == (5, 3, None)


def test_the_description_is_served_as_yaml_and_as_json_and_only_when_asked_for(client):
    as_json = client.get("/api/schema/", headers={"Accept": "application/json"}).json()
    assert "/api/v1/budgets/" in as_json["paths"]
    plain, usual = (client.get("/api/schema/", headers={"Accept": kind}) for kind in ("application/yaml", "*/*"))
    assert plain.content == usual.content and yaml.load(plain.content, yaml.CSafeLoader) == as_json
    refused = client.post("/api/schema/")
    assert refused.status_code == 405 and b"paths" not in refused.content + client.options("/api/schema/").content
