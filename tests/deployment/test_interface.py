"""A program written against a release keeps working."""

import lzma

import pytest

from tests.interface import breaks, interface, keys, of_the_api
from tests.support import ROOT

RELEASED = sorted((ROOT / "tests/deployment/interfaces").glob("*.xz"))


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.stem)
def test_the_routes_keys_types_choices_and_flags_of_a_release_hold(release):
    promised = set(lzma.decompress(release.read_bytes()).decode().splitlines())
    assert {"POST /api/v1/projects/ID/submit/ gives .job", "tmdl calc --json"} <= promised
    # T-N is absent only from the answer for a plan that leaves it out, and release 0.1.0 refused such a plan.
    without_tn = (".tn is null", ".tn may be left out") if release.stem == "0.1.0" else ()
    assert sorted(line for line in breaks(promised, interface()) if not line.endswith(without_tn)) == []


def test_keys_are_listed_through_references_lists_and_choices():
    row = {"properties": {"kind": {"enum": ["a"]}, "next": {"$ref": "#/Row"}}, "required": ["kind"]}
    schema = {"properties": {"rows": {"anyOf": [{"items": {"$ref": "#/Row"}}, {"type": "null"}]}}, "required": ["rows"]}
    assert list(keys(schema, {"Row": row})) == [
        " needs: rows",
        ".rows",
        ".rows[] needs: kind",
        ".rows[].kind",
        ".rows[].kind = a",
        ".rows[].next",
        ".rows[].next may be left out",
        ".rows is null",
    ]


def lines(side, required=("a",), **kinds):
    schema = {"properties": {key: {"type": kind} for key, kind in kinds.items()}, "required": required}
    body = {"content": {"json": {"schema": schema}}}
    operation = {"requestBody": body, "responses": {}} if side == "takes" else {"responses": {"200": body}}
    return set(of_the_api({"components": {"schemas": {}}, "paths": {"/": {"post": operation}}}))


@pytest.mark.parametrize(
    ("side", "now", "found"),
    [
        ("takes", {"a": "number", "b": "string", "required": ()}, []),
        ("takes", {"a": "string"}, ["gone: POST / takes json .a is integer"]),
        ("takes", {"a": "integer", "b": "string", "required": ("a", "b")}, ["needs more: POST / takes json "]),
        ("gives", {"a": "integer", "b": "string"}, []),
        ("gives", {"b": "integer"}, ["gone: POST / gives .a"]),
        ("gives", {"a": ["integer", "null"]}, ["new: POST / gives .a is null"]),
        ("gives", {"a": "integer", "required": ()}, ["new: POST / gives .a may be left out"]),
    ],
)
def test_a_change_is_a_break_only_where_an_older_program_would_fail(side, now, found):
    assert list(breaks(lines(side, a="integer"), lines(side, **now))) == found
